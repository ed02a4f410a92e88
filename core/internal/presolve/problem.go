// Package presolve rewrites a model, once for all workers, into clauses, linear
// constraints, memberships and calls over as few variables as it can.
//
// Most steps keep the solutions, up to the values of Booleans that are neither
// outputs, search variables nor the objective; Postsolve puts those right. Dual
// fixing and symmetry breaking keep only some best solution, and run
// only where no more is wanted.
package presolve

import (
	"context"

	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/options"
)

// Lit is a variable with values in 0..1, doubled, plus one if it is negated.
// Variable 0 of a problem is the constant 1, and the model's follow it.
type Lit int32

// The constant literals.
const (
	True  Lit = 0
	False Lit = 1
)

// Var is a variable of the problem.
type Var int32

// Of returns the problem's name for a variable of the model.
func Of(x model.Var) Var { return Var(x + 1) }

// Model returns the model's name for x, which is not the constant.
func (x Var) Model() model.Var { return model.Var(x - 1) }

// Lit returns the literal x = 1.
func (x Var) Lit() Lit { return Lit(2 * x) }

// Not returns the negation of l.
func (l Lit) Not() Lit { return l ^ 1 }

// Var returns the variable of l.
func (l Lit) Var() Var { return Var(l >> 1) }

// IsNeg reports whether l says that its variable is 0.
func (l Lit) IsNeg() bool { return l&1 != 0 }

// Guard ties a condition c to two literals: When ⇒ c, and Else ⇒ not c. That covers
// enforced, negated, half-reified and reified constraints alike.
type Guard struct{ When, Else Lit }

// dropped guards a constraint that says nothing any more.
var dropped = Guard{False, False}

func (g Guard) negated() Guard { return Guard{g.Else, g.When} }

// Reified reports whether the condition holds exactly when When does.
func (g Guard) Reified() bool { return g.When == g.Else.Not() && g.When > False }

// Clause is the condition that some literal is true.
type Clause struct {
	Guard
	Lits []Lit
}

// Term is Coef · Var.
type Term struct {
	Coef int64
	Var  Var
}

// Linear is the condition Σ Terms ≤ Bound, or = Bound.
type Linear struct {
	Guard
	Terms    []Term
	Bound    int64
	Equality bool
	// Defines marks a reified comparison of one integer with a constant, whose
	// Boolean need not exist apart from the integer's own literal.
	Defines bool
	// normal: the terms are distinct roots in order, with no common divisor, and
	// the first is positive. Only an overflow prevents that.
	normal bool
}

// Member is the condition Var ∈ Set.
type Member struct {
	Guard
	Var Var
	Set model.Set
}

// Problem is a presolved model.
type Problem struct {
	Model      *model.Model
	Infeasible bool
	Clauses    []Clause
	Linears    []Linear
	Members    []Member
	// Calls are the indices of the model's constraints that are left as they are.
	Calls []int32
	// Resources are implied by the constraints above.
	Resources []Resource
	// Breaking is a literal without which symmetry breaking excludes no
	// solution, or True if they exclude none. Nothing else constrains it.
	Breaking Lit
	// Centres are values near which the convex quadratics are least, for the search to try first.
	Centres []Centre
	// Cost is the objective, negated if it is maximised, as a sum plus CostOffset.
	Cost       []Term
	CostOffset int64

	request exchange.Request
	opts    options.Presolve
	views   []View
	domains []model.Set // of the roots
	changed bool
	repairs []Linear // the reifications that were halved, as they were

	clamp     int64 // the magnitude at which unbounded variables were cut off, or 0
	clamped   []Var
	saturated bool    // the clamp stands for the values past it too
	beaten    []int64 // the solution of an earlier stage that all must improve on, or nil

	derived  model.Model // holds the calls that presolve adds
	wantsOne bool        // any best solution will do
	// witness, if set, has a solution's value for each root. A step that drops it moves it to one that is kept.
	witness []int64

	lits  slab[Lit]
	terms slab[Term]
	sum   []Term
}

// maxRounds bounds the passes of simplification, each of which is linear in the
// model. What they leave is found by the engine's propagation.
const maxRounds = 4

// Run presolves m, keeping the solutions that the request needs.
func Run(ctx context.Context, m *model.Model, request exchange.Request) (*Problem, error) {
	opts := request.Options.Presolve
	p := lower(ctx, m, opts)
	p.request, p.wantsOne = request, wantsOne(m, request)
	if request.Planted != nil {
		p.witness = append([]int64{1}, request.Planted...)
	}
	dropping := func(step func()) func() {
		return func() {
			if p.mayDrop() {
				step()
			}
		}
	}
	for _, step := range []struct {
		on  bool
		run func()
	}{
		{true, p.simplify},
		{true, p.boundEverything},
		{opts.Deduplicate, p.compareRows},
		{opts.Merge, p.mergeEquivalentLiterals},
		{true, p.reachFixpoint},
		{opts.Symmetry, dropping(p.breakSymmetries)},
		{opts.AllDifferent, p.findAllDifferent},
		{true, p.findCongruences},
		{opts.Squares, p.completeSquares},
		{opts.HalfReify && !request.KeepSolutions, func() { p.followPolarity(request.Enumerate) }},
		{opts.Views, p.findDefinitions},
		{opts.Disjunctive, p.findResources},
		{opts.AtMostOne, p.findAtMostOnes},
		{m.Goal != model.Satisfy, p.expandObjective},
	} {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if step.on && !p.Infeasible {
			step.run()
		}
	}
	return p, nil
}

// wantsOne reports whether any best solution will do. It will not if the model
// hints at one, or if a lone solver is to find the first in the model's search order.
func wantsOne(m *model.Model, request exchange.Request) bool {
	followsModel := request.Solvers == 1 && request.Options.Branching == options.ModelBranching && len(m.Search.Phases) > 0
	return !request.KeepSolutions && !request.Enumerate && len(m.Search.Hints) == 0 && !followsModel
}

// Planted returns the request's planted solution, or one as good that presolve has
// kept in its place. Only the values of roots are right.
func (p *Problem) Planted() []int64 { return p.witness[1 : p.Model.NumVars()+1] }

// slab hands out small slices from large blocks.
type slab[T any] struct {
	free  []T
	block int
}

func (s *slab[T]) take(n int) []T {
	if len(s.free) < n {
		s.block = min(2*s.block+64, 1<<14)
		s.free = make([]T, max(n, s.block))
	}
	taken := s.free[:0:n]
	s.free = s.free[n:]
	return taken
}
