package load

import (
	"context"
	"slices"

	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/presolve"
	"example.com/portfolio/core/internal/tracing"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/proof/opb"
	"example.com/portfolio/internal/proof/trace"
)

// formulaLoader loads the formula of a certificate just as it is, so that all that the
// store then pushes is a step that a proof can repeat.
type formulaLoader struct {
	loader
	tracing.Dictionary
	formula *opb.Formula
	twins   map[opb.Atom]engine.Lit // the Booleans of the bounds that rows read
}

// Formula is Load for a run that is to be certified.
func Formula(ctx context.Context, request exchange.Request) (*Program, tracing.Dictionary, error) {
	f := request.Proof.Formula
	var bare model.Model // so that presolve has nothing to rewrite
	for x := range model.Var(f.Model.NumVars()) {
		bare.NewInt(f.Model.Domain(x))
	}
	problem, err := presolve.Run(ctx, &bare, exchange.Request{KeepSolutions: true, Planted: request.Planted})
	if err != nil {
		return nil, tracing.Dictionary{}, err
	}
	request.Options.StallTicks = 0 // a proof could not repeat the study
	store := engine.New()
	l := &formulaLoader{formula: f, twins: map[opb.Atom]engine.Lit{}}
	l.loader = loader{store: store, Builder: build.New(store.Loader(), len(f.Views), request.Options), ctx: ctx, problem: problem}
	program := &Program{Model: f.Model, Builder: l.Builder, Store: store, problem: problem}
	program.defined = l.declare()
	l.describe(program)
	if program.Optimises() {
		l.expandCost(program)
	}
	l.postFormula()
	problem.Finish()
	l.settle()
	if tracing.New(request.Proof, l.Dictionary, store); request.Options.Probe {
		l.probe()
	}
	store.Tracer = nil
	program.listVariables()
	return program, l.Dictionary, ctx.Err()
}

func (l *formulaLoader) variable(x opb.Var) engine.Var { return l.Variables[x>>1] ^ engine.Var(x&1) }

func (l *formulaLoader) literal(a opb.Atom) engine.Lit {
	return l.Literal(engine.AtLeast(l.variable(a.Var), a.Min))
}

// boolean returns a Boolean that stands for a. It must be made before the root decides a.
func (l *formulaLoader) boolean(a opb.Atom) engine.Lit {
	if x := l.variable(a.Var); l.IsBool(x) {
		return engine.Lit(x)
	}
	if _, made := l.twins[a]; !made {
		twin := l.Boolean(l.literal(a))
		l.twins[a], l.twins[a.Not()] = twin, twin.Not()
		l.NameBoolean(twin, a)
	}
	return l.twins[a]
}

// declare makes all the variables, and returns those of the model that are literals of others.
func (l *formulaLoader) declare() (defined []bool) {
	f, m := l.formula, l.formula.Model
	for i, v := range f.Variables {
		x := engine.One
		if v.Owner != opb.One {
			x = engine.Var(l.Equals(l.variable(v.Owner), v.Value))
		} else if i > 0 {
			x = l.NewInt(v.Domain)
		}
		if l.Variables = append(l.Variables, x); l.IsBool(x) {
			l.NameBoolean(engine.Lit(x), opb.Atom{Var: opb.Var(2 * i), Min: 1})
		} else {
			l.NameInteger(x, opb.Var(2*i))
		}
	}
	for i := range f.Constraints {
		l.boolean(f.Constraints[i].When)
		l.terms(f.Constraints[i].Row)
	}
	searched := make([]bool, len(f.Views))
	for _, phase := range m.Search.Phases {
		for _, x := range phase.Vars {
			searched[x] = true
		}
	}
	for _, hint := range m.Search.Hints {
		searched[hint.Var] = true
	}
	defined = make([]bool, len(f.Views)+1)
	for i, v := range f.Views {
		switch x := model.Var(i); {
		case v.Width() == 0:
			l.Bind(x, build.Constant(v.Offset))
		case !v.IsStep():
			l.Bind(x, build.Of(l.variable(v.Var)).Plus(v.Offset-v.Low))
		case f.IsBool(v.Var) || v.Offset != 0 || searched[x] || x == m.Objective:
			l.Bind(x, l.Truth(l.boolean(v.Top())).Plus(v.Offset))
		default:
			l.BindLit(x, l.literal(v.Top()))
			defined[presolve.Of(x)] = true
		}
	}
	return defined
}

