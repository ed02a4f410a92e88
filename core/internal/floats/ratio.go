package floats

import (
	"math"
	"math/big"
	"slices"

	"example.com/portfolio/core/internal/floats/reals"
	"example.com/portfolio/internal/model"
)

// ratio is scale · num / den: a float that is a function of integers. den is positive.
//
// Each operation on ratios adds the integer constraints that define its result. One that
// would overflow sets translator.overflowed, and its result means nothing.
type ratio struct {
	scale    *big.Rat
	num, den model.Var
}

func (t *translator) constant(r *big.Rat) ratio { return ratio{r, t.one, t.one} }

func (t *translator) integer(x model.Var) ratio {
	if d := t.Integers.Domain(x); d.Size() == 1 {
		return t.constant(whole(d.Min()))
	}
	return ratio{whole(1), x, t.one}
}

func (r ratio) scaled(by *big.Rat) ratio { return ratio{product(r.scale, by), r.num, r.den} }
func (r ratio) neg() ratio               { return ratio{negated(r.scale), r.num, r.den} }

// at returns the value in a solution of the integer model.
func (r ratio) at(values []int64) *big.Rat {
	return product(r.scale, big.NewRat(values[r.num], values[r.den]))
}

// overCommon rewrites the terms of a sum so that they have one denominator.
func (t *translator) overCommon(terms []ratio) (common []ratio, den model.Var) {
	var dens []model.Var
	groups := map[model.Var][]ratio{}
	for _, r := range terms {
		if r.scale.Sign() == 0 {
			continue
		}
		if groups[r.den] == nil {
			dens = append(dens, r.den)
		}
		groups[r.den] = append(groups[r.den], r)
	}
	den = t.one
	for i, next := range dens {
		if i == 0 {
			common, den = groups[next], next
			continue
		}
		a, b, both := t.sumOver(common, den), t.sumOver(groups[next], next), t.times(den, next)
		common, den = []ratio{{a.scale, t.times(a.num, next), both}, {b.scale, t.times(b.num, den), both}}, both
	}
	return common, den
}

func (t *translator) sum(terms ...ratio) ratio { return t.sumOver(t.overCommon(terms)) }

// sumOver adds terms that all have the given denominator.
func (t *translator) sumOver(terms []ratio, den model.Var) ratio {
	if len(terms) == 1 {
		return terms[0]
	}
	scales, xs, offset := t.collect(terms)
	if len(xs) == 0 {
		return ratio{offset, t.one, den}
	}
	unit := commonUnit(append(scales, offset))
	coefs, reach := t.inUnits(append(scales, offset), append(xs, t.one), unit)
	sum := t.newInt(reach)
	if t.overflowed {
		return t.constant(offset)
	}
	constant := coefs[len(xs)]
	coefs[len(xs)] = -1
	t.call(always, "int_lin_eq", t.ints(coefs...), t.vars(append(xs, sum)...), t.ints(-constant))
	return ratio{unit, sum, den}
}

// collect adds up the scales of each numerator, and those of the constant.
func (t *translator) collect(terms []ratio) (scales []*big.Rat, xs []model.Var, offset *big.Rat) {
	offset = new(big.Rat)
	places := make(map[model.Var]int, len(terms))
	for _, r := range terms {
		if i, seen := places[r.num]; seen {
			scales[i] = new(big.Rat).Add(scales[i], r.scale)
		} else if r.num == t.one {
			offset.Add(offset, r.scale)
		} else {
			places[r.num], scales, xs = len(xs), append(scales, r.scale), append(xs, r.num)
		}
	}
	return scales, xs, offset
}

// inUnits returns the scales as multiples of a unit, and the bounds of the sum of their terms.
func (t *translator) inUnits(scales []*big.Rat, xs []model.Var, unit *big.Rat) (coefs []int64, reach reals.Interval) {
	// A variable without bounds must be left room to take large values.
	const unboundedSize = 1 << 24
	mass := 0.0
	for i, scale := range scales {
		if t.overflowed = t.overflowed || unit == nil; t.overflowed {
			break
		}
		coef, span := quotient(scale, unit), t.span(xs[i])
		size := max(span.Magnitude(), 1)
		if !span.IsFinite() {
			size = unboundedSize
		}
		mass += float64(reals.Around(coef).Magnitude() * size)
		t.overflowed = mass > mostMagnitude
		coefs, reach = append(coefs, coef.Num().Int64()), reach.Plus(reals.Around(coef).Times(span))
	}
	return coefs, reach
}

// compareRatios relates a sum to 0.
func (t *translator) compareRatios(g guard, terms []ratio, op operator) {
	common, _ := t.overCommon(terms)
	scales, xs, offset := t.collect(common)
	unit := commonUnit(scales)
	coefs, reach := t.inUnits(scales, xs, unit)
	if t.overflowed {
		return
	}
	exact := quotient(negated(offset), unit)
	bound := floor(exact)
	if op == less {
		bound.Sub(ceiling(exact), big.NewInt(1))
	}
	if op >= equal && !exact.IsInt() {
		coefs, xs, bound = nil, nil, big.NewInt(1) // they are never equal
	}
	if bound.CmpAbs(big.NewInt(2*mostMagnitude)) > 0 {
		t.overflowed = !reach.IsFinite()
		bound.SetInt64(int64(bound.Sign()) * 2 * mostMagnitude)
	}
	name := [...]string{atMost: "int_lin_le", less: "int_lin_le", equal: "int_lin_eq", unequal: "int_lin_ne"}[op]
	t.call(g, name, t.ints(coefs...), t.vars(xs...), t.ints(bound.Int64()))
}

