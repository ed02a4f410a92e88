package llg

import (
	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/core/internal/engine"
)

// maxMass bounds the greatest sum of a row, so that no step of the arithmetic wraps.
const maxMass = 1 << 60

// term is a ramp, with its height at the moment that the analysis has reached.
type term struct {
	engine.Ramp
	next   int32 // 1 + the index of the next term on the same variable, or 0
	since  moment
	height int64
}

// row is Σ terms ≤ bound. Every term counts from 0, so the slack is the bound
// less the present sum. No two terms are equal or opposite.
type row struct {
	terms []term
	bound int64
	first []int32 // by Var/2: 1 + the index of the variable's first term, or 0

	// tidy computes these.
	mass     int64 // the greatest sum
	slack    int64
	greatest int64 // coefficient

	detached []term
}

func (r *row) reset() {
	r.unindex()
	r.terms, r.bound, r.mass = r.terms[:0], 0, 0
}

func (r *row) unindex() {
	for i := range r.terms {
		r.first[r.terms[i].Var>>1] = 0
	}
}

// firstOn returns the first term on either sign of x, or nil; see after.
func (r *row) firstOn(x engine.Var) *term {
	if int(x>>1) >= len(r.first) || r.first[x>>1] == 0 {
		return nil
	}
	return &r.terms[r.first[x>>1]-1]
}

// after returns the next term on the variable of t, or nil.
func (r *row) after(t *term) *term {
	if t.next == 0 {
		return nil
	}
	return &r.terms[t.next-1]
}

// add adds coef times the ramp of t. A term that cancels stays, with the
// coefficient 0, until tidy.
func (r *row) add(coef int64, t *term) {
	for u := r.firstOn(t.Var); u != nil; u = r.after(u) {
		switch {
		case u.Var == t.Var && u.Low == t.Low && u.High == t.High:
			if u.Coef == 0 {
				u.height, u.since = t.height, t.since
			}
			u.Coef += coef
			return
		case u.Var != t.Var && u.Low == -t.High && u.High == -t.Low:
			r.bound -= min(coef, u.Coef) * t.Width()
			if u.Coef -= coef; u.Coef < 0 {
				coef = -u.Coef
				u.Ramp, u.height, u.since = t.Ramp, t.height, t.since
				u.Coef = coef
			}
			return
		}
	}
	for int(t.Var>>1) >= len(r.first) {
		r.first = append(r.first, 0)
	}
	r.terms = append(r.terms, *t)
	u := &r.terms[len(r.terms)-1]
	u.Coef, u.next, r.first[t.Var>>1] = coef, r.first[t.Var>>1], int32(len(r.terms))
}

// coefficientOf returns the coefficient of the given ramp, or 0.
func (r *row) coefficientOf(ramp engine.Ramp) int64 {
	for u := r.firstOn(ramp.Var); u != nil; u = r.after(u) {
		if u.Var == ramp.Var && u.Low == ramp.Low && u.High == ramp.High {
			return u.Coef
		}
	}
	return 0
}

// combine makes r the sum of ours times r and theirs times other. It reports
// false, and changes nothing, if that might overflow.
func (r *row) combine(ours int64, other *row, theirs int64) bool {
	if arith.SatAdd(arith.SatMul(ours, r.mass), arith.SatMul(theirs, other.mass)) > maxMass {
		return false
	}
	if ours != 1 {
		for i := range r.terms {
			r.terms[i].Coef *= ours
		}
	}
	r.bound = ours*r.bound + theirs*other.bound
	for i := range other.terms {
		t := &other.terms[i]
		r.add(theirs*t.Coef, t)
	}
	r.tidy()
	return true
}

// tidy drops what has cancelled, divides by the common divisor, and measures the row.
func (r *row) tidy() {
	var mass, sum, greatest, divisor int64
	cancelled := false
	for i := range r.terms {
		t := &r.terms[i]
		mass += t.Coef * t.Width()
		sum += t.Coef * t.height
		greatest = max(greatest, t.Coef)
		cancelled = cancelled || t.Coef == 0
		if divisor != 1 {
			divisor = arith.GCD(t.Coef, divisor)
		}
	}
	if cancelled {
		r.dropCancelled()
	}
	if divisor > 1 {
		for i := range r.terms {
			r.terms[i].Coef /= divisor
		}
		mass, sum, greatest, r.bound = mass/divisor, sum/divisor, greatest/divisor, arith.FloorDiv(r.bound, divisor)
	}
	// Any other bound says the same as one of these, and might not fit a product.
	r.bound = max(-1, min(r.bound, mass))
	r.mass, r.slack, r.greatest = mass, r.bound-sum, greatest
}

func (r *row) dropCancelled() {
	r.unindex()
	kept := 0
	for i := range r.terms {
		if t := &r.terms[i]; t.Coef != 0 {
			t.next, r.first[t.Var>>1] = r.first[t.Var>>1], int32(kept+1)
			if kept != i {
				r.terms[kept] = *t
			}
			kept++
		}
	}
	r.terms = r.terms[:kept]
}

// excess is the most by which the row can be violated.
func (r *row) excess() int64 { return r.mass - r.bound }

// saturate lowers each coefficient that exceeds the excess. The row keeps its solutions.
func (r *row) saturate() {
	excess := r.excess()
	if excess <= 0 || r.greatest <= excess {
		return
	}
	for i := range r.terms {
		if t := &r.terms[i]; t.Coef > excess {
			r.bound -= (t.Coef - excess) * t.Width()
			t.Coef = excess
		}
	}
	r.tidy()
}

// divide is Chvátal–Gomory division by k around the present heights, so the slack is
// divided and rounded down. A term at its foot is rounded down, and one at its top up.
// For one in between, the remainder moves to a step at its bound.
func (r *row) divide(k int64) {
	r.bound, r.detached = arith.FloorDiv(r.slack, k), r.detached[:0]
	for i := range r.terms {
		t := &r.terms[i]
		remainder := t.Coef % k
		t.Coef /= k
		switch {
		case remainder == 0 || t.height == 0:
		case t.height == t.Width():
			t.Coef++
		default:
			step := stepAt(t.Var, t.Low+t.height)
			step.Coef = arith.CeilDiv(remainder*t.height, k)
			r.detached = append(r.detached, term{Ramp: step, since: t.since, height: 1})
			r.bound += step.Coef
		}
		r.bound += t.Coef * t.height
	}
	for i := range r.detached {
		r.add(r.detached[i].Coef, &r.detached[i])
	}
	r.tidy()
}

// stepAt returns the ramp [x ≥ v].
func stepAt(x engine.Var, v int64) engine.Ramp {
	return engine.Ramp{Coef: 1, Low: v - 1, High: v, Var: x}
}

// appendRamps appends the ramps of the terms.
func (r *row) appendRamps(dst []engine.Ramp) []engine.Ramp {
	for i := range r.terms {
		dst = append(dst, r.terms[i].Ramp)
	}
	return dst
}
