// Package oracle searches under one set of assumptions after another, and says which
// of them are to blame when there is no solution.
package oracle

import (
	"context"
	"slices"

	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/load"
	"example.com/portfolio/core/internal/search"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/stats"
)

// oracle is the method of its own solver. It keeps every solution to itself, so the
// solver never has an incumbent, and its root holds only what the model implies.
type oracle struct {
	search.Passive
	search.Setting // empty if the model failed as it was loaded
	solver         exchange.Solver
	store          *engine.Store
	growth         *load.Growth

	atoms    []engine.Atom
	owners   []int // by atom: its assumption
	verdict  exchange.Verdict
	solution *exchange.Solution
	core     []int

	// The search knows only the program's variables. When it has fixed those, Takes
	// sets open to one that was added later, and Branch decides it.
	open      engine.Var
	firstOpen engine.Cell
}

// New returns an oracle. The plan needs no link and no method, and its store must be a clone.
func New(plan search.Plan) exchange.Oracle {
	o := &oracle{store: plan.Store, growth: plan.Program.Growth(plan.Store), firstOpen: plan.Store.Loader().NewCell(0)}
	extensions := plan.Extensions
	plan.Link = link{verdict: &o.verdict}
	plan.Extensions = func(s search.Setting) []search.Extension { return append(extensions(s), o) }
	plan.Method = func(s search.Setting) search.Method {
		o.Setting = s
		return o
	}
	o.solver = search.New(plan)
	return o
}

func (o *oracle) Ask(assumed []model.Bound) {
	o.verdict, o.open = exchange.Undecided, engine.One
	if o.store.Infeasible() {
		return
	}
	o.atoms, o.owners = o.atoms[:0], o.owners[:0]
	for i, b := range assumed {
		for o.atoms = o.growth.AppendAtoms(o.atoms, b); len(o.owners) < len(o.atoms); {
			o.owners = append(o.owners, i)
		}
	}
	o.store.Spend(2 * len(o.atoms))
	o.Assume(o.atoms...)
}

func (o *oracle) Run(ticks int64) exchange.Verdict {
	if o.verdict == exchange.Undecided && (o.store.Infeasible() || o.solver.Run(ticks) == exchange.Exhausted) {
		o.verdict, o.core = exchange.Refuted, nil
	}
	return o.verdict
}

func (o *oracle) Solution() *exchange.Solution { return o.solution }
func (o *oracle) Core() []int                  { return o.core }
func (o *oracle) Counters() *stats.Counters    { return o.solver.Counters() }

func (o *oracle) Grow(ctx context.Context, m *model.Model) (bool, error) {
	if o.store.Infeasible() {
		return true, nil
	}
	o.Assume()
	return o.growth.Add(ctx, m)
}

func (o *oracle) Step() bool { return false }

// Refuted traces the decisions behind the failure back to their assumptions.
func (o *oracle) Refuted(i int) {
	needed := map[engine.Var][]int64{}
	for _, a := range o.store.Culprits(nil, o.atoms[i].Not()) {
		needed[a.Var] = append(needed[a.Var], a.Min)
	}
	o.verdict, o.core = exchange.Refuted, nil
	for j, a := range o.atoms[:i] {
		if mins := needed[a.Var]; len(mins) > 0 && a.Min >= mins[0] {
			o.core, needed[a.Var] = append(o.core, o.owners[j]), slices.DeleteFunc(mins, func(v int64) bool { return v <= a.Min })
		}
	}
	o.store.Spend(i)
	o.core = slices.Compact(append(o.core, o.owners[i]))
}

func (o *oracle) Takes() bool {
	s, added := o.store, o.growth.Variables
	first := int(s.Get(o.firstOpen))
	for first < len(added) && s.Fixed(added[first]) {
		first++
	}
	if s.Set(o.firstOpen, int64(first)); first < len(added) {
		o.open = added[first]
		return true
	}
	o.verdict = exchange.Satisfiable
	o.solution = &exchange.Solution{Values: o.growth.Solution(), Inner: search.Values(o.Program, s), Cost: o.Program.Cost.Min(s)}
	s.Spend(len(o.solution.Values) + len(o.solution.Inner))
	o.Follow(o.solution.Inner)
	return true
}

func (o *oracle) Branch() (engine.Atom, bool) {
	s, x := o.store, o.open
	o.open = engine.One
	return engine.AtMost(x, s.Min(x)+(s.Max(x)-s.Min(x))/2), !s.Fixed(x)
}

func (o *oracle) Target(engine.Var) (int64, bool) { return 0, false }
func (o *oracle) Bytes() int64                    { return 0 }

// link stops the solver at each verdict. It has no peers and hears of no solution.
type link struct {
	exchange.Alone
	verdict *exchange.Verdict
}

func (l link) Stopped() bool { return *l.verdict != exchange.Undecided }
