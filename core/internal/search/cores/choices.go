package cores

import "example.com/portfolio/core/internal/engine"

// spreadPenalties restates each penalty for one value of a small variable as a reward for each
// of its others. Such penalties seldom exclude each other, since there is a choice of ways
// to avoid them. The choices do.
func (c *costSum) spreadPenalties(store *engine.Store) {
	for i, n := 0, len(c.terms); i < n; i++ {
		t := c.terms[i]
		others := otherValues(store, t.x)
		// No larger sum arises than that of all the weights, for which newCostSum has left room.
		if t.weight == 0 || len(others) < 2 || t.weight > engine.MaxValue/4/int64(mostValues*n) {
			continue
		}
		c.terms[i].weight, c.offset = 0, c.offset+t.weight
		for _, l := range others {
			c.add(engine.Var(l), -t.weight)
		}
	}
}

const mostValues = 6

// otherValues returns, if x says that a small variable has some value, the literals of all its others.
func otherValues(store *engine.Store, x engine.Var) (others []engine.Lit) {
	if x.IsNeg() || store.Kind(x) != engine.ValueLiteral || store.Fixed(x) {
		return nil
	}
	owner, value := store.ValueOf(engine.Lit(x))
	if store.Size(owner) > mostValues {
		return nil
	}
	for lo, hi := range store.Runs(owner) {
		for v := lo; v <= hi; v++ {
			l, named := store.FindEquals(owner, v)
			if !named || store.Kind(engine.Var(l)) != engine.ValueLiteral {
				return nil
			}
			if v != value {
				others = append(others, l)
			}
		}
	}
	return others
}
