package floats

import (
	"math/big"
	"slices"

	"example.com/portfolio/core/internal/floats/reals"
	"example.com/portfolio/internal/model"
)

// translate adds a constraint that is not the definition of an exact float.
func (t *translator) translate(c model.Constraint) {
	g, name := guard{c.Mode, c.Control}, c.Predicate.Definition().Name
	switch f, isFunction := t.functionOf(c); {
	case isFunction:
		if !t.equateExactly(c, f) {
			t.decompose(c, f)
		}
	case isComparison(c):
		rel := t.relationOf(c)
		t.require(g, rel.op, rel.terms...)
	case roundings[name]:
		t.round(name, c.Var(0), c.Var(1))
	default:
		t.member(g, c.Var(0), c.RangeEnds())
	}
}

// equateExactly handles a rational function of exact floats, whose result was defined elsewhere.
func (t *translator) equateExactly(c model.Constraint, f function) bool {
	if slices.ContainsFunc(f.arguments, func(x model.Var) bool { return !t.isExact(x) }) {
		return false
	}
	value := t.newFloat(nil)
	if !t.attempt(value, func() (ratio, bool) { return t.evaluate(c, f) }) {
		return false
	}
	t.require(always, equal, plus(value), minus(f.result))
	return true
}

// round makes n the rounding of x. Halves go away from zero.
func (t *translator) round(name string, x, n model.Var) {
	// window requires n + from ≤ x ≤ n + from + 1, where only one end is included.
	window := func(g guard, from *big.Rat, low, high operator) {
		t.require(g, low, plus(n), t.number(from), minus(x))
		t.require(g, high, plus(x), minus(n), t.number(from).neg(), minus(t.one))
	}
	switch name {
	case "float_floor":
		window(always, whole(0), atMost, less)
	case "float_ceil":
		window(always, whole(-1), less, atMost)
	default:
		window(always, big.NewRat(-1, 2), atMost, atMost)
		negative := t.holds(less, plus(x))
		window(when(negative), big.NewRat(-1, 2), less, atMost)
		window(when(t.not(negative)), big.NewRat(-1, 2), atMost, less)
	}
}

// decompose writes a function as rows, choices between rows, and curves.
func (t *translator) decompose(c model.Constraint, f function) {
	z, args := f.result, f.arguments
	terms := make([]term, len(args))
	for i, x := range args {
		terms[i] = plus(x)
	}
	switch name := c.Predicate.Definition().Name; name {
	case "float_abs":
		t.require(always, atMost, minus(z))
		t.greatest(plus(z), []term{plus(args[0]), minus(args[0])})
	case "float_max", "array_float_maximum":
		t.greatest(plus(z), terms)
	case "float_min", "array_float_minimum":
		t.greatest(minus(z), negatedTerms(terms))
	case "array_float_element":
		for _, code := range c.Ints(1) {
			terms = append(terms, term{t.read(code), t.one})
		}
		t.pick(c.Var(0), terms, z)
	case "array_var_float_element":
		t.pick(c.Var(0), terms, z)
	case "float_times":
		t.multiply(args[0], args[1], z)
	case "float_div":
		t.require(always, unequal, plus(args[1]))
		t.multiply(z, args[1], args[0])
	case "float_pow":
		t.raise(args[0], args[1], z)
	default:
		t.addCurve(reals.Functions[name], args[0], z)
	}
}

func (t *translator) greatest(result term, terms []term) {
	var reached []model.Var
	for _, u := range terms {
		b := t.Integers.NewBool()
		t.require(always, atMost, u, result.neg())
		t.require(when(b), atMost, result, u.neg())
		reached = append(reached, b)
	}
	t.someOf(always, reached...)
	t.choices = append(t.choices, choice{result, terms})
}

func (t *translator) pick(index model.Var, terms []term, z model.Var) {
	t.Integers.Restrict(index, model.Range(1, int64(len(terms))))
	var options []term
	var mean []term // of constants, under the Booleans
	for i := range t.Integers.Domain(index).Values() {
		b, u := t.holds(equal, plus(index), t.number(whole(-i))), terms[i-1]
		if options = append(options, u); u.x == t.one {
			mean = append(mean, term{u.coef, b})
		} else {
			t.require(when(b), equal, u, minus(z))
		}
	}
	if len(mean) > 0 {
		t.require(always, equal, append(mean, minus(z))...)
	}
	t.choices = append(t.choices, choice{plus(z), options})
}

// multiply requires z = x · y.
func (t *translator) multiply(x, y, z model.Var) {
	for _, pair := range [][2]model.Var{{x, y}, {y, x}} {
		if k, ok := t.constantOf(pair[0]); ok {
			t.require(always, equal, term{literal{k, t.isRounded[pair[0]]}, pair[1]}, minus(z))
			return
		}
	}
	if x == y {
		t.addCurve(reals.Power(2), x, z)
	} else {
		t.System.Curves = append(t.System.Curves, reals.Curve{X: t.column(x), Y: t.column(y), Z: t.column(z)})
	}
}

// raise requires z = x^y. A negative x needs a whole y, and 0^0 = 1.
func (t *translator) raise(x, y, z model.Var) {
	if k, ok := t.constantOf(y); ok {
		exponent, _ := k.Float64()
		t.addCurve(reals.Power(exponent), x, z)
		return
	}
	base, size := x, z
	if lo, _ := t.declared(x); lo == nil || lo.Sign() <= 0 {
		base, size = t.powerOfSize(x, y, z)
	}
	logarithm, exponent := t.newFloat(nil), t.newFloat(nil)
	t.addCurve(reals.Functions["float_ln"], base, logarithm)
	t.multiply(y, logarithm, exponent)
	t.addCurve(reals.Functions["float_exp"], exponent, size)
}

// powerOfSize returns floats such that z = x^y if size = base^y, and base is positive.
func (t *translator) powerOfSize(x, y, z model.Var) (base, size model.Var) {
	base, size = t.newFloat(whole(0)), t.newFloat(whole(0))
	t.choices = append(t.choices, choice{plus(base), []term{plus(x), minus(x), plus(t.one)}})
	t.require(always, less, minus(base))
	positive, zero, even, odd := t.Integers.NewBool(), t.Integers.NewBool(), t.Integers.NewBool(), t.Integers.NewBool()
	t.someOf(always, positive, zero, even, odd)

	t.require(when(positive), equal, plus(x), minus(base))
	t.require(when(positive), equal, plus(z), minus(size))

	t.require(when(zero), equal, plus(x))
	t.require(when(zero), equal, plus(base), minus(t.one))
	t.require(when(zero), atMost, minus(y))
	t.require(when(zero), equal, plus(z), minus(t.holds(atMost, plus(y))))

	lo, hi := t.declared(y)
	half := t.Integers.NewInt(model.Range(multiple(lo, whole(2), floor, model.NoMin), multiple(hi, whole(2), ceiling, model.NoMax)))
	for parity, b := range []model.Var{even, odd} {
		t.require(when(b), equal, plus(x), plus(base))
		t.require(when(b), equal, minus(y), plus(half), plus(half), t.number(whole(int64(parity))))
		t.require(when(b), equal, minus(z), term{literal{Rat: whole(int64(1 - 2*parity))}, size})
	}
	return base, size
}
