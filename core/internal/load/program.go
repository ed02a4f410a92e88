package load

import (
	"slices"

	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/presolve"
	"example.com/portfolio/internal/model"
)

// Program is a loaded model. Nothing in it changes once Load has returned, except
// that a lone solver may search in Store itself.
type Program struct {
	Model   *model.Model
	Builder *build.Builder
	Store   *engine.Store
	// End is the first number that is not common to all workers.
	End engine.Var
	// Variables are those that a solution must fix, in the order of the default search.
	Variables []engine.Var

	// Cost is the objective, negated if it is maximised: the sum of CostTerms and CostOffset.
	Cost       build.Expr
	CostTerms  []build.Term
	CostOffset int64

	// Breaking turns on the breaking of symmetries. It is left for each
	// solver to fix, and is engine.True if there is none.
	Breaking engine.Lit

	Phases  []Phase
	Hints   []Hint
	Outputs []engine.Var // when enumerating

	problem   *presolve.Problem
	defined   []bool // by root: a Boolean that is another variable's literal
	enumerate bool
	clamp     clampCheck
}

// Phase is a phase of the model's search.
type Phase struct {
	Exprs []build.Expr
	// Degrees counts the constraints on each variable, if Select needs that.
	Degrees []int32
	Select  model.VarChoice
	Branch  model.ValueChoice
}

// Hint is a value to try first.
type Hint struct {
	Var   engine.Var
	Value int64
}

// Optimises reports whether the model has an objective.
func (p *Program) Optimises() bool { return p.Model.Goal != model.Satisfy }

// describe translates the goal and the annotations.
func (l *loader) describe(p *Program) {
	m := p.Model
	if p.Cost = build.Constant(0); p.Optimises() {
		if p.Cost = l.Expr(m.Objective); m.Goal == model.Maximize {
			p.Cost = p.Cost.Neg()
		}
		p.CostTerms, p.CostOffset = l.terms(nil, l.problem.Cost), l.problem.CostOffset
	}
	p.Breaking = l.lit(l.problem.Breaking)
	var degrees []int32
	for _, phase := range m.Search.Phases {
		loaded := Phase{Exprs: l.Exprs(phase.Vars), Select: phase.Select, Branch: phase.Branch}
		if s := phase.Select; s == model.Occurrence || s == model.MostConstrained || s == model.DomWDeg {
			if degrees == nil {
				degrees = countDegrees(m)
			}
			for _, x := range phase.Vars {
				loaded.Degrees = append(loaded.Degrees, degrees[x])
			}
		}
		p.Phases = append(p.Phases, loaded)
	}
	var hints []model.Hint
	for _, centre := range l.problem.Centres {
		hints = append(hints, model.Hint{Var: centre.Var.Model(), Value: centre.Value})
	}
	for _, hint := range append(hints, m.Search.Hints...) {
		e := l.Expr(hint.Var)
		if v, ok := e.Solve(hint.Value); ok {
			p.Hints = append(p.Hints, Hint{e.Var, v})
		}
	}
	if p.enumerate {
		for _, e := range l.Exprs(m.Outputs) {
			p.Outputs = append(p.Outputs, e.Var.Abs())
		}
		slices.Sort(p.Outputs)
		p.Outputs = slices.Compact(p.Outputs)
	}
}

func countDegrees(m *model.Model) []int32 {
	degrees := make([]int32, m.NumVars())
	for i := range m.NumConstraints() {
		c := m.Constraint(i)
		for x := range presolve.CallVars(c) {
			degrees[x]++
		}
		if c.Mode != model.Enforced {
			degrees[c.Control]++
		}
	}
	return degrees
}

// listVariables puts the outputs first, so that enumeration learns short blocking
// clauses, and the cost last, which leaves it to follow from the rest.
func (p *Program) listVariables() {
	s := p.Store
	p.End = s.End()
	p.Outputs = slices.DeleteFunc(p.Outputs, s.Fixed)
	p.Variables = slices.Clone(p.Outputs)
	for x := engine.Var(0); x < p.End; x += 2 {
		if kind := s.Kind(x); (kind == engine.Boolean || kind == engine.Integer) && !s.Fixed(x) && x != p.Cost.Var.Abs() {
			p.Variables = append(p.Variables, x)
		}
	}
	p.Variables = append(p.Variables, p.Cost.Var.Abs())
}

// Solution returns the values of the model's variables, given a store where all is fixed.
func (p *Program) Solution(s *engine.Store) []int64 {
	return p.problem.Postsolve(func(x presolve.Var) int64 { return p.Builder.Value(&s.Domains, x.Model()) })
}

// Planted returns, for Atoms, the request's planted solution or one as good that presolve has kept.
func (p *Program) Planted() []int64 { return p.problem.Planted() }

// Atoms states a solution of the model in the engine's terms. It leaves out the
// Booleans that follow from other variables, and may leave auxiliaries open. It
// reports false for a solution past the clamp on unbounded variables.
func (p *Program) Atoms(values []int64) (atoms []engine.Atom, ok bool) {
	if !p.problem.WithinClamp(values) {
		return nil, false
	}
	if p.Builder.Infeasible() {
		return []engine.Atom{engine.Never}, true
	}
	for i, v := range values {
		x := presolve.Of(model.Var(i))
		if p.problem.View(x).Root == x && !p.defined[x] {
			if e := p.Builder.Expr(x.Model()); e.Var != engine.One {
				atoms = append(atoms, e.AtLeast(v), e.AtMost(v))
			} else if e.At(1) != v {
				atoms = append(atoms, engine.Never)
			}
		}
	}
	return atoms, true
}
