package firstorder

import (
	"cmp"
	"math"
	"slices"

	"example.com/portfolio/core/internal/relax/simplex"
)

// noteBound polishes a copy of the present multipliers, and keeps it if it proves more than the best.
func (p *Program) noteBound() {
	floats := p.saddle.scratch(len(p.columns) + len(p.rows))
	reduced, weights := floats[:len(p.columns)], floats[len(p.columns):]
	for i := range p.rows {
		if weights[i] = p.rows[i].weight; weights[i] != 0 {
			p.addRow(reduced, weights[i], &p.rows[i])
		}
	}
	// Long rows go first, since they mend the most.
	const long = 20
	for _, isLong := range []bool{true, false} {
		for i := range p.rows {
			if r := &p.rows[i]; weights[i] != 0 && isLong == (len(r.Entries) > long) {
				weights[i] = p.polish(reduced, weights[i], r)
			}
		}
	}
	bound := 0.0
	for i, weight := range weights {
		bound -= max(weight*p.rows[i].Lo, weight*p.rows[i].Hi)
	}
	rate := -reduced[p.objective]
	reduced[p.objective] = 0
	for j, r := range reduced {
		bound += min(r*p.columns[j].lo, r*p.columns[j].hi)
	}
	p.work += 6 * len(floats)
	if !(rate > 0 && bound/rate > p.bound) {
		return
	}
	p.bound, p.best = bound/rate, p.best[:0]
	for j, r := range reduced {
		p.columns[j].reduced = r / rate
	}
	for i, weight := range weights {
		if weight != 0 {
			p.best = append(p.best, simplex.Entry{Index: int32(i), Value: weight / rate})
		}
	}
}

func (p *Program) addRow(reduced []float64, weight float64, r *row) {
	for _, e := range r.Entries {
		reduced[e.Index] += float64(weight * e.Value)
	}
	p.work += 2 * len(r.Entries)
}

// polish returns the best multiplier of a row, given all the others. The steps leave many reduced
// costs just on the wrong side of 0. The bound pays for each, where a row may mend them at once.
func (p *Program) polish(reduced []float64, weight float64, r *row) float64 {
	activity := 0.0
	for _, e := range r.Entries {
		if c := &p.columns[e.Index]; e.Index == p.objective {
			return weight
		} else if reduced[e.Index] > 0 {
			activity += float64(e.Value * c.lo)
		} else {
			activity += float64(e.Value * c.hi)
		}
	}
	p.work += 6 * len(r.Entries)
	// The bound rises at this slope until a reduced cost, or the multiplier, changes its sign.
	slope := activity - r.Lo
	if weight > 0 {
		slope = activity - r.Hi
	}
	direction, kinks := math.Copysign(1, slope), p.kinks[:0]
	if direction*weight < 0 {
		kinks = append(kinks, kink{math.Abs(weight), r.Hi - r.Lo})
	}
	for _, e := range r.Entries {
		if c, rise := &p.columns[e.Index], direction*e.Value; (reduced[e.Index] > 0) == (rise < 0) {
			kinks = append(kinks, kink{-reduced[e.Index] / rise, math.Abs(rise) * (c.hi - c.lo)})
		}
	}
	p.kinks = kinks
	p.work += 6*len(r.Entries) + 40*len(kinks)
	slices.SortFunc(kinks, func(k, l kink) int { return cmp.Compare(k.at, l.at) })
	slope, step := math.Abs(slope), 0.0
	for k := 0; k < len(kinks) && slope > 1e-9; k++ {
		step, slope = kinks[k].at, slope-kinks[k].bend
	}
	p.addRow(reduced, direction*step, r)
	return weight + float64(direction*step)
}

// kink is where the slope of the bound drops, and by how much.
type kink struct{ at, bend float64 }

func (p *Program) isInBest(i int32) bool {
	_, found := slices.BinarySearchFunc(p.best, i, func(e simplex.Entry, i int32) int { return cmp.Compare(e.Index, i) })
	return found
}
