package draw

import (
	"math/rand/v2"

	"example.com/portfolio/internal/model"
)

// Unbounded returns a small model in which some variables have no domain. Most are fenced in by
// rows, cases or a quadratic, so that every solution lies in their boxes; the rest are left open.
func Unbounded(rng *rand.Rand) *Spec {
	d := &drawer{Spec: *Small(rng), rng: rng}
	var freed []model.Var
	for i, v := range d.Vars {
		x := model.Var(i)
		if !v.IsBool && v.Domain.Size() > 1 && model.Range(-1<<15, 1<<15).Includes(v.Domain) && len(freed) < 4 && d.chance(0.5) {
			d.Vars[x].Domain, d.Vars[x].Box = everything, v.Domain
			freed = append(freed, x)
		}
	}
	d.Search.Phases = nil // which would walk from one end of the range
	for i := 0; i < len(freed); i++ {
		if x := freed[i]; i+1 < len(freed) && d.chance(0.5) {
			i++
			pick(d, d.fenceByRows, d.fenceByEllipse)(x, freed[i])
		} else {
			pick(d, d.fenceByCases, d.fenceByCases, d.fenceByQuotient, d.openFar, d.openAbove)(x)
		}
	}
	return &d.Spec
}

var everything = model.Range(model.NoMin, model.NoMax)

func (d *drawer) box(x model.Var) (lo, hi int64) { return d.Vars[x].Box.Min(), d.Vars[x].Box.Max() }

func (d *drawer) implied(control model.Var, c Call) {
	c.Mode, c.Control = model.Implied, control
	d.add(c)
}

func (d *drawer) choice() (first, second model.Var) {
	first, second = d.newBool(1), d.newBool(0)
	d.add(NewCall("bool_xor", Vars(first), Vars(second)))
	return first, second
}

func (d *drawer) productOf(x, y model.Var) model.Var {
	z := d.declare(Variable{Domain: everything})
	d.add(NewCall("int_times", Vars(x), Vars(y), Vars(z)))
	return z
}

// fenceByRows puts two variables in a slanted square around their hidden values.
func (d *drawer) fenceByRows(x, y model.Var) {
	a, b, reach := d.between(1, 3), d.between(1, 3), d.between(1, 3)
	for _, normal := range [][]int64{{a, b}, {-a, -b}, {b, -a}, {-b, a}} {
		d.add(NewCall("int_lin_le", Ints(normal...), Vars(x, y), Ints(normal[0]*d.value(x)+normal[1]*d.value(y)+reach*max(a, b))))
	}
	d.boxAround(2*reach, x, y)
}

func (d *drawer) boxAround(reach int64, xs ...model.Var) {
	for _, x := range xs {
		d.Vars[x].Box = model.Range(d.value(x)-reach, d.value(x)+reach)
	}
}

// fenceByEllipse multiplies out a·u² + b·u·v + c·v² ≤ r, for the distances u and v from the hidden values.
func (d *drawer) fenceByEllipse(x, y model.Var) {
	a, b, c, p, q := d.between(1, 3), d.between(-1, 1), d.between(1, 3), d.value(x), d.value(y)
	xs := Vars(d.productOf(x, x), d.productOf(x, y), d.productOf(y, y), x, y)
	d.add(NewCall("int_lin_le", Ints(a, b, c, -2*a*p-b*q, -2*c*q-b*p), xs, Ints(d.between(0, 11)-a*p*p-b*p*q-c*q*q)))
	d.boxAround(3, x, y)
}

// fenceByCases gives x one part of its box or the other.
func (d *drawer) fenceByCases(x model.Var) {
	lo, hi := d.box(x)
	low, high := d.choice()
	middle := d.between(lo, hi)
	d.implied(low, NewCall("set_in", Vars(x), Arg{Set: model.Range(lo, middle)}))
	d.implied(high, NewCall("int_lt", Vars(d.constant(middle)), Vars(x)))
	d.implied(high, NewCall("int_le", Vars(x), Vars(d.constant(hi))))
	d.Vars[x].Box = model.Range(lo, hi)
}

// fenceByQuotient fixes the quotient of x by a divisor that has few values.
func (d *drawer) fenceByQuotient(x model.Var) {
	divisor := d.declare(Variable{Domain: model.SetOf(-3, 3)})
	d.add(NewCall("int_div", Vars(x), Vars(divisor), Vars(d.constant(d.value(x)/3))))
	v := d.value(x)
	d.Vars[x].Box = model.Union([]model.Interval{{Min: v - 4, Max: v + 4}, {Min: -v - 4, Max: 4 - v}})
}

// openFar lets x leave its box for values past any first clamp, of which no number in the model tells.
func (d *drawer) openFar(x model.Var) {
	const factor = 1 << 23
	lo, hi := d.box(x)
	near, far := d.choice()
	sign := pick[int64](d, 1, -1)
	y := d.declare(Variable{Domain: everything, Box: model.SetOf(factor)})
	d.implied(near, NewCall("set_in", Vars(x), Arg{Set: model.Range(lo, hi)}))
	d.implied(far, NewCall("int_le", Vars(d.constant(factor)), Vars(y)))
	d.implied(far, NewCall(pick(d, "int_lin_le", "int_lin_eq"), Ints(factor, -sign), Vars(y, x), Ints(0)))
	d.Vars[x].Box = model.Union([]model.Interval{{Min: lo, Max: hi}, {Min: sign * factor * factor, Max: sign * factor * factor}})
}

// openAbove leaves x its lower bound alone.
func (d *drawer) openAbove(x model.Var) {
	lo, hi := d.box(x)
	d.add(NewCall("int_le", Vars(d.constant(lo)), Vars(x)))
	d.Vars[x].Box = model.Union([]model.Interval{{Min: lo, Max: hi + 1}, {Min: 1 << 50, Max: 1 << 50}})
}
