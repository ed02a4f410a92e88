// Package buildtest checks a constraint against brute force: that it keeps exactly
// the right solutions, and that every push, every explanation of every weaker
// bound and every linear explanation holds in all of them.
package buildtest

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/options"
)

// Case is one random model in the making.
type Case struct {
	*rand.Rand
	Model model.Model
	// Options starts as the defaults. Change them to reach each encoding and propagator.
	Options options.Options
	// Post, if set, takes the place of the registered posters.
	Post func(b *build.Builder)
	// Fixpoint, if set, is called at each fixpoint with the solutions that are
	// still within the domains, to check how strong the pruning is.
	Fixpoint func(b *build.Builder, remaining [][]int64)

	t    *testing.T
	made []model.Var
}

// Between returns a number from lo to hi.
func (c *Case) Between(lo, hi int64) int64 { return lo + c.Int64N(hi-lo+1) }

// Fresh returns a new variable whose domain is a random part of lo..hi.
func (c *Case) Fresh(lo, hi int64) model.Var {
	values := []int64{c.Between(lo, hi)}
	if c.IntN(3) == 0 {
		lo, hi = c.Between(lo, values[0]), c.Between(values[0], hi)
	}
	for v, holes := lo, c.IntN(3) == 0; v <= hi; v++ {
		if !holes || c.IntN(3) > 0 {
			values = append(values, v)
		}
	}
	x := c.Model.NewInt(model.SetOf(values...))
	c.made = append(c.made, x)
	return x
}

// Var is Fresh, but now and then a constant or an earlier variable within lo..hi.
func (c *Case) Var(lo, hi int64) model.Var {
	switch n := c.IntN(10); {
	case n == 0:
		return c.Model.Constant(c.Between(lo, hi))
	case n == 1 && len(c.made) > 0:
		x := c.made[c.IntN(len(c.made))]
		if d := c.Model.Domain(x); d.Min() >= lo && d.Max() <= hi {
			return x
		}
	}
	return c.Fresh(lo, hi)
}

// Vars returns an argument of n variables from Var.
func (c *Case) Vars(n int, lo, hi int64) model.Arg {
	xs := make([]model.Var, n)
	for i := range xs {
		xs[i] = c.Var(lo, hi)
	}
	return c.Model.VarsArg(xs...)
}

// Ints returns an argument of n constants from lo to hi.
func (c *Case) Ints(n int, lo, hi int64) model.Arg {
	values := make([]int64, n)
	for i := range values {
		values[i] = c.Between(lo, hi)
	}
	return c.Model.IntsArg(values...)
}

// Add adds an enforced call of the named predicate.
func (c *Case) Add(name string, args ...model.Arg) {
	id, ok := model.ByName(name)
	require.True(c.t, ok, name)
	require.NoError(c.t, c.Model.Add(id, model.Enforced, 0, args...))
}

// Check tests the given number of seeded models. Keep the product of their domain
// sizes to some tens of thousands.
func Check(t *testing.T, rounds int, generate func(c *Case)) {
	t.Helper()
	for seed := range uint64(rounds) {
		c := &Case{Rand: rand.New(rand.NewPCG(seed, 1)), Options: options.Default(), t: t}
		generate(c)
		if err := c.check(); err != nil {
			var text bytes.Buffer
			require.NoError(t, c.Model.WriteFlatZinc(&text))
			t.Fatalf("seed %d: %v\n%s", seed, err, &text)
		}
	}
}

// Solutions returns every solution of m, by trying every assignment.
func Solutions(m *model.Model) [][]int64 {
	var all [][]int64
	values := make([]int64, m.NumVars())
	var assign func(x int)
	assign = func(x int) {
		if x == len(values) {
			if holds(m, values) {
				all = append(all, slices.Clone(values))
			}
			return
		}
		for values[x] = range m.Domain(model.Var(x)).Values() {
			assign(x + 1)
		}
	}
	assign(0)
	return all
}

func holds(m *model.Model, values []int64) bool {
	for i := range m.NumConstraints() {
		if !m.Constraint(i).Satisfied(values) {
			return false
		}
	}
	return true
}

