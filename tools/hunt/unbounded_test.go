package main

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/portfolio/internal/draw"
	"example.com/portfolio/internal/model"
)

func TestUnboundedModels(t *testing.T) {
	reached := slice(t, unbounded, 9, 300, nil)
	assert.Greater(t, reached.proved, reached.solves*2/3)
}

// chase is a model whose constraints only ever raise variables. So for each value of
// its one choice it has a least solution or none, which plain iteration finds.
type chase struct {
	draw.Spec
	rules []func(v []int64) (x model.Var, least int64)
}

const (
	chaseTop     = 60_000
	chaseChoices = 3
)

func (c *chase) declare(lo, hi int64) model.Var {
	c.Vars = append(c.Vars, draw.Variable{Domain: model.Range(lo, hi)})
	return model.Var(len(c.Vars) - 1)
}

// feed adds own · x ≥ Σ coefs · xs + base.
func (c *chase) feed(own int64, x model.Var, coefs []int64, xs []model.Var, base int64) {
	c.Calls = append(c.Calls, draw.NewCall("int_lin_le", draw.Ints(append(slices.Clip(coefs), -own)...), draw.Vars(append(slices.Clip(xs), x)...), draw.Ints(-base)))
	c.rules = append(c.rules, func(v []int64) (model.Var, int64) {
		sum := base
		for i, y := range xs {
			sum += coefs[i] * v[y]
		}
		return x, (max(sum, 0) + own - 1) / own
	})
}

func newChase(rng *rand.Rand) *chase {
	c := new(chase)
	choice, xs := c.declare(0, chaseChoices-1), make([]model.Var, 2+rng.IntN(3))
	for i := range xs {
		xs[i] = c.declare(rng.Int64N(2)*rng.Int64N(20_000), chaseTop)
	}
	for i, x := range xs {
		y, z := xs[(i+1)%len(xs)], xs[rng.IntN(len(xs))]
		a, b := 1+rng.Int64N(oneOf[int64](rng, 3, 9000)), 1+rng.Int64N(oneOf[int64](rng, 3, 9000))
		switch rng.IntN(5) {
		case 0, 1:
			own := a + b + oneOf[int64](rng, 0, 0, 1, 1, -1)
			c.feed(own, x, []int64{a, b, rng.Int64N(3*own) - own}, []model.Var{y, z, choice}, rng.Int64N(3*own)-own)
		case 2:
			b, tilt, base := a+rng.Int64N(a/4+2), rng.Int64N(5)-2, rng.Int64N(2*a)-a
			c.feed(a, x, []int64{b, tilt}, []model.Var{y, choice}, base)
			c.feed(b, y, []int64{a, -tilt}, []model.Var{x, choice}, -base-oneOf[int64](rng, 0, 0, 1, 3))
		default:
			far, least := c.declare(rng.Int64N(chaseTop), chaseTop), c.declare(0, chaseTop)
			args := []model.Var{y, z, far}[:2+rng.IntN(2)]
			call := draw.NewCall("array_int_minimum", draw.Vars(least), draw.Vars(args...))
			if rng.IntN(2) == 0 {
				call = draw.NewCall("array_var_int_element", draw.Vars(c.declare(1, int64(len(args)))), draw.Vars(args...), draw.Vars(least))
			}
			// Nothing else raises least, so in the least solution it is the least argument.
			c.Calls, c.rules = append(c.Calls, call), append(c.rules, func(v []int64) (model.Var, int64) {
				return least, min(v[args[0]], v[args[1]], v[args[len(args)-1]])
			})
			c.feed(a, x, []int64{a + oneOf[int64](rng, 0, 0, -1), -a}, []model.Var{least, choice}, 2*a)
		}
	}
	c.Goal, c.Objective = model.Minimize, xs[0]
	c.Search.Phases = []model.Phase{{Vars: []model.Var{choice}, Branch: model.ValueChoice(rng.IntN(2))}}
	return c
}

// optimum returns the least value of the objective, or more than chaseTop.
func (c *chase) optimum() int64 {
	best := int64(chaseTop + 1)
	for choice := range int64(chaseChoices) {
		v := make([]int64, len(c.Vars))
		for x := range v {
			v[x] = c.Vars[x].Domain.Min()
		}
		v[0] = choice
		for rose := true; rose && slices.Max(v) <= chaseTop; {
			rose = false
			for _, rule := range c.rules {
				if x, least := rule(v); least > v[x] {
					v[x], rose = least, true
				}
			}
		}
		if slices.Max(v) <= chaseTop {
			best = min(best, v[c.Objective])
		}
	}
	return best
}

func TestLeapsEndWhereCreepingWould(t *testing.T) {
	var leaps, proofs int64
	models := 300 * *scale
	for seed := range uint64(models) {
		c := newChase(rand.New(rand.NewPCG(seed, 5)))
		a, err := solve(must(build(&c.Spec)), setup{threads: 1, pace: lockstep}, nil, smallWork)
		require.NoError(t, err, "seed %d", seed)
		found := int64(chaseTop + 1)
		for _, values := range a.solutions {
			found = values[c.Objective]
		}
		if leaps += a.counters.Cycles; a.proved {
			proofs++
			require.Equal(t, c.optimum(), found, "seed %d", seed)
		}
	}
	assert.Greater(t, leaps, int64(models/4))
	assert.Greater(t, proofs, int64(models*9/10))
}
