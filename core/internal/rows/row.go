package rows

import (
	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/core/internal/engine"
)

// MaxMass bounds the greatest sum of a row, so that no step of the arithmetic wraps.
const MaxMass = 1 << 60

// Term is a ramp, with its height at the moment that the analysis has reached.
type Term struct {
	engine.Ramp
	next    int32  // 1 + the index of the next term on the same variable, or 0
	Since   Moment // when it got to the height Reached
	Reached int64
}

// Row is Σ terms ≤ bound. Every term counts from 0, so the slack is the bound
// less the present sum. No two terms are equal or opposite.
type Row struct {
	Terms []Term
	Bound int64
	first []int32 // by Var/2: 1 + the index of the variable's first term, or 0

	// Tidy computes these.
	Mass     int64 // the greatest sum
	Slack    int64
	Greatest int64 // coefficient

	detached []Term
	pedigree
}

func (r *Row) reset() {
	r.unindex()
	r.Terms, r.Bound, r.Mass = r.Terms[:0], 0, 0
}

func (r *Row) unindex() {
	for i := range r.Terms {
		r.first[r.Terms[i].Var>>1] = 0
	}
}

// FirstOn returns the first term on either sign of x, or nil; see After.
func (r *Row) FirstOn(x engine.Var) *Term {
	if int(x>>1) >= len(r.first) || r.first[x>>1] == 0 {
		return nil
	}
	return &r.Terms[r.first[x>>1]-1]
}

// After returns the next term on the variable of t, or nil.
func (r *Row) After(t *Term) *Term {
	if t.next == 0 {
		return nil
	}
	return &r.Terms[t.next-1]
}

// Add adds coef times the ramp of t. A term that cancels stays, with the
// coefficient 0, until Tidy.
func (r *Row) Add(coef int64, t *Term) {
	for u := r.FirstOn(t.Var); u != nil; u = r.After(u) {
		switch {
		case u.Var == t.Var && u.Low == t.Low && u.High == t.High:
			if u.Coef == 0 {
				u.Reached, u.Since = t.Reached, t.Since
			}
			u.Coef += coef
			return
		case u.Var != t.Var && u.Low == -t.High && u.High == -t.Low:
			r.Bound -= min(coef, u.Coef) * t.Width()
			if u.Coef -= coef; u.Coef < 0 {
				coef = -u.Coef
				u.Ramp, u.Reached, u.Since = t.Ramp, t.Reached, t.Since
				u.Coef = coef
			}
			return
		}
	}
	for int(t.Var>>1) >= len(r.first) {
		r.first = append(r.first, 0)
	}
	r.Terms = append(r.Terms, *t)
	u := &r.Terms[len(r.Terms)-1]
	u.Coef, u.next, r.first[t.Var>>1] = coef, r.first[t.Var>>1], int32(len(r.Terms))
}

// CoefficientOf returns the coefficient of the given ramp, or 0.
func (r *Row) CoefficientOf(ramp engine.Ramp) int64 {
	for u := r.FirstOn(ramp.Var); u != nil; u = r.After(u) {
		if u.Var == ramp.Var && u.Low == ramp.Low && u.High == ramp.High {
			return u.Coef
		}
	}
	return 0
}

// Combine makes r the sum of ours times r and theirs times other. It reports
// false, and changes nothing, if that might overflow.
func (r *Row) Combine(ours int64, other *Row, theirs int64) bool {
	if arith.SatAdd(arith.SatMul(ours, r.Mass), arith.SatMul(theirs, other.Mass)) > MaxMass {
		return false
	}
	if r.log != nil {
		r.noteCombine(ours, other, theirs)
	}
	if ours != 1 {
		for i := range r.Terms {
			r.Terms[i].Coef *= ours
		}
	}
	r.Bound = ours*r.Bound + theirs*other.Bound
	for i := range other.Terms {
		t := &other.Terms[i]
		r.Add(theirs*t.Coef, t)
	}
	r.Tidy()
	return true
}

// Tidy drops what has cancelled, divides by the common divisor, and measures the row.
func (r *Row) Tidy() {
	var mass, sum, greatest, divisor int64
	cancelled := false
	for i := range r.Terms {
		t := &r.Terms[i]
		mass += t.Coef * t.Width()
		sum += t.Coef * t.Reached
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
		for i := range r.Terms {
			r.Terms[i].Coef /= divisor
		}
		mass, sum, greatest, r.Bound = mass/divisor, sum/divisor, greatest/divisor, arith.FloorDiv(r.Bound, divisor)
	}
	// Any other bound says the same as one of these, and might not fit a product.
	r.Bound = max(-1, min(r.Bound, mass))
	r.Mass, r.Slack, r.Greatest = mass, r.Bound-sum, greatest
	if r.log != nil {
		r.noteTidy(divisor)
	}
}

func (r *Row) dropCancelled() {
	r.unindex()
	kept := 0
	for i := range r.Terms {
		if t := &r.Terms[i]; t.Coef != 0 {
			t.next, r.first[t.Var>>1] = r.first[t.Var>>1], int32(kept+1)
			if kept != i {
				r.Terms[kept] = *t
			}
			kept++
		}
	}
	r.Terms = r.Terms[:kept]
}

// Excess is the most by which the row can be violated.
func (r *Row) Excess() int64 { return r.Mass - r.Bound }

// Saturate lowers each coefficient that exceeds the excess. The row keeps its solutions.
func (r *Row) Saturate() {
	excess := r.Excess()
	if excess <= 0 || r.Greatest <= excess {
		return
	}
	for i := range r.Terms {
		if t := &r.Terms[i]; t.Coef > excess {
			r.Bound -= (t.Coef - excess) * t.Width()
			t.Coef = excess
		}
	}
	r.round(1)
	r.Tidy()
}

// Divide is Chvátal–Gomory division by k around the present heights, so the slack is
// divided and rounded down. A term at its foot is rounded down, and one at its top up.
// For one in between, the remainder moves to a step at its bound.
func (r *Row) Divide(k int64) {
	r.Bound, r.detached = arith.FloorDiv(r.Slack, k), r.detached[:0]
	for i := range r.Terms {
		t := &r.Terms[i]
		remainder := t.Coef % k
		t.Coef /= k
		switch {
		case remainder == 0 || t.Reached == 0:
		case t.Reached == t.Width():
			t.Coef++
		default:
			step := StepAt(t.Var, t.Low+t.Reached)
			step.Coef = arith.CeilDiv(remainder*t.Reached, k)
			r.detached = append(r.detached, Term{Ramp: step, Since: t.Since, Reached: 1})
			r.Bound += step.Coef
		}
		r.Bound += t.Coef * t.Reached
	}
	for i := range r.detached {
		r.Add(r.detached[i].Coef, &r.detached[i])
	}
	r.round(k)
	r.Tidy()
}

// StepAt returns the ramp [x ≥ v].
func StepAt(x engine.Var, v int64) engine.Ramp {
	return engine.Ramp{Coef: 1, Low: v - 1, High: v, Var: x}
}

// AppendRamps appends the ramps of the terms.
func (r *Row) AppendRamps(dst []engine.Ramp) []engine.Ramp {
	for i := range r.Terms {
		dst = append(dst, r.Terms[i].Ramp)
	}
	return dst
}
