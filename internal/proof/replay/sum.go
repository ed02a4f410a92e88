package replay

import (
	"cmp"
	"math"
	"math/big"
	"slices"

	"example.com/portfolio/internal/proof/opb"
	"example.com/portfolio/internal/proof/veripb"
)

type weighted struct {
	weight int64
	*row
}

// total is an exact sum of rows: Σ terms ≤ bound.
type total struct {
	terms  []summand
	places map[opb.Atom]int
	bound  big.Int

	coef, factor, product big.Int
}

// summand is coef times an atom on a declared variable or, if the atom's Min is whole, times that variable.
type summand struct {
	opb.Atom
	coef big.Int
}

const whole = math.MinInt64

func (t *total) subtract(coef *big.Int, times int64) {
	if times != 0 {
		t.bound.Sub(&t.bound, t.product.Mul(coef, t.factor.SetInt64(times)))
	}
}

func (t *total) reset() {
	for i := range t.terms {
		delete(t.places, t.terms[i].Atom)
	}
	t.terms = t.terms[:0]
	t.bound.SetInt64(0)
}

func (t *total) add(w weighted) {
	weight := big.NewInt(w.weight)
	t.subtract(weight, -w.Bound)
	for _, ramp := range w.Ramps {
		coef, key := t.coef.Mul(weight, t.factor.SetInt64(ramp.Coef)), ramp.Top()
		if !ramp.IsStep() {
			key = opb.Atom{Var: ramp.Var.Abs(), Min: whole}
			t.subtract(coef, -ramp.Low)
		} else if key.Var.IsNeg() {
			key = key.Not()
			t.subtract(coef, 1)
		}
		i, known := t.places[key]
		if !known {
			i, t.places[key] = len(t.terms), len(t.terms)
			t.terms = slices.Grow(t.terms, 1)[:i+1]
			t.terms[i].Atom = key
			t.terms[i].coef.SetInt64(0)
		}
		if sum := &t.terms[i].coef; ramp.Var.IsNeg() {
			sum.Sub(sum, coef)
		} else {
			sum.Add(sum, coef)
		}
	}
}

// rampOf returns the ramp that a summand rises with, counted from the present bounds, and what
// the summand's coefficient multiplies at its foot. Its Coef is of use only if that fits 64 bits.
func (r *replay) rampOf(s *summand) (ramp opb.Ramp, foot int64) {
	x, rises, coef := s.Var, s.coef.Sign() > 0, s.coef.Int64()
	switch {
	case s.Min == whole && rises:
		return opb.Ramp{Coef: coef, Low: r.min[x], High: max(-r.min[x.Neg()], r.min[x]+2), Var: x}, r.min[x]
	case s.Min == whole:
		return opb.Ramp{Coef: -coef, Low: r.min[x.Neg()], High: max(-r.min[x], r.min[x.Neg()]+2), Var: x.Neg()}, -r.min[x.Neg()]
	case rises:
		return s.Step(coef), height(s.Step(1), r.min[x])
	}
	return s.Not().Step(-coef), 1 - height(s.Not().Step(1), r.min[x.Neg()])
}

// sumFails writes the hints by which a sum of rows cannot hold within the present bounds, if that is so.
func (r *replay) sumFails(rows []weighted) bool {
	t := &r.total
	t.reset()
	for _, w := range rows {
		t.add(w)
	}
	var open []opb.Ramp
	for i := range t.terms {
		if s := &t.terms[i]; s.coef.Sign() != 0 {
			ramp, foot := r.rampOf(s)
			if t.subtract(&s.coef, foot); s.coef.BitLen() <= 62 && r.isOpenRamp(ramp) {
				open = append(open, ramp)
			}
		}
	}
	if t.bound.Sign() >= 0 {
		if !t.bound.IsInt64() {
			return false
		}
		floors, ok := r.proveFloors(open, t.bound.Int64())
		if !ok {
			return false
		}
		for _, floor := range floors {
			rows = append(rows, weighted{1, floor})
			t.add(weighted{1, floor})
		}
	}
	for _, w := range rows {
		r.add(w.weight, r.needRow(w.row))
	}
	for i := range t.terms {
		switch s := &t.terms[i]; {
		case s.coef.Sign() == 0:
		case s.Min == whole:
			ramp, _ := r.rampOf(s)
			wide, narrow := t.coef.QuoRem(t.coef.Abs(&s.coef), t.factor.SetInt64(veripb.WideUnit), &t.product)
			for _, weight := range [2]int64{-wide.Int64(), narrow.Int64()} {
				if weight != 0 {
					r.useBound(weight, ramp.Var, r.vars[ramp.Var].last)
				}
			}
		default:
			if ramp, _ := r.rampOf(s); r.holds(ramp.Top()) {
				r.useLiteral(ramp.Top())
			}
		}
	}
	r.endLink()
	r.hintChain()
	return true
}

