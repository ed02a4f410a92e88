package ask

import (
	"cmp"
	"fmt"
	"slices"

	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/model"
)

// A repair's effort is its unit of work. Finding any solution near the hints may take
// several, and each of the steps that then improve on it takes a part of one.
const (
	extendEfforts = 10
	keepEfforts   = 5
	// MostEfforts is about the most that a repair takes.
	MostEfforts = 20
)

// Kept is a solution, and the hints that were assumed in finding it.
type Kept struct {
	Solution *exchange.Solution // or nil
	Hints    []model.Bound
	// Cores counts disjoint sets of hints of which one must give way.
	Cores int64
}

// Keep finds a solution that meets the assumptions and all the hints, or else all
// that are in no conflict. It gives up hints, those on the widest domains first, while
// the search is too hard: they are mostly totals, which follow from the others.
func (a Asker) Keep(m *model.Model, hints []model.Hint, assumed []model.Bound, effort int64) Kept {
	var kept Kept
	for _, h := range hints {
		kept.Hints = append(kept.Hints, model.Bound{Var: h.Var, Min: h.Value, Max: h.Value})
	}
	slices.SortStableFunc(kept.Hints, func(x, y model.Bound) int {
		return cmp.Compare(m.Domain(x.Var).Size(), m.Domain(y.Var).Size())
	})
	deadline := a.After(extendEfforts * effort)
	for last := int64(Forever); a.Context.Err() == nil; deadline = a.After(effort) {
		switch a.Decide(slices.Concat(assumed, kept.Hints), deadline) {
		case exchange.Satisfiable:
			kept.Solution = a.Solution()
			return kept
		case exchange.Refuted:
			before := len(kept.Hints)
			if kept.Hints = without(kept.Hints, a.Core(), len(assumed)); len(kept.Hints) == before {
				return kept
			}
			kept.Cores++
		default:
			if len(kept.Hints) == 0 {
				return kept
			}
			kept.Hints = kept.Hints[:len(kept.Hints)*7/8]
		}
		if last = min(last, a.After(keepEfforts*effort)); a.now() >= last {
			kept.Hints = nil // they still say which values to try first
		}
	}
	return kept
}

// without removes the hints of a core, which counts them from first.
func without(hints []model.Bound, core []int, first int) []model.Bound {
	for _, i := range core {
		if i >= first {
			hints[i-first].Var = -1
		}
	}
	return slices.DeleteFunc(hints, func(b model.Bound) bool { return b.Var < 0 })
}

// Repair returns a solution that differs from few of m's hints, and is good among those,
// with an account of what it did. The oracle, which knows just m, is left with more.
func (a Asker) Repair(m *model.Model, effort int64) (_ *exchange.Solution, account string) {
	kept := a.Keep(m, m.Search.Hints, nil, effort)
	best, hints := kept.Solution, m.Search.Hints
	if best == nil {
		return nil, fmt.Sprintf("no solution was found near the %d hints, which only guide the search", len(hints))
	}
	assumed, fewest := kept.Hints, true
	if len(assumed) < len(hints) {
		best, assumed, fewest = a.changeLess(m, kept, effort)
	}
	// Hints seldom fix the objective: it may be free above the value that they give it.
	for _, aim := range m.Aims() {
		if assumed == nil {
			break
		}
		best, _ = a.Optimise(assumed, aim, best, Floor(m, aim), a.After(effort/2))
		assumed = append(assumed, aim.Within(aim.Cost(best.Values)))
	}
	best = &exchange.Solution{Values: best.Values[:m.NumVars()], Inner: best.Inner, Cost: best.Cost}
	switch changed := countChanges(hints, best.Values); {
	case changed == 0:
		return best, fmt.Sprintf("all %d hints are kept", len(hints))
	case fewest:
		return best, fmt.Sprintf("repaired by changing %d of %d hints, the fewest possible", changed, len(hints))
	default:
		return best, fmt.Sprintf("repaired by changing %d of %d hints", changed, len(hints))
	}
}

func countChanges(hints []model.Hint, values []int64) (n int64) {
	for _, h := range hints {
		if values[h.Var] != h.Value {
			n++
		}
	}
	return n
}

// changeLess minimises the hints that are changed: first among those that were given up,
// which is quick, and then among all. It returns assumptions that allow no more changes,
// or none if the oracle could not take in their count.
func (a Asker) changeLess(m *model.Model, kept Kept, effort int64) (best *exchange.Solution, assumed []model.Bound, fewest bool) {
	counted := m.Clone()
	changes := model.Aim{Goal: model.Minimize, Var: Hamming(counted, m.Search.Hints)}
	assumed = append(kept.Hints, changes.Within(countChanges(m.Search.Hints, kept.Solution.Values)))
	if ok, err := a.Grow(a.Context, counted); !ok || err != nil {
		return kept.Solution, nil, false
	}
	if a.Decide(assumed, a.After(effort)) != exchange.Satisfiable {
		return kept.Solution, assumed, false
	}
	best, _ = a.Optimise(kept.Hints, changes, a.Solution(), kept.Cores, a.After(effort/2))
	best, fewest = a.Optimise(nil, changes, best, kept.Cores, a.After(effort/2))
	return best, []model.Bound{changes.Within(changes.Cost(best.Values))}, fewest
}