// load gives some variables a shifted, scaled or negated image, as presolve does.
func (c *Case) load(s *engine.Store) (*build.Builder, error) {
	b := build.New(s.Loader(), c.Model.NumVars(), c.Options)
	for x := range model.Var(c.Model.NumVars()) {
		domain, sign, offset := c.Model.Domain(x), int64(1), int64(0)
		if c.IntN(4) == 0 && max(-domain.Min(), domain.Max()) < 1<<60 {
			sign, offset = 1-2*c.Int64N(2), c.Between(-2, 2)
		}
		scale := int64(1)
		if step := commonStep(domain); step > 1 && step < 1<<10 && max(-domain.Min(), domain.Max()) < 1<<60 {
			scale, offset = step, domain.Min()%step
		}
		var inner []int64
		for v := range domain.Values() {
			inner = append(inner, sign*(v-offset)/scale)
		}
		e := build.Of(b.NewInt(model.SetOf(inner...)))
		if sign < 0 {
			e = e.Neg()
		}
		e.Scale = scale
		b.Bind(x, e.Plus(offset))
	}
	if c.Post != nil {
		c.Post(b)
		return b, nil
	}
	for i := 0; i < c.Model.NumConstraints() && !b.Infeasible(); i++ {
		if err := b.Call(c.Model.Constraint(i)); err != nil {
			return nil, err
		}
	}
	return b, nil
}

// commonStep returns the greatest number that divides all differences of values.
func commonStep(domain model.Set) (step int64) {
	for v := range domain.Values() {
		step = arith.GCD(step, v-domain.Min())
	}
	return step
}

func (c *Case) check() error {
	s := engine.New()
	b, err := c.load(s)
	if err != nil {
		return err
	}
	want := Solutions(&c.Model)
	w := walker{Case: c, b: b, store: s, end: b.End()}
	if settle(s) {
		// Loading probes, so a fork may inherit state that has yet to be rewound.
		if decision, ok := w.randomDecision(); ok {
			s.Decide(decision)
			settle(s)
			s.Backtrack(0)
		}
		w.store = s.Clone()
		b.Loader = w.store.Loader()
		w.enumerate()
	}
	slices.SortFunc(w.found, slices.Compare)
	if got := slices.CompactFunc(w.found, slices.Equal); !slices.EqualFunc(got, want, slices.Equal) {
		return fmt.Errorf("found the %d solutions %v, but there are the %d solutions %v", len(got), got, len(want), want)
	}
	if err := w.checkRelaxation(); err != nil {
		return err
	}
	for range 6 {
		if b.Infeasible() {
			break
		}
		if err := w.dive(want); err != nil {
			return err
		}
	}
	return nil
}

func settle(s *engine.Store) bool {
	status := engine.Interrupted
	for status == engine.Interrupted {
		status = s.Propagate()
	}
	return status == engine.Fixpoint
}

// WithoutBudget leaves nothing for optional encodings, so that constraints fall
// back on their propagators.
func (c *Case) WithoutBudget() {
	c.Post = func(b *build.Builder) {
		for literals := int64(1) << 40; literals > 0; literals /= 2 {
			b.Afford(literals)
		}
		for i := 0; i < c.Model.NumConstraints() && !b.Infeasible(); i++ {
			require.NoError(c.t, b.Call(c.Model.Constraint(i)))
		}
	}
}

// RequireDomainConsistency demands that, at each fixpoint, every value that a
// variable has left is part of a solution.
func (c *Case) RequireDomainConsistency() {
	c.Fixpoint = func(b *build.Builder, remaining [][]int64) {
		for x := range model.Var(c.Model.NumVars()) {
			for v := range c.Model.Domain(x).Values() {
				supported := slices.ContainsFunc(remaining, func(values []int64) bool { return values[x] == v })
				require.Equal(c.t, supported, b.Contains(b.Expr(x), v), "value %d of variable %d", v, x)
			}
		}
	}
}

// FreshVars returns an argument of n variables from Fresh.
func (c *Case) FreshVars(n int, lo, hi int64) model.Arg {
	xs := make([]model.Var, n)
	for i := range xs {
		xs[i] = c.Fresh(lo, hi)
	}
	return c.Model.VarsArg(xs...)
}
