package exchange

import "slices"

// Pooler is a Link that also keeps solutions which are no better than the incumbent.
// They are submitted, and checked, like any other.
type Pooler interface {
	// Pool returns those solutions. It is cheap.
	Pool() *Pool
}

// Pool is a few good solutions that differ from each other. It never changes, and
// nil is the empty pool.
type Pool struct {
	members   []*Solution // the best first
	distances [][]int     // between those
}

// poolSize is the most solutions that a pool holds.
const poolSize = 8

// Members returns the solutions, the best first.
func (p *Pool) Members() []*Solution {
	if p == nil {
		return nil
	}
	return p.members
}

// With returns the pool that s has applied to join. If that makes one too many, the
// one leaves whose ranks by cost and by distance from the rest are worst together (Vidal
// and others, "A hybrid genetic algorithm for multidepot and periodic vehicle routing
// problems", 2012). The best never does.
func (p *Pool) With(s *Solution) *Pool {
	members := p.Members()
	row, place := make([]int, len(members)), 0
	for i, other := range members {
		if row[i] = distance(s, other); row[i] == 0 {
			return p
		}
		if other.Cost <= s.Cost {
			place++
		}
	}
	next := &Pool{members: slices.Insert(slices.Clone(members), place, s)}
	for i := range members {
		next.distances = append(next.distances, slices.Insert(slices.Clone(p.distances[i]), place, row[i]))
	}
	next.distances = slices.Insert(next.distances, place, slices.Insert(row, place, 0))
	if len(next.members) > poolSize {
		next.remove(next.leastFit())
	}
	return next
}

// distance counts the variables on which two solutions differ.
func distance(a, b *Solution) (n int) {
	for i, v := range a.Inner {
		if v != b.Inner[i] {
			n++
		}
	}
	return n
}

func (p *Pool) leastFit() (worst int) {
	// Only better members count, so that of two neighbours the worse pays for being close.
	nearest := make([]int, len(p.members))
	for i := 1; i < len(nearest); i++ {
		nearest[i] = slices.Min(p.distances[i][:i])
	}
	most := 0
	for i := 1; i < len(nearest); i++ {
		unfitness := 2 * i
		for _, d := range nearest[1:] {
			if d > nearest[i] {
				unfitness += 3
			}
		}
		if unfitness >= most {
			worst, most = i, unfitness
		}
	}
	return worst
}

func (p *Pool) remove(i int) {
	p.members, p.distances = slices.Delete(p.members, i, i+1), slices.Delete(p.distances, i, i+1)
	for j := range p.distances {
		p.distances[j] = slices.Delete(p.distances[j], i, i+1)
	}
}
