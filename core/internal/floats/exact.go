package floats

import (
	"math/big"
	"slices"
	"sync"

	"example.com/portfolio/internal/model"
)

// function describes a builtin that gives one of its floats a value.
type function struct {
	result    model.Var
	arguments []model.Var
}

// functionOf reports false for the builtins that only compare, or whose result is an integer.
func (t *translator) functionOf(c model.Constraint) (function, bool) {
	switch name, floats := c.Predicate.Definition().Name, t.floatsOf(c); {
	case isComparison(c), name == "float_in", name == "float_dom", roundings[name]:
		return function{}, false
	case name == "array_float_maximum", name == "array_float_minimum":
		return function{floats[0], floats[1:]}, true
	default:
		return function{floats[len(floats)-1], floats[:len(floats)-1]}, true
	}
}

var roundings = map[string]bool{"float_floor": true, "float_ceil": true, "float_round": true}

func (t *translator) floatsOf(c model.Constraint) (floats []model.Var) {
	for i, param := range c.Predicate.Definition().Params {
		if param.HoldsVars() && param.HoldsFloats() {
			floats = append(floats, c.Vars(i)...)
		}
	}
	return floats
}

// spread hands a property on from floats to those that they determine. Whenever a constraint
// has just one float that is not known, it asks derive to make that known.
func (t *translator) spread(known func(model.Var) bool, derive func(i int, x model.Var) bool) {
	unknown, users := make([][]model.Var, len(t.calls)), map[model.Var][]int{}
	left := make([]int, len(t.calls))
	var ready []int
	for i, c := range t.calls {
		if c.Mode != model.Enforced {
			continue
		}
		floats := slices.DeleteFunc(t.floatsOf(c), known)
		slices.Sort(floats)
		unknown[i] = slices.Compact(floats)
		for _, x := range unknown[i] {
			users[x] = append(users[x], i)
		}
		if left[i] = len(unknown[i]); left[i] == 1 {
			ready = append(ready, i)
		}
	}
	for ; len(ready) > 0 && t.ctx.Err() == nil; ready = ready[1:] {
		i := ready[0]
		if left[i] != 1 {
			continue
		}
		x := unknown[i][slices.IndexFunc(unknown[i], func(x model.Var) bool { return !known(x) })]
		if !derive(i, x) {
			continue
		}
		for _, user := range users[x] {
			if left[user]--; left[user] == 1 {
				ready = append(ready, user)
			}
		}
	}
}

// findExact gives a ratio to each float that is a rational function of integers, unless that
// overflows. It returns which constraints it has used up as definitions.
func (t *translator) findExact() (used []bool) {
	used = make([]bool, len(t.calls))
	for _, x := range t.floats {
		if d := t.Source.Domain(x); d.Size() == 1 {
			if l := t.read(d.Min()); !l.isRounded || !t.isComputed[x] {
				t.exact[x], t.isRounded[x] = t.constant(l.Rat), l.isRounded
			}
		} else if ends := rangeEnds(d); arePoints(ends) {
			t.attempt(x, func() (ratio, bool) { return t.oneOf(ends), true })
		}
	}
	define := func(i int, x model.Var) bool {
		if used[i] = t.attempt(x, func() (ratio, bool) { return t.solveFor(t.calls[i], x) }); used[i] {
			t.confine(x)
		}
		return used[i]
	}
	// Each round reads all the constraints, so a long chain of cases is left continuous.
	const mostRounds = 16
	clauses := sync.OnceValue(func() map[model.Var][]clause { return clausesOf(t.Source) })
	t.spread(t.isExact, define)
	for round := 0; round < mostRounds && t.defineByCases(clauses); round++ {
		t.spread(t.isExact, define)
	}
	return used
}

func (t *translator) isExact(x model.Var) bool {
	_, ok := t.exact[x]
	return ok || !t.isFloat(x)
}

// ratioOf takes an integer, or an exact float.
func (t *translator) ratioOf(x model.Var) ratio {
	if r, ok := t.exact[x]; ok {
		return r
	}
	return t.integer(x)
}

// fits runs a translation to integers, and reports whether it did not overflow.
func (t *translator) fits(translate func()) bool {
	defer func() { t.overflowed = false }()
	translate()
	return !t.overflowed
}

func (t *translator) attempt(x model.Var, define func() (ratio, bool)) (ok bool) {
	var r ratio
	if ok = t.fits(func() { r, ok = define() }) && ok; ok {
		t.exact[x] = r
	}
	return ok
}