func (t *translator) product(a, b ratio) ratio {
	return ratio{product(a.scale, b.scale), t.times(a.num, b.num), t.times(a.den, b.den)}
}

// inverse returns 1/a, and requires that a is not 0.
func (t *translator) inverse(a ratio) ratio {
	if a.scale.Sign() == 0 {
		t.someOf(always)
		return a
	}
	if t.overflowed {
		return a
	}
	t.Integers.Restrict(a.num, model.Range(0, 0).Complement())
	scale := new(big.Rat).Inv(a.scale)
	if t.span(a.num).Lo > 0 {
		return ratio{scale, a.den, a.num}
	}
	size, sign := t.newInt(t.span(a.num).Abs()), t.Integers.NewInt(model.SetOf(-1, 1))
	t.post("int_abs", a.num, size)
	t.post("int_times", sign, size, a.num)
	return ratio{scale, t.times(sign, a.den), size}
}

func (t *translator) abs(a ratio) ratio {
	size := a.num
	if t.span(a.num).Lo < 0 {
		size = t.newInt(t.span(a.num).Abs())
		t.post("int_abs", a.num, size)
	}
	return ratio{new(big.Rat).Abs(a.scale), size, a.den}
}

func (t *translator) power(a ratio, exponent int64) ratio {
	if exponent < 0 {
		a, exponent = t.inverse(a), -exponent
	}
	result := t.constant(whole(1))
	for range exponent {
		result = t.product(result, a)
	}
	return result
}

// numerators returns the numerators that the ratios have under one positive scale.
func (t *translator) numerators(rs []ratio) (nums []model.Var, unit *big.Rat) {
	scales := make([]*big.Rat, len(rs))
	for i, r := range rs {
		scales[i] = r.scale
	}
	unit = commonUnit(scales)
	for _, r := range rs {
		coefs, reach := t.inUnits([]*big.Rat{r.scale}, []model.Var{r.num}, unit)
		switch {
		case t.overflowed:
			return slices.Repeat([]model.Var{t.one}, len(rs)), whole(1)
		case r.num == t.one:
			r.num = t.Integers.Constant(coefs[0])
		case coefs[0] != 1:
			multiple := t.newInt(reach)
			t.call(always, "int_lin_eq", t.ints(coefs[0], -1), t.vars(r.num, multiple), t.ints(0))
			r.num = multiple
		}
		nums = append(nums, r.num)
	}
	return nums, unit
}

// choose returns rs[index], counted from 1. There is at least one.
func (t *translator) choose(index model.Var, rs []ratio) ratio {
	nums, unit := t.numerators(rs)
	dens := make([]model.Var, len(rs))
	for i, r := range rs {
		dens[i] = r.den
	}
	return ratio{unit, t.element(index, nums), t.element(index, dens)}
}

// maximum takes at least one ratio.
func (t *translator) maximum(rs []ratio) ratio {
	if !slices.ContainsFunc(rs, func(r ratio) bool { return r.den != rs[0].den }) {
		nums, unit := t.numerators(rs)
		reach := t.span(nums[0])
		for _, x := range nums {
			reach = reals.Interval{Lo: max(reach.Lo, t.span(x).Lo), Hi: max(reach.Hi, t.span(x).Hi)}
		}
		most := t.newInt(reach)
		t.call(always, "array_int_maximum", t.vars(most), t.vars(nums...))
		return ratio{unit, most, rs[0].den}
	}
	a, b := t.maximum(rs[:len(rs)/2]), t.maximum(rs[len(rs)/2:])
	second, index := t.Integers.NewBool(), t.newInt(reals.Integers(1, 2))
	t.compareRatios(guard{model.Reified, second}, []ratio{a, b.neg()}, less)
	t.call(guard{model.Reified, second}, "int_eq", t.vars(index), t.vars(t.Integers.Constant(2)))
	return t.choose(index, []ratio{a, b})
}

// rank returns an integer that rises with r, and with the unit it gives r rounded down.
// Two fractions with denominators up to d differ by 1/d² or more, so ⌊d² · r⌋ tells them apart.
func (t *translator) rank(r ratio) (rank model.Var, unit *big.Rat) {
	nums, unit := t.numerators([]ratio{r})
	if r.den == t.one {
		return nums[0], unit
	}
	most := t.span(r.den).Hi
	if t.overflowed = t.overflowed || most > math.MaxInt32/2; t.overflowed {
		return t.one, unit
	}
	fineness := whole(int64(most) * int64(most))
	rank = t.newInt(t.span(nums[0]).Hull(reals.Point(0)).Times(reals.Around(fineness)))
	excess := []ratio{t.integer(nums[0]).scaled(fineness), t.integer(t.times(rank, r.den)).neg()}
	t.compareRatios(always, []ratio{excess[0].neg(), excess[1].neg()}, atMost)
	t.compareRatios(always, append(excess, t.integer(r.den).neg()), less)
	return rank, quotient(unit, fineness)
}
