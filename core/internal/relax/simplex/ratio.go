package simplex

import "math"

// candidate is a variable that may enter the basis.
type candidate struct {
	ratio, size float64
	index       int32
}

// ratioTest takes the long step: it passes each variable that can go to its other
// bound without mending the violation. It fails if all of them can. Among those that
// tie it takes the largest pivot.
func (p *Program) ratioTest(violation float64) (best candidate, found bool) {
	heap := p.listCandidates(violation)
	for i := len(heap)/2 - 1; i >= 0; i-- {
		sink(heap, i)
	}
	p.passed = p.passed[:0]
	for limit := math.Inf(1); len(heap) > 0 && heap[0].ratio <= limit; {
		next, last := heap[0], len(heap)-1
		heap[0] = heap[last]
		heap = heap[:last]
		sink(heap, 0)
		p.Work += 30
		v := &p.vars[next.index]
		if violation -= float64(next.size * (v.hi - v.lo)); violation > feasible {
			p.passed = append(p.passed, next)
			continue
		}
		if limit = min(limit, next.ratio+dualFeasible/next.size); next.size > best.size {
			best, found = next, true
		}
	}
	if found && best.size < smallPivot {
		// A shorter step is better than a basis that is nearly singular.
		for k := len(p.passed) - 1; k >= 0; k-- {
			if c := p.passed[k]; c.size >= smallPivot {
				p.passed = p.passed[:k]
				return c, true
			}
		}
	}
	return best, found
}

const smallPivot = 1e-5

// listCandidates leaves out those beyond one that mends the violation by itself.
func (p *Program) listCandidates(violation float64) []candidate {
	list, limit := p.candidates[:0], math.MaxFloat32
	for _, e := range p.pivotRow {
		v := &p.vars[e.Index]
		size, reduced := e.Value, v.reduced
		if v.value != v.lo {
			size, reduced = -size, -reduced
		}
		if reduced <= limit*size && size > leastPivot && v.lo < v.hi {
			ratio := max(reduced, 0) / size
			if list = append(list, candidate{ratio, size, e.Index}); size*(v.hi-v.lo) >= violation {
				limit = min(limit, ratio+dualFeasible/size)
			}
		}
	}
	kept := list[:0]
	for _, c := range list {
		if c.ratio <= limit {
			kept = append(kept, c)
		}
	}
	p.candidates = kept
	p.Work += 6*len(p.pivotRow) + 10*len(list) + 8*len(kept)
	return kept
}

func sink(heap []candidate, at int) {
	for child := 2*at + 1; child < len(heap); at, child = child, 2*child+1 {
		if child+1 < len(heap) && heap[child+1].ratio < heap[child].ratio {
			child++
		}
		if heap[at].ratio <= heap[child].ratio {
			return
		}
		heap[at], heap[child] = heap[child], heap[at]
	}
}
