package presolve_test

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/portfolio/core/internal/presolve"
	"example.com/portfolio/internal/brute"
	"example.com/portfolio/internal/draw"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/options"
)

// TestEachStepKeepsTheSolutions solves the model and what presolve makes of it by
// brute force, so the engine has no part in it.
func TestEachStepKeepsTheSolutions(t *testing.T) {
	var steps []string
	for _, option := range options.Table() {
		if option.Group == "presolve" && option.Type == options.Bool {
			steps = append(steps, option.Name)
		}
	}
	const models = 600
	for i, only := range append(steps, "none", "all") {
		t.Run(only, func(t *testing.T) {
			opts := options.Default()
			for _, step := range steps {
				require.NoError(t, opts.Set(step, fmt.Sprint(only == step || only == "all")))
			}
			compared := 0
			for seed := range uint64(models) {
				if compare(t, draw.Small(rand.New(rand.NewPCG(seed, uint64(i)))), opts) {
					compared++
				}
			}
			assert.Greater(t, compared, models/3)
		})
	}
}

// compare reports false if the model is too large to tell.
func compare(t *testing.T, spec *draw.Spec, opts options.Options) bool {
	var m, presolved model.Model
	require.NoError(t, spec.Build(&m))
	// A solution is known by its outputs, as under -a, or else by its objective.
	shown := m.Outputs
	if m.Goal != model.Satisfy {
		shown = []model.Var{m.Objective}
	}
	want, got := map[string]bool{}, map[string]bool{}
	note := func(set map[string]bool, values []int64) {
		var key []byte
		for _, x := range shown {
			key = fmt.Append(key, values[x], " ")
		}
		set[string(key)] = true
	}
	if hasHugeNumbers(spec) || !brute.Solve(&m, 3000, func(values []int64) { note(want, values) }) {
		return false
	}
	p, err := presolve.Run(t.Context(), &m, exchange.Request{Options: opts, Enumerate: m.Goal == model.Satisfy})
	require.NoError(t, err)
	if !p.Infeasible {
		restated, place := restate(spec, p)
		require.NoError(t, restated.Build(&presolved))
		p.Finish()
		if !brute.Solve(&presolved, 20_000, func(inner []int64) {
			values := p.Postsolve(func(x presolve.Var) int64 { return inner[place[x.Model()]] })
			if err := cmp.Or(m.Check(values), checkCost(p, values)); err != nil {
				t.Fatalf("%v: %v\n%v", values, err, text{&m})
			}
			note(got, values)
		}) {
			return false
		}
	}
	require.Equal(t, want, got, "%v", text{&m})
	return true
}

func checkCost(p *presolve.Problem, values []int64) error {
	if p.Model.Goal == model.Satisfy {
		return nil
	}
	sum := p.CostOffset
	for _, t := range p.Cost {
		sum += t.Coef * append([]int64{1}, values...)[t.Var]
	}
	if p.Model.Goal == model.Maximize {
		sum = -sum
	}
	if sum != values[p.Model.Objective] {
		return fmt.Errorf("the terms of the objective add up to %d", sum)
	}
	return nil
}

// hasHugeNumbers reports whether restating might overflow. The hunt takes those models.
func hasHugeNumbers(spec *draw.Spec) bool {
	huge := func(v int64) bool { return v > 1<<32 || v < -1<<32 }
	return slices.ContainsFunc(spec.Vars, func(v draw.Variable) bool { return huge(v.Domain.Min()) || huge(v.Domain.Max()) }) ||
		slices.ContainsFunc(spec.Calls, func(c draw.Call) bool {
			return slices.ContainsFunc(c.Args, func(a draw.Arg) bool { return slices.ContainsFunc(a.Ints, huge) })
		})
}

type text struct{ *model.Model }

func (m text) String() string {
	var flatZinc strings.Builder
	_ = m.WriteFlatZinc(&flatZinc)
	return flatZinc.String()
}

// restatement is a presolved problem, written as a model again.
type restatement struct {
	draw.Spec
	roots []model.Var // of each variable
	one   model.Var
}

