package simplex

import "math"

// pricing chooses the variable that leaves the basis, by dual steepest edge (Forrest
// and Goldfarb, 1992). It looks only at those that are out of bounds.
type pricing struct {
	// scores is by place: the squared violation over the weight. It is 0 unless the place
	// is listed in infeasible.
	scores     []float64
	infeasible []int32
}

const (
	mended      = -1 // the score of a listed place that is within its bounds again
	leastWeight = 1e-6
)

// price is called when the value, bounds or weight of a basic variable have changed.
func (p *pricing) price(place int32, v *variable) {
	by := v.value - v.hi
	if by <= feasible {
		by = v.lo - v.value
	}
	if score := &p.scores[place]; by > feasible {
		if *score == 0 {
			p.infeasible = append(p.infeasible, place)
		}
		*score = float64(by*by/v.weight) + math.SmallestNonzeroFloat32
	} else if *score != 0 {
		*score = mended
	}
}

// leaving returns the place with the best score, or nowhere.
func (p *Program) leaving() int32 {
	p.Work += 2 * len(p.infeasible)
	chosen, best, kept := int32(nowhere), 0.0, p.infeasible[:0]
	for _, place := range p.infeasible {
		score := p.scores[place]
		if score == mended {
			p.scores[place] = 0
			continue
		}
		if kept = append(kept, place); score > best {
			chosen, best = place, score
		}
	}
	p.infeasible = kept
	return chosen
}
