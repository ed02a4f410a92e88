package relax

import (
	"github.com/stretchr/testify/require"
	"math/rand/v2"
	"slices"
	"testing"

	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/rows"
	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/options"
)

// The rows of these tests are over four variables from −2 to 2.
const numVars, least, most = 4, -2, 2

type point [numVars]int64

func (p point) value(x engine.Var) int64 { return p[x>>1-1] * (1 - 2*int64(x&1)) }

func allPoints() []point {
	points := []point{{}}
	for i := range numVars {
		var longer []point
		for _, p := range points {
			for p[i] = least; p[i] <= most; p[i]++ {
				longer = append(longer, p)
			}
		}
		points = longer
	}
	return points
}

func TestCutsOfTheRelaxationKeepEverySolution(t *testing.T) {
	points := allPoints()
	var cuts int64
	for seed := range uint64(400) {
		rng := rand.New(rand.NewPCG(seed, 3))
		s, want, size := engine.New(), slices.Clone(points), []int64{5, 20, 1000, 1 << 20}[rng.IntN(4)]
		for range numVars {
			s.Loader().NewInt(model.Range(least, most))
		}
		objective := s.Loader().NewInt(model.Range(-8*size, 8*size))
		var cost []engine.Term
		for i := range 5 {
			var terms []engine.Term
			for x := range engine.Var(numVars) {
				terms = append(terms, engine.Term{Coef: 1 + rng.Int64N(size), Var: 2*x + 2 + engine.Var(rng.IntN(2))})
			}
			if bound := rng.Int64N(size); i > 0 {
				s.Loader().AddRow(engine.True, terms, bound)
				want = slices.DeleteFunc(want, func(p point) bool { return p.sum(terms) > bound })
			} else {
				cost = terms
				s.Loader().AddRow(engine.True, append(terms, engine.Term{Coef: 1, Var: objective.Neg()}), 0)
			}
		}
		opts := options.Linear{RelaxEffort: 10000, Gomory: true, RowTerms: 1000}
		l := New(s.Analysis(), rows.NewPool(s.Analysis(), opts, s.End(), nil), opts, objective, s.End())
		for more := true; more; more = l.AtFixpoint() {
			require.Equal(t, engine.Fixpoint, s.Propagate(), "seed %d", seed)
		}
		cuts += s.Counters.RelaxationCuts
		if value, ok := l.RootValue(objective.Neg()); ok {
			require.Positive(t, l.RootSolutions())
			require.LessOrEqual(t, -value, float64(s.Min(objective))+1+float64(size)/1000, "seed %d", seed)
		}
		for _, p := range want {
			require.LessOrEqual(t, s.Min(objective), p.sum(cost), "seed %d", seed)
			for _, r := range l.lp.rows {
				var sum int64
				for _, e := range r.entries {
					c, v := l.lp.columns[e.column], p.sum(cost)
					if e.column != objectiveColumn {
						v = p.value(c.Var)
					}
					sum += e.coef * c.Height(v)
				}
				if sum < r.lo || sum > r.hi {
					t.Fatalf("seed %d: %v excludes %v", seed, r, p)
				}
			}
		}
	}
	require.Greater(t, cuts, int64(400))
}

func (p point) sum(terms []engine.Term) (sum int64) {
	for _, t := range terms {
		sum += t.Coef * p.value(t.Var)
	}
	return sum
}
