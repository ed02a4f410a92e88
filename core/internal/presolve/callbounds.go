package presolve

import (
	"math"

	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/internal/model"
)

// boundByCall derives the bounds that a call gives to variables that may lack them.
// A predicate that is not listed gives none, which is safe: they are then clamped.
func (p *Problem) boundByCall(c model.Constraint) {
	arg := func(i int) span { return p.span(Of(c.Var(i))) }
	tighten := func(i int, to span) {
		for _, x := range c.Vars(i) {
			p.tighten(Of(x), to)
		}
	}
	indices := func(i int, base int64, n int) { tighten(i, span{base, base + int64(n) - 1}) }
	switch c.Predicate.Definition().Name {
	case "int_abs":
		tighten(1, span{0, arg(0).magnitude()})
		tighten(0, upTo(arg(1).hi))
	case "int_times":
		tighten(2, arg(0).times(arg(1)))
		if c.Var(0) == c.Var(1) {
			tighten(2, span{0, infinite})
			tighten(0, upTo(rootAbove(arg(2).hi)))
		}
		for i := range 2 {
			if c.Var(0) == c.Var(1) || arg(1-i).excludesZero() || arg(2).excludesZero() {
				tighten(i, upTo(arg(2).magnitude()))
			}
		}
	case "int_div":
		tighten(2, upTo(arg(0).magnitude()))
		tighten(0, upTo(arith.SatMul(arith.SatAdd(arg(2).magnitude(), 1), arg(1).magnitude())))
	case "int_mod":
		tighten(2, upTo(min(arg(0).magnitude(), arg(1).magnitude())))
	case "int_pow":
		power := int64(1)
		for range min(max(arg(1).hi, 0), 64) {
			power = arith.SatMul(power, max(arg(0).magnitude(), 1))
		}
		tighten(2, upTo(power))
		if arg(1).lo >= 2 {
			tighten(0, upTo(rootAbove(arg(2).magnitude())))
		}
	case "int_max":
		p.boundExtremum(c.Var(2), []model.Var{c.Var(0), c.Var(1)}, 1)
	case "int_min":
		p.boundExtremum(c.Var(2), []model.Var{c.Var(0), c.Var(1)}, -1)
	case "array_int_maximum":
		p.boundExtremum(c.Var(0), c.Vars(1), 1)
	case "array_int_minimum":
		p.boundExtremum(c.Var(0), c.Vars(1), -1)
	case "array_int_element", "array_bool_element":
		indices(0, 1, len(c.Ints(1)))
		tighten(2, hullOf(c.Ints(1), point))
	case "array_var_int_element", "array_var_bool_element":
		indices(0, 1, len(c.Vars(1)))
		tighten(2, hullOf(c.Vars(1), func(x model.Var) span { return p.span(Of(x)) }))
	case "portfolio_table":
		tighten(0, hullOf(c.Ints(1), point))
	case "portfolio_regular":
		tighten(0, span{1, c.Int(2)})
	case "portfolio_count", "portfolio_global_cardinality":
		tighten(2, span{0, int64(len(c.Vars(0)))})
	case "portfolio_circuit", "portfolio_subcircuit":
		indices(0, c.Int(1), len(c.Vars(0)))
	case "portfolio_inverse":
		indices(0, c.Int(3), len(c.Vars(1)))
		indices(1, c.Int(2), len(c.Vars(0)))
	case "portfolio_bin_packing_load":
		var total int64
		for _, weight := range c.Ints(2) {
			total = arith.SatAdd(total, arith.Abs(max(weight, -infinite)))
		}
		tighten(0, upTo(total))
		indices(1, c.Int(3), len(c.Vars(0)))
	}
}

func upTo(magnitude int64) span { return span{-magnitude, magnitude} }

// rootAbove returns no less than the square root of a bound.
func rootAbove(bound int64) int64 {
	if bound == infinite {
		return infinite
	}
	return int64(math.Sqrt(float64(max(bound, 0)))) + 1
}

func point(v int64) span { return span{max(v, -infinite), v} }

func (s span) excludesZero() bool { return s.lo > 0 || s.hi < 0 }

// hullOf returns the least span that covers all the items; with none, the span 0..0.
func hullOf[T any](items []T, spanOf func(T) span) span {
	var hull span
	for i, item := range items {
		if s := spanOf(item); i == 0 {
			hull = s
		} else {
			hull = span{min(hull.lo, s.lo), max(hull.hi, s.hi)}
		}
	}
	return hull
}

// boundExtremum handles result = max(xs), or with sign −1 the minimum.
func (p *Problem) boundExtremum(result model.Var, xs []model.Var, sign int64) {
	signed := func(s span) span { return s.times(point(sign)) }
	bounds := span{-infinite, -infinite}
	for _, x := range xs {
		p.tighten(Of(x), signed(span{-infinite, signed(p.span(Of(result))).hi}))
		s := signed(p.span(Of(x)))
		bounds = span{max(bounds.lo, s.lo), max(bounds.hi, s.hi)}
	}
	p.tighten(Of(result), signed(bounds))
}
