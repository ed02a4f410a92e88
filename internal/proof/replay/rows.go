package replay

import (
	"slices"

	"example.com/portfolio/internal/proof/opb"
	"example.com/portfolio/internal/proof/trace"
	"example.com/portfolio/internal/proof/veripb"
)

// derivation is the proof of one record's row, under its negation.
type derivation struct {
	negation *row
	earlier  []*row
	// propagates says that the steps have conditions, which follow from that negation by propagation.
	propagates bool
}

func (r *replay) newLocal() veripb.Ref {
	r.locals++
	return veripb.Local(r.locals)
}

// refute proves a row by contradiction. Unless the channels refute its negation, the function must
// write the hints of a conflict, or report false.
func (r *replay) refute(name veripb.Ref, claim opb.Row, byCases bool, contradict func(negation *row) bool) bool {
	defer r.restore(r.save())
	negation := newRow(claim.Not(), constraint{ref: r.newLocal()})
	r.script.Open(negation.ref, claim)
	r.attachRow(negation)
	r.schedule(negation)
	proved := r.fails(channels)
	if !byCases {
		r.detach(&negation.constraint, 0) // or it would creep against its own premises
	}
	proved = proved || contradict(negation)
	r.detach(&negation.constraint, len(negation.Ramps))
	r.script.Close(name)
	return proved
}

// fails propagates, and writes the hints of the conflict if there is one.
func (r *replay) fails(last tier) bool {
	if r.propagate(last) {
		return false
	}
	r.hintConflict()
	return true
}

// proveSteps derives the last of the steps.
func (r *replay) proveSteps(name veripb.Ref, steps []trace.Step) bool {
	last := len(steps) - 1
	return r.refute(name, steps[last].Row, len(steps[last].Premises) == 0, func(negation *row) bool {
		d := &derivation{negation: negation}
		for _, s := range steps[:last] {
			derived := &row{constraint: constraint{ref: r.newLocal()}, Row: s.Row}
			if !r.refute(derived.ref, s.Row, len(s.Premises) == 0, func(negation *row) bool { return r.contradict(d, &s, negation) }) {
				return false
			}
			if d.earlier = append(d.earlier, derived); d.propagates && r.fails(spare) {
				return true
			}
		}
		return r.contradict(d, &steps[last], negation)
	})
}

func (r *replay) premise(d *derivation, ref trace.Ref) *row {
	switch ref.Kind {
	case trace.Negated:
		return d.negation
	case trace.Earlier:
		return d.earlier[ref.Index]
	case trace.Recorded:
		return r.recordedRow(ref.Index)
	}
	return r.given[ref]
}

// contradict refutes the negation of a step, by the cheapest means that will do.
func (r *replay) contradict(d *derivation, s *trace.Step, negation *row) bool {
	if len(s.Premises) == 0 {
		x, alone := r.mainVariable(negation.Ramps)
		return alone && r.failsInEachCase(x, negation.Ramps, channels) || r.fails(spare) || r.failsInEachCase(x, negation.Ramps, spare)
	}
	rows := []weighted{{s.Scale, negation}}
	for _, p := range s.Premises {
		rows = append(rows, weighted{p.Weight, r.premise(d, p.Ref)})
	}
	if r.sumFails(rows) {
		return true
	}
	d.propagates = true
	return r.fails(spare) || r.sumFails(rows)
}

// ownerOf returns the declared variable that a ramp is a function of.
func (r *replay) ownerOf(x opb.Var) opb.Var {
	if owner := r.Of(x).Owner; owner != opb.One {
		return owner
	}
	return x.Abs()
}

func (r *replay) isOpenRamp(ramp opb.Ramp) bool {
	if ramp.IsStep() {
		return r.isOpen(ramp.Top())
	}
	return r.min[ramp.Var] < -r.min[ramp.Var.Neg()]
}

// mainVariable returns the owner of the most open ramps, and whether it owns them all.
func (r *replay) mainVariable(ramps []opb.Ramp) (main opb.Var, alone bool) {
	counts := map[opb.Var]int{}
	for _, ramp := range ramps {
		if x := r.ownerOf(ramp.Var); r.isOpenRamp(ramp) {
			if counts[x]++; counts[x] > counts[main] || counts[x] == counts[main] && r.IsBool(main) {
				main = x
			}
		}
	}
	return main, len(counts) == 1
}

// pieces returns the lower bounds of x at which the steps that it owns change, in order, and one past its last value.
func (r *replay) pieces(x opb.Var, ramps []opb.Ramp) []int64 {
	lo, end := r.min[x], 1-r.min[x.Neg()]
	starts := []int64{end}
	for _, ramp := range ramps {
		switch v := r.Of(ramp.Var); {
		case r.ownerOf(ramp.Var) != x || !ramp.IsStep():
		case v.Owner == x:
			starts = append(starts, v.Value, v.Value+1)
		case ramp.Var == x:
			starts = append(starts, ramp.High)
		default:
			starts = append(starts, ramp.Top().Not().Min)
		}
	}
	slices.Sort(starts)
	return slices.DeleteFunc(slices.Compact(starts), func(v int64) bool { return v <= lo || v > end })
}

// failsInEachCase refutes the pieces of x one after another, and reports whether it got past the last.
func (r *replay) failsInEachCase(x opb.Var, ramps []opb.Ramp, last tier) bool {
	for _, start := range r.pieces(x, ramps) {
		past := &clause{atoms: []opb.Atom{{Var: x, Min: start}}}
		if !r.isOpen(past.atoms[0]) {
			continue
		}
		if past.ref = r.newLocal(); !r.proveClause(past.ref, past.atoms, last) {
			return false
		}
		if r.push(past.atoms[0], past); r.fails(last) {
			return true
		}
	}
	return false
}
