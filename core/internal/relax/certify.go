package relax

import (
	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/core/internal/rows"
	"example.com/portfolio/internal/proof/opb"
	"example.com/portfolio/internal/proof/trace"
)

// sides are the steps that prove the two sides of a row, while a proof is being made. One that
// the columns' bounds imply has none. A cut that comes with no derivation is not taken.
type sides struct{ lower, upper *trace.Step }

// premise appends the side of r that bounds weight · r from above.
func (r *exactRow) premise(dst []trace.Premise, weight int64) []trace.Premise {
	side := r.upper
	if weight < 0 {
		side = r.lower
	}
	if side == nil || weight == 0 {
		return dst
	}
	return append(dst, trace.Premise{Weight: arith.Abs(weight), Step: side})
}

// state returns the step that a collected sum holds by its derivation, and makes that its derivation.
func (x *linearProgram) state(u *sum) *trace.Step {
	step := &trace.Step{Row: opb.Row{Bound: u.bound}, Scale: u.Scale, Premises: u.Premises}
	for _, e := range u.entries {
		ramp := x.columns[e.column].Ramp
		if ramp.Coef = arith.Abs(e.coef); e.coef < 0 {
			ramp, step.Bound = ramp.Opposite(), step.Bound+ramp.Coef*ramp.Width()
		}
		step.Ramps = append(step.Ramps, x.log.Ramp(ramp))
	}
	u.Derivation = rows.From(step)
	return step
}

// stateCut is state for the sum that is being made a cut. It returns nil if that has no derivation.
func (c *cutter) stateCut() *trace.Step {
	if c.sum.Premises == nil {
		return nil
	}
	step := c.state(&c.sum)
	step.Lasting = true
	return step
}

// certifyRounding derives the cut that round has put in the sum. With the right side k·w + r, let Z be
// the sum of the distances with their coefficients divided by k: rounded up where that leaves more than r, and
// else down. If the cut is violated then Z > w, by division, and with that the equation cannot hold.
func (c *cutter) certifyRounding(k int64) {
	u, z := &c.sum, &c.split
	for len(z.coefs) < len(u.coefs) {
		z.coefs = append(z.coefs, 0)
	}
	rest := remainder(c.right, k)
	z.bound, z.Derivation = -arith.FloorDiv(c.right, k)-1, rows.From(trace.Negation)
	z.Scale = k - rest
	var premises []trace.Premise
	for _, m := range c.summed {
		if r := &c.rows[m.row]; r.lo == r.hi {
			premises = r.premise(premises, m.weight)
		}
	}
	for _, t := range c.terms {
		whole, part, sign := arith.FloorDiv(t.coef, k), remainder(t.coef, k), int64(t.sign)
		if part > rest {
			whole++
		}
		if !t.ofRow {
			z.addEntry(-sign*whole, t.index)
			z.bound -= sign * whole * t.from(c.columns[t.index].least, c.columns[t.index].most)
			continue
		}
		r := &c.rows[t.index]
		z.add(-sign*whole, r)
		if z.bound -= sign * whole * t.from(r.lo, r.hi); part > rest {
			z.Premises = r.premise(z.Premises, -sign*(k-part))
		} else {
			premises = r.premise(premises, -sign*part)
		}
	}
	z.collect()
	u.collect()
	u.Derivation = rows.Derivation{Premises: append(premises, trace.Premise{Weight: rest, Step: c.state(z)}), Scale: 1}
	c.stateCut()
	for _, e := range u.entries {
		u.addEntry(e.coef, e.column)
	}
}
