package load

import (
	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/presolve"
	"example.com/portfolio/internal/model"
)

const (
	// ticksPerOperation is what one operation of exact reasoning costs.
	ticksPerOperation = 16
	// stallShare is the part of the ticks so far that exact reasoning may take.
	stallShare = 2
	// operationsPerPart is the least work for each variable and constraint with which a study is begun.
	operationsPerPart = 128
	// mostOperations limits one study, during which the search is deaf.
	mostOperations = 1 << 21
)

// Stall studies a store whose bounds on wide variables move in small steps, by propagation or by conflicts.
type Stall struct {
	store   *engine.Store
	builder *build.Builder // the program's
	problem *presolve.Problem
	due     int64 // in ticks, or 0 if it is over
	sided   bool
}

// Stall returns the means to study the program's store, or a clone of it, first after so many ticks.
func (p *Program) Stall(s *engine.Store, after int64) *Stall {
	return newStall(s, p.Builder, p.problem, after)
}

func newStall(s *engine.Store, b *build.Builder, problem *presolve.Problem, after int64) *Stall {
	if problem == nil || problem.Saturated() { // whose solutions are not the model's
		after = 0
	}
	return &Stall{store: s, builder: b, problem: problem, due: after}
}

// Due reports whether it is time for a study. Each that falls due makes the next wait longer.
func (t *Stall) Due() bool {
	ticks := t.store.Counters.Ticks
	if t.due == 0 || ticks < t.due {
		return false
	}
	if t.due = 4 * ticks; t.operations() == mostOperations {
		t.due = 0
	}
	return true
}

func (t *Stall) operations() int64 {
	return min(t.store.Counters.Ticks/(stallShare*ticksPerOperation), mostOperations)
}

// Creeps reports whether the latest event is on a wide variable, or the root has let go of its events.
func (t *Stall) Creeps() bool {
	s := t.store
	return s.Now() <= 1 || t.IsWide(s.Analysis().Event(s.Now()-1).Var)
}

// IsWide reports whether x, or the integer of which it is a literal, is wide at the root.
func (t *Stall) IsWide(x engine.Var) bool {
	s := t.store
	if s.Kind(x) == engine.ValueLiteral {
		x, _ = s.ValueOf(engine.Lit(x))
	}
	return s.RootMax(x)-s.RootMin(x) >= build.WideRange
}

func (t *Stall) onStore() *build.Builder {
	return t.builder.Onto(t.store.Loader(), t.problem.NumVars()-1)
}

// Narrow gives the root, where the store is, the bounds that exact reasoning finds, or its conflict.
func (t *Stall) Narrow() {
	m, work := t.problem.Model, t.operations()
	if int64(m.NumVars()+m.NumConstraints()) > work/operationsPerPart {
		return
	}
	b := t.onStore()
	// A Boolean is left out, since postsolve may give it another value.
	bounds, feasible, spent := t.problem.Narrow(b.Ranges(func(x model.Var, e build.Expr) bool {
		return int(x) < m.NumVars() && (b.Max(e.Var)-b.Min(e.Var) > 1 || m.Goal != model.Satisfy && x == m.Objective)
	}), work)
	if t.store.Spend(int(ticksPerOperation * spent)); !feasible {
		t.store.Counters.Cycles++
		b.AddClause()
	}
	for _, bound := range bounds {
		b.Within(b.Expr(bound.Var), bound.Min, bound.Max)
	}
}

// AddSides states again, once, the globals on wide variables; see [build.RegisterSides]. The store is at the root.
func (t *Stall) AddSides() {
	if t.sided {
		return
	}
	t.sided = true
	b, m := t.onStore(), t.problem.Model
	for i := 0; i < m.NumConstraints() && !b.Infeasible(); i++ {
		b.CallSides(m.Constraint(i))
	}
}