// confine requires an exact float to lie in its declared domain.
func (t *translator) confine(x model.Var) {
	d := t.Source.Domain(x)
	if len(d) > 1 {
		t.later = append(t.later, func() { t.member(always, x, rangeEnds(d)) })
		return
	}
	r := t.exact[x]
	lo, hi := readBounds(d[0])
	if r.den == t.one && r.num != t.one && r.scale.Sign() != 0 {
		if r.scale.Sign() < 0 {
			lo, hi = hi, lo
		}
		t.Integers.Restrict(r.num, model.Range(multiple(lo, r.scale, ceiling, model.NoMin), multiple(hi, r.scale, floor, model.NoMax)))
		return
	}
	t.later = append(t.later, func() { t.between(always, x, lo, hi) })
}

// multiple returns bound / unit, rounded. It is none if there is no bound, and stops at ±2^63.
func multiple(bound, unit *big.Rat, round func(*big.Rat) *big.Int, none int64) int64 {
	if bound == nil {
		return none
	}
	switch n := round(quotient(bound, unit)); {
	case n.IsInt64():
		return n.Int64()
	case n.Sign() < 0:
		return model.NoMin
	}
	return model.NoMax
}

func rangeEnds(d model.Set) (ends []int64) {
	for _, r := range d {
		ends = append(ends, r.Min, r.Max)
	}
	return ends
}

func arePoints(ends []int64) bool {
	for r := range slices.Chunk(ends, 2) {
		if r[0] != r[1] {
			return false
		}
	}
	return len(ends) > 0
}

// oneOf returns a new ratio that takes any of the points.
func (t *translator) oneOf(ends []int64) ratio {
	var points []ratio
	for r := range slices.Chunk(ends, 2) {
		points = append(points, t.constant(t.read(r[0]).Rat))
	}
	return t.choose(t.Integers.NewInt(model.Range(1, int64(len(points)))), points)
}

// solveFor returns the value that c gives to x, if it gives one. Its other floats are exact.
func (t *translator) solveFor(c model.Constraint, x model.Var) (ratio, bool) {
	if isComparison(c) {
		rel := t.relationOf(c)
		own, others := rel.without(x)
		if rel.op != equal || own.Sign() == 0 {
			return ratio{}, false
		}
		return t.sum(t.ratios(others)...).scaled(negated(new(big.Rat).Inv(own))), true
	}
	if c.Predicate.Definition().Name == "float_dom" && arePoints(c.RangeEnds()) {
		return t.oneOf(c.RangeEnds()), true
	}
	if f, ok := t.functionOf(c); ok && f.result == x && !slices.Contains(f.arguments, x) {
		return t.evaluate(c, f)
	}
	return ratio{}, false
}

// mostExponent bounds the powers that are written as products.
const mostExponent = 64

// evaluate returns the result of a function of exact floats, if it is a rational function.
func (t *translator) evaluate(c model.Constraint, f function) (ratio, bool) {
	args := make([]ratio, len(f.arguments))
	for i, x := range f.arguments {
		args[i] = t.exact[x]
	}
	switch name := c.Predicate.Definition().Name; name {
	case "float_times":
		return t.product(args[0], args[1]), true
	case "float_div":
		return t.product(args[0], t.inverse(args[1])), true
	case "float_abs":
		return t.abs(args[0]), true
	case "float_pow":
		if k, ok := t.constantOf(f.arguments[1]); ok && k.IsInt() && k.Num().CmpAbs(big.NewInt(mostExponent)) <= 0 {
			return t.power(args[0], k.Num().Int64()), true
		}
	case "float_max", "array_float_maximum":
		if len(args) > 0 {
			return t.maximum(args), true
		}
	case "float_min", "array_float_minimum":
		for i := range args {
			args[i] = args[i].neg()
		}
		if len(args) > 0 {
			return t.maximum(args).neg(), true
		}
	case "array_float_element", "array_var_float_element":
		if name == "array_float_element" {
			for _, code := range c.Ints(1) {
				args = append(args, t.constant(t.read(code).Rat))
			}
		}
		if t.Integers.Restrict(c.Var(0), model.Range(1, int64(len(args)))); len(args) > 0 {
			return t.choose(c.Var(0), args), true
		}
	}
	return ratio{}, false
}

func (t *translator) constantOf(x model.Var) (*big.Rat, bool) {
	r, ok := t.exact[x]
	return r.scale, ok && r.num == t.one && r.den == t.one
}
