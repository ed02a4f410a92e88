// Package load presolves a model and builds the store that every worker starts from.
package load

import (
	"context"
	"fmt"

	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/presolve"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/model"
)

type loader struct {
	*build.Builder
	store   *engine.Store
	ctx     context.Context
	problem *presolve.Problem
	steps   int
}

// Load returns m ready for search.
func Load(ctx context.Context, m *model.Model, request exchange.Request) (*Program, error) {
	opts, enumerate := request.Options, request.Enumerate
	problem, err := presolve.Run(ctx, m, request)
	if err != nil {
		return nil, err
	}
	store := engine.New()
	l := &loader{store: store, Builder: build.New(store.Loader(), problem.NumVars()-1, opts), ctx: ctx, problem: problem}
	program := &Program{Model: m, Builder: l.Builder, Store: l.store, problem: problem, enumerate: enumerate}
	if problem.Infeasible {
		l.AddClause()
		return program, nil
	}
	if err := checkRange(problem); err != nil {
		return nil, err
	}
	program.defined = l.bindVariables()
	if err := l.post(); err != nil {
		return nil, err
	}
	if !l.Infeasible() {
		l.describe(program)
	}
	problem.Finish()
	l.strengthenResources(program.Cost)
	if l.settle(); opts.Probe {
		l.probe()
	}
	program.listVariables()
	return program, ctx.Err()
}

// post adds the problem's constraints, once its variables are bound.
func (l *loader) post() error {
	l.postClauses()
	l.postLinears()
	l.settle()
	for c := range l.problem.AllCalls() {
		if l.stopped() {
			break
		}
		if err := l.Call(c); err != nil {
			return err
		}
	}
	l.postResources()
	l.postCustoms()
	l.matchValues()
	return nil
}

// checkRange refuses a constant that the engine cannot hold as a variable.
func checkRange(p *presolve.Problem) error {
	check := func(x model.Var, where string) error {
		if v := p.Domain(p.View(presolve.Of(x)).Root).Min(); v < -engine.MaxValue || v > engine.MaxValue {
			return fmt.Errorf("%s has the value %d, which is outside the solver's range of ±%d", where, v, int64(engine.MaxValue))
		}
		return nil
	}
	for _, i := range p.Calls {
		c := p.Model.Constraint(int(i))
		for x := range presolve.CallVars(c) {
			if check(x, "") != nil {
				return check(x, fmt.Sprintf("an argument of constraint %d, %s,", i+1, c.Predicate.Definition().Name))
			}
		}
	}
	if p.Model.Goal != model.Satisfy {
		return check(p.Model.Objective, "the objective")
	}
	return nil
}

// stopped reports whether there is no point in going on.
func (l *loader) stopped() bool {
	if l.steps++; l.steps%16 == 0 && l.ctx.Err() != nil {
		l.AddClause() // Load returns the error, so nobody takes this for an answer
	}
	return l.Infeasible()
}

// settle propagates to a fixpoint or a failure.
func (l *loader) settle() {
	stall := newStall(l.store, l.Builder, l.problem, int64(l.Options.StallTicks))
	for l.store.Propagate() == engine.Interrupted {
		if l.ctx.Err() != nil {
			l.AddClause()
			return
		}
		if stall.Due() && stall.Creeps() {
			stall.Narrow()
		}
	}
}

func (l *loader) lit(p presolve.Lit) engine.Lit {
	if p <= presolve.False {
		return engine.Lit(p)
	}
	return l.Lit(p.Var().Model()) ^ engine.Lit(p&1)
}

func (l *loader) postClauses() {
	var lits []engine.Lit
	for _, c := range l.problem.Clauses {
		if l.stopped() {
			return
		}
		lits = append(lits[:0], l.lit(c.When).Not())
		for _, p := range c.Lits {
			lits = append(lits, l.lit(p))
		}
		l.AddClause(lits...)
		if c.Else != presolve.False {
			for _, lit := range lits[1:] {
				l.AddClause(l.lit(c.Else).Not(), lit.Not())
			}
		}
	}
	for _, m := range l.problem.Members {
		if l.stopped() {
			return
		}
		e := l.Expr(m.Var.Model())
		l.In(l.lit(m.When), e, m.Set)
		if m.Else != presolve.False {
			l.In(l.lit(m.Else), e, m.Set.Complement())
		}
	}
}

func (l *loader) postLinears() {
	var terms []build.Term
	isIndex := l.elementIndices()
	for i := range l.problem.Linears {
		row := &l.problem.Linears[i]
		if l.stopped() {
			return
		}
		if row.Defines {
			continue
		}
		terms = l.terms(terms[:0], row.Terms)
		when, otherwise := l.lit(row.When), l.lit(row.Else)
		switch {
		case when == engine.False:
		case !row.Equality:
			l.LessEq(when, terms, row.Bound)
		default:
			l.Equal(when, terms, row.Bound)
			l.supportValues(when, terms, row.Bound, isIndex)
		}
		switch {
		case otherwise == engine.False:
		case !row.Equality:
			l.Greater(otherwise, terms, row.Bound)
		default:
			l.NotEqual(otherwise, terms, row.Bound)
		}
	}
}

func (l *loader) terms(dst []build.Term, terms []presolve.Term) []build.Term {
	for _, t := range terms {
		dst = append(dst, build.Term{Coef: t.Coef, Expr: l.Expr(t.Var.Model())})
	}
	return dst
}
