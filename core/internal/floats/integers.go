package floats

import (
	"fmt"
	"math"

	"example.com/portfolio/core/internal/floats/reals"
	"example.com/portfolio/internal/model"
)

// mostMagnitude is the limit on a scaled variable, and on a row.
const mostMagnitude = 1 << 60

// span returns the bounds of an integer variable of the target.
func (t *translator) span(x model.Var) reals.Interval {
	d := t.Integers.Domain(x)
	if len(d) == 0 {
		return reals.Point(1) // there is no solution, so any value will do
	}
	return reals.Integers(d.Min(), d.Max())
}

// newInt adds a variable that can take every value of x. If one of its bounds is too large,
// it notes an overflow.
func (t *translator) newInt(x reals.Interval) model.Var {
	end := func(v float64, none int64) int64 {
		if math.Abs(v) <= mostMagnitude {
			return int64(v)
		}
		t.overflowed = t.overflowed || !math.IsInf(v, 0)
		return none
	}
	lo, hi := end(math.Floor(x.Lo), model.NoMin), end(math.Ceil(x.Hi), model.NoMax)
	if t.overflowed {
		return t.one
	}
	return t.Integers.NewInt(model.Range(lo, hi))
}

// call adds a constraint to the target under a guard, unless there has been an overflow.
func (t *translator) call(g guard, name string, args ...model.Arg) {
	if t.overflowed {
		return
	}
	id, ok := t.predicates[name]
	if !ok {
		if id, ok = model.ByName(name); !ok {
			panic("floats: there is no predicate " + name)
		}
		t.predicates[name] = id
	}
	if err := t.Integers.Add(id, g.mode, g.control, args...); err != nil {
		panic(fmt.Sprintf("floats: %s: %v", name, err))
	}
}

// post adds a constraint whose arguments are single variables.
func (t *translator) post(name string, xs ...model.Var) {
	args := make([]model.Arg, len(xs))
	for i, x := range xs {
		args[i] = t.vars(x)
	}
	t.call(always, name, args...)
}

func (t *translator) vars(xs ...model.Var) model.Arg { return t.Integers.VarsArg(xs...) }
func (t *translator) ints(ns ...int64) model.Arg     { return t.Integers.IntsArg(ns...) }

// guard ties a constraint to a Boolean.
type guard struct {
	mode    model.Mode
	control model.Var
}

var always = guard{mode: model.Enforced}

func when(b model.Var) guard { return guard{model.Implied, b} }

// holding returns the half of g that asks for the constraint to hold.
func (g guard) holding() guard { return guard{min(g.mode, model.Implied), g.control} }

// someOf requires that one of the Booleans is true.
func (t *translator) someOf(g guard, bools ...model.Var) {
	t.call(g, "array_bool_or", t.vars(bools...))
}

// not returns the opposite of a Boolean.
func (t *translator) not(b model.Var) model.Var {
	opposite, ok := t.opposites[b]
	if !ok {
		opposite = t.Integers.NewBool()
		t.post("bool_not", b, opposite)
		t.opposites[b] = opposite
	}
	return opposite
}

// times returns x · y.
func (t *translator) times(x, y model.Var) model.Var {
	if x == t.one || y == t.one {
		return x + y - t.one
	}
	key := [2]model.Var{min(x, y), max(x, y)}
	z, ok := t.products[key]
	if !ok {
		z = t.newInt(t.span(x).Times(t.span(y)))
		if t.post("int_times", x, y, z); !t.overflowed {
			t.products[key] = z
		}
	}
	return z
}

// element returns xs[index], counted from 1.
func (t *translator) element(index model.Var, xs []model.Var) model.Var {
	hull, same := t.span(xs[0]), true
	var constants []int64
	for _, x := range xs {
		hull, same = hull.Hull(t.span(x)), same && x == xs[0]
		if d := t.Integers.Domain(x); d.Size() == 1 {
			constants = append(constants, d.Min())
		}
	}
	if same {
		return xs[0]
	}
	z := t.newInt(hull)
	if len(constants) == len(xs) {
		t.call(always, "array_int_element", t.vars(index), t.ints(constants...), t.vars(z))
	} else {
		t.call(always, "array_var_int_element", t.vars(index), t.vars(xs...), t.vars(z))
	}
	return z
}
