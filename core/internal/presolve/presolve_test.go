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
	const models = 250
	for i, only := range append(steps, "none", "all") {
		t.Run(only, func(t *testing.T) {
			opts := options.Default()
			for _, step := range steps {
				require.NoError(t, opts.Set(step, fmt.Sprint(only == step || only == "all")))
			}
			compared := 0
			for seed := range uint64(models) {
				if rng := rand.New(rand.NewPCG(seed, uint64(i))); compare(t, draw.Small(rng), exchange.Request{Options: opts, Enumerate: seed%3 == 0}, rng) {
					compared++
				}
			}
			assert.Greater(t, compared, models/3)
		})
	}
}

// TestPatternsKeepABestSolution aims the same test at the shapes that presolve looks for.
func TestPatternsKeepABestSolution(t *testing.T) {
	const models = 2000
	compared := 0
	for seed := range uint64(models) {
		rng := rand.New(rand.NewPCG(seed, 0))
		request := exchange.Request{Options: options.Default(), Enumerate: seed%8 == 0, KeepSolutions: seed%8 == 1}
		request.Options.Dual = seed%3 == 0 // it leaves little for the other steps
		if compare(t, draw.Patterned(rng), request, rng) {
			compared++
		}
	}
	assert.Greater(t, compared, models/2)
}

// compare reports false if the model is too large to tell.
func compare(t *testing.T, spec *draw.Spec, request exchange.Request, rng *rand.Rand) bool {
	var m model.Model
	require.NoError(t, spec.Build(&m))
	request.Enumerate = request.Enumerate && m.Goal == model.Satisfy
	want, got := newOutcome(&m, request), newOutcome(&m, request)
	solutions := 0
	if hasHugeNumbers(spec) || !brute.Solve(&m, 5000, func(values []int64) {
		want.note(values)
		if solutions++; rng.IntN(solutions) == 0 {
			request.Planted = append([]int64{}, values...)
		}
	}) {
		return false
	}
	p, err := presolve.Run(t.Context(), &m, request)
	require.NoError(t, err)
	hasPlanted := request.Planted == nil
	if !solve(t, spec, p, func(values []int64) {
		if err := cmp.Or(m.Check(values), checkCost(p, values)); err != nil {
			t.Fatalf("%v: %v\n%v", values, err, text{&m})
		}
		got.note(values)
	}, func(root func(presolve.Var) int64) {
		hasPlanted = hasPlanted || isPlanted(p, root) && got.cost(p.Postsolve(root)) <= got.cost(request.Planted)
	}) {
		return false
	}
	require.Equal(t, want.shown, got.shown, "%v", text{&m})
	require.Equal(t, want.best, got.best, "%v", text{&m})
	require.True(t, hasPlanted, "lost %v\n%v", request.Planted, text{&m})
	return true
}

// isPlanted compares the integer roots. The engine works some Booleans out for itself.
func isPlanted(p *presolve.Problem, root func(presolve.Var) int64) bool {
	for i, value := range p.Planted() {
		if x := presolve.Of(model.Var(i)); p.View(x).Root == x && !p.Model.IsBool(x.Model()) && root(x) != value {
			return false
		}
	}
	return true
}

// solve visits the solutions of a presolved problem, as the model's and as its own.
func solve(t *testing.T, spec *draw.Spec, p *presolve.Problem, visit func([]int64), visitRoots func(func(presolve.Var) int64)) bool {
	if p.Infeasible {
		return true
	}
	var presolved model.Model
	restated, place := restate(spec, p)
	require.NoError(t, restated.Build(&presolved))
	resources := p.Resources
	p.Finish()
	return brute.Solve(&presolved, 30_000, func(inner []int64) {
		root := func(x presolve.Var) int64 { return inner[place[x.Model()]] }
		for _, r := range resources {
			checkResource(t, r, root)
		}
		visitRoots(root)
		visit(p.Postsolve(root))
	})
}

// checkResource asserts that each pair of tasks is in an order that its literals tell.
func checkResource(t *testing.T, r presolve.Resource, value func(presolve.Var) int64) {
	n := len(r.Tasks)
	isTrue := func(l presolve.Lit) bool { return l != presolve.False && (value(l.Var()) == 0) == l.IsNeg() }
	for at, l := range r.After {
		i, j := at/n, at%n
		length := r.Tasks[j].Extra
		if r.Tasks[j].Length != 0 {
			length += value(r.Tasks[j].Length)
		}
		if length <= 0 || i != j && !isTrue(l) && !isTrue(r.After[j*n+i]) || isTrue(l) && value(r.Tasks[j].Start)+length > value(r.Tasks[i].Start) {
			t.Fatalf("tasks %d and %d of %v are not in order", i, j, r)
		}
	}
}

// outcome is what presolve must keep of the solutions: the best cost, and all that the request can tell apart.
type outcome struct {
	*model.Model
	visible []model.Var
	shown   map[string]bool
	best    int64
}

func newOutcome(m *model.Model, request exchange.Request) *outcome {
	o := &outcome{Model: m, shown: map[string]bool{}, best: model.NoMax}
	if request.KeepSolutions {
		for x := range model.Var(m.NumVars()) {
			o.visible = append(o.visible, x)
		}
	} else if request.Enumerate {
		o.visible = m.Outputs
	}
	return o
}

func (o *outcome) cost(values []int64) int64 {
	switch o.Goal {
	case model.Minimize:
		return values[o.Objective]
	case model.Maximize:
		return -values[o.Objective]
	}
	return 0
}

func (o *outcome) note(values []int64) {
	var key []byte
	for _, x := range o.visible {
		key = fmt.Append(key, values[x], " ")
	}
	o.shown[string(key)], o.best = true, min(o.best, o.cost(values))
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
	r := &restatement{one: model.Var(p.NumVars() - 1)}
	for x := range r.one {
		if v := p.View(presolve.Of(x)); v.Root == presolve.Of(x) {
			r.declare(p.Domain(v.Root), x)
		} else {
			r.view(r.variable(v.Root), v.Scale, v.Offset)
		}
	}
	r.declare(model.SetOf(1), r.one)
	r.add(presolve.True, "bool_clause", draw.Vars(r.literal(p.Breaking)), draw.Arg{})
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
	for i, c := range slices.Collect(p.AllCalls()) {
		if i < len(p.Calls) {
			r.Calls = append(r.Calls, spec.Calls[p.Calls[i]])
			continue
		}
		derived := draw.Call{Predicate: c.Predicate}
		for arg := range c.Predicate.Definition().Params {
			derived.Args = append(derived.Args, draw.Vars(c.Vars(arg)...))
		}
		r.Calls = append(r.Calls, derived)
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
