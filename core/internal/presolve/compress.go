package presolve

import (
	"slices"

	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/internal/model"
)

// compressedSize returns a magnitude within which there is a solution if there is any, or infinite if it knows of none.
// With enumerate, that solution has the same outputs.
//
// It needs the unbounded variables to meet only in comparisons of x ± y with numbers below some gap, as the starts
// of tasks do. Sort their magnitudes in a solution, and shrink every distance above the gap to the gap itself.
// No comparison changes, nor does any bounded variable, and each unbounded one adds at most one gap.
func (p *Problem) compressedSize(enumerate bool) int64 {
	var gap, unbounded int64
	notice := func(set model.Set) {
		for _, part := range set {
			gap = max(gap, finite(part.Min), finite(part.Max))
			if part.Min == model.NoMax || part.Max == model.NoMin { // a value, not a missing bound
				gap = infinite
			}
		}
	}
	for x := range Var(p.NumVars()) {
		if s := p.span(x); !p.isUnbounded(x) {
			gap = max(gap, s.magnitude())
		} else if p.View(x).Root == x {
			notice(p.domains[x])
			unbounded++
		}
	}
	for _, m := range p.Members {
		if p.isUnbounded(m.Var) {
			notice(m.Set)
		}
	}
	for i := range p.Linears {
		gap = max(gap, p.threshold(&p.Linears[i]))
	}
	for _, i := range p.Calls {
		if !p.onlyCompares(p.Model.Constraint(int(i))) {
			return infinite
		}
	}
	if enumerate && p.anyUnbounded(p.Model.Outputs) {
		return infinite
	}
	return arith.SatMul(arith.SatAdd(gap, 1), unbounded+1)
}

func (p *Problem) isUnbounded(x Var) bool { return p.span(x).magnitude() == infinite }

func (p *Problem) anyUnbounded(xs []model.Var) bool {
	return slices.ContainsFunc(xs, func(x model.Var) bool { return p.isUnbounded(Of(x)) })
}

// threshold returns the most that l compares its unbounded terms with, or infinite if they are not a multiple of x ± y.
func (p *Problem) threshold(l *Linear) int64 {
	var coefs []int64
	most := arith.Abs(max(l.Bound, -infinite))
	for _, t := range l.Terms {
		if coef := arith.Abs(max(t.Coef, -infinite)); p.isUnbounded(t.Var) {
			coefs = append(coefs, coef)
		} else {
			most = arith.SatAdd(most, arith.SatMul(coef, p.span(t.Var).magnitude()))
		}
	}
	switch {
	case len(coefs) == 0:
		return 0
	case len(coefs) > 2 || coefs[0] != coefs[len(coefs)-1] || coefs[0] == infinite:
		return infinite
	}
	return most
}

// onlyCompares reports whether c asks of its unbounded variables only how their sums and differences compare with bounded ones.
func (p *Problem) onlyCompares(c model.Constraint) bool {
	compared := 0 // the leading arguments that may be unbounded
	switch c.Predicate.Definition().Name {
	case "int_abs", "int_max", "int_min", "array_int_maximum", "array_int_minimum", "array_var_int_element",
		"portfolio_all_different", "portfolio_lex_less", "portfolio_lex_lesseq":
		return true
	case "portfolio_cumulative", "portfolio_disjunctive", "portfolio_disjunctive_strict":
		compared = 1
	case "portfolio_diffn", "portfolio_diffn_nonstrict", "portfolio_count":
		compared = 2
	}
	for i, param := range c.Predicate.Definition().Params {
		if i >= compared && param.HoldsVars() && p.anyUnbounded(c.Vars(i)) {
			return false
		}
	}
	return true
}