// proveFloors proves rows that say how much the ramps of one variable are worth together, since
// they cannot all be at their feet. It reports false if such rows do not add up to more than slack.
func (r *replay) proveFloors(ramps []opb.Ramp, slack int64) (floors []*row, ok bool) {
	slices.SortStableFunc(ramps, func(p, q opb.Ramp) int { return cmp.Compare(r.ownerOf(p.Var), r.ownerOf(q.Var)) })
	var belows []opb.Row
	for len(ramps) > 0 {
		n, x := 1, r.ownerOf(ramps[0].Var)
		for n < len(ramps) && r.ownerOf(ramps[n].Var) == x {
			n++
		}
		if n > 1 {
			belows = append(belows, opb.Row{Ramps: ramps[:n], Bound: r.leastSum(x, ramps[:n]) - 1})
		}
		ramps = ramps[n:]
	}
	slices.SortStableFunc(belows, func(p, q opb.Row) int { return cmp.Compare(q.Bound, p.Bound) })
	n := 0
	for ; n < len(belows) && slack >= 0; n++ {
		slack -= belows[n].Bound + 1
	}
	if slack >= 0 {
		return nil, false
	}
	for _, below := range belows[:n] {
		floor := &row{constraint: constraint{ref: r.newLocal()}, Row: below.Not()}
		if !r.refute(floor.ref, floor.Row, true, func(*row) bool { return r.failsInEachCase(r.ownerOf(below.Ramps[0].Var), below.Ramps, channels) }) {
			r.abort(errUnproved)
		}
		floors = append(floors, floor)
	}
	return floors, true
}

// leastSum returns the least that some ramps, which x owns, add up to over the values that it has left.
func (r *replay) leastSum(x opb.Var, ramps []opb.Ramp) int64 {
	least, start := int64(math.MaxInt64), r.min[x]
	for _, end := range r.pieces(x, ramps) {
		if first := r.nextValue(x, start); first < end {
			least = min(least, r.sumAt(x, first, ramps), r.sumAt(x, -r.nextValue(x.Neg(), 1-end), ramps))
		}
		start = end
	}
	return least
}

// nextValue returns the first value of the signed x from v on, which is within its bounds.
func (r *replay) nextValue(x opb.Var, v int64) int64 {
	sign, domain := 1-2*int64(x&1), r.Of(x).Domain
	for ; ; v++ {
		rest := domain.From(sign * v)
		if rest.Min() > sign*v && x.IsNeg() {
			v = -domain[len(domain)-len(rest)-1].Max
		} else if rest.Min() > sign*v {
			v = rest.Min()
		}
		if e, named := r.literals[opb.Atom{Var: x.Abs(), Min: sign * v}]; !named || !r.holds(e.Not()) {
			return v
		}
	}
}

func (r *replay) sumAt(x opb.Var, v int64, ramps []opb.Ramp) (sum int64) {
	for _, ramp := range ramps {
		value := v
		if ramp.Var.Abs() != x {
			if value = 0; r.Of(ramp.Var).Value == v {
				value = 1
			}
		}
		if ramp.Var.IsNeg() {
			value = -value
		}
		sum += ramp.Coef * height(ramp, value)
	}
	return sum
}