func (l *formulaLoader) terms(row opb.Row) (terms []engine.Term, bound int64) {
	bound = row.Bound
	for _, r := range row.Ramps {
		x, low := l.variable(r.Var), r.Low
		if r.IsStep() {
			x = engine.Var(l.boolean(r.Top()))
			low = -int64(x & 1)
		}
		terms, bound = append(terms, engine.Term{Coef: r.Coef, Var: x}), bound+r.Coef*low
	}
	return terms, bound
}

func (l *formulaLoader) postFormula() {
	var lits []engine.Lit
	for i := 0; i < len(l.formula.Constraints) && !l.stopped(); i++ {
		switch c := &l.formula.Constraints[i]; {
		case c.Source == opb.Channel: // the store knows them by itself
		case c.IsClause():
			lits = lits[:0]
			for _, a := range c.Clause {
				lits = append(lits, l.literal(a))
			}
			l.AddClause(lits...)
		default:
			terms, bound := l.terms(c.Row)
			if l.AddInequality(l.boolean(c.When), terms, bound); l.store.Analysis().NumRows() > len(l.Rows) {
				l.Rows = append(l.Rows, int32(i))
			} else {
				l.Edges = append(l.Edges, int32(i))
			}
		}
	}
}

// expandCost writes the cost as a sum, as presolve would, and notes the rows that it substitutes.
func (l *formulaLoader) expandCost(p *Program) {
	const mostMass = 1 << 50
	// A variable counts as defined by an equation in which it is the objective, or else the widest term.
	// The row of that equation which bounds it from below has its negation.
	below := map[engine.Var]int32{}
	for i := range l.formula.Constraints {
		c := &l.formula.Constraints[i]
		if !c.Opens || c.When != opb.True || !l.Options.ExpandObjective {
			continue
		}
		widest := slices.MaxFunc(c.Ramps, func(p, q opb.Ramp) int { return int(max(-1, min(p.Coef*p.Width()-q.Coef*q.Width(), 1))) })
		if k := slices.IndexFunc(c.Ramps, func(r opb.Ramp) bool { return r.Var.Abs() == l.formula.Cost.Var.Abs() }); k >= 0 {
			widest = c.Ramps[k]
		}
		x := l.variable(widest.Var)
		if _, known := below[x]; !known && widest.Coef == 1 && !widest.IsStep() {
			below[x.Neg()], below[x] = int32(i), int32(i+1)
		}
	}
	p.CostOffset = p.Cost.Offset
	for pending := []engine.Term{{Coef: 1, Var: p.Cost.Var}}; len(pending) > 0; {
		t := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		i, defined := below[t.Var]
		var terms []engine.Term
		var bound, size int64
		if defined {
			terms, bound = l.terms(l.formula.Constraints[i].Row)
			size = arith.SatAdd(arith.SatMul(t.Coef, arith.Abs(bound)+l.formula.Constraints[i].Mass()), arith.Abs(p.CostOffset))
		}
		if !defined || size > mostMass {
			p.CostTerms = append(p.CostTerms, build.Term{Coef: t.Coef, Expr: build.Of(t.Var)})
			continue
		}
		delete(below, t.Var)
		delete(below, t.Var.Neg())
		p.CostOffset -= t.Coef * bound
		l.CostPremises = append(l.CostPremises, trace.Premise{Weight: t.Coef, Step: tracing.InFormula(i)})
		for _, u := range terms {
			if u.Var != t.Var.Neg() {
				pending = append(pending, engine.Term{Coef: t.Coef * u.Coef, Var: u.Var})
			}
		}
	}
}