// restate also returns the place of each of the spec's variables.
func restate(spec *draw.Spec, p *presolve.Problem) (*draw.Spec, []model.Var) {
	r := &restatement{one: model.Var(len(spec.Vars))}
	for x := range r.one {
		if v := p.View(presolve.Of(x)); v.Root == presolve.Of(x) {
			r.declare(p.Domain(v.Root), x)
		} else {
			r.view(r.variable(v.Root), v.Scale, v.Offset)
		}
	}
	r.declare(model.SetOf(1), r.one)
	for _, c := range p.Clauses {
		var some []model.Var
		for _, l := range c.Lits {
			some = append(some, r.literal(l))
			r.add(c.Else, "bool_clause", draw.Arg{}, draw.Vars(some[len(some)-1]))
		}
		r.add(c.When, "bool_clause", draw.Vars(some...), draw.Arg{})
	}
	for _, member := range p.Members {
		r.add(member.When, "set_in", draw.Vars(r.variable(member.Var)), draw.Arg{Set: member.Set})
		r.add(member.Else, "set_in", draw.Vars(r.variable(member.Var)), draw.Arg{Set: member.Set.Complement()})
	}
	for _, l := range p.Linears {
		r.addLinear(l)
	}
	for _, i := range p.Calls {
		r.Calls = append(r.Calls, spec.Calls[i])
	}
	restated := r.Clone()
	order, place := r.order(), make([]model.Var, len(r.Vars))
	for to, x := range order {
		place[x] = model.Var(to)
	}
	restated.Renumber(order)
	return restated, place
}

// order puts each view right after its root, where brute force can work it out.
func (r *restatement) order() []model.Var {
	ranks := make([]int, len(r.Vars))
	order := make([]model.Var, len(r.Vars))
	for x, root := range r.roots {
		for r.roots[root] != root {
			root = r.roots[root]
		}
		if order[x], ranks[x] = model.Var(x), 2*int(root); root != model.Var(x) {
			ranks[x]++
		}
	}
	slices.SortStableFunc(order, func(x, y model.Var) int { return ranks[x] - ranks[y] })
	return order
}

func (r *restatement) declare(domain model.Set, root model.Var) model.Var {
	r.Vars, r.roots = append(r.Vars, draw.Variable{Domain: domain}), append(r.roots, root)
	return model.Var(len(r.Vars) - 1)
}

func (r *restatement) view(root model.Var, scale, offset int64) model.Var {
	x := r.declare(model.Range(model.NoMin, model.NoMax), root)
	r.add(presolve.True, "int_lin_eq", draw.Ints(1, -scale), draw.Vars(x, root), draw.Ints(offset))
	return x
}

func (r *restatement) variable(x presolve.Var) model.Var {
	if x == presolve.True.Var() {
		return r.one
	}
	return x.Model()
}

func (r *restatement) literal(l presolve.Lit) model.Var {
	if l.IsNeg() {
		return r.view(r.variable(l.Var()), -1, 1)
	}
	return r.variable(l.Var())
}

func (r *restatement) add(when presolve.Lit, name string, args ...draw.Arg) {
	c := draw.NewCall(name, args...)
	if when > presolve.False {
		c.Mode, c.Control = model.Implied, r.literal(when)
	}
	if when != presolve.False {
		r.Calls = append(r.Calls, c)
	}
}

func (r *restatement) addLinear(l presolve.Linear) {
	var coefs, negated, xs draw.Arg
	for _, t := range l.Terms {
		coefs.Ints, negated.Ints, xs.Vars = append(coefs.Ints, t.Coef), append(negated.Ints, -t.Coef), append(xs.Vars, r.variable(t.Var))
	}
	if l.Equality {
		r.add(l.When, "int_lin_eq", coefs, xs, draw.Ints(l.Bound))
		r.add(l.Else, "int_lin_ne", coefs, xs, draw.Ints(l.Bound))
	} else {
		r.add(l.When, "int_lin_le", coefs, xs, draw.Ints(l.Bound))
		r.add(l.Else, "int_lin_le", negated, xs, draw.Ints(-l.Bound-1))
	}
}
