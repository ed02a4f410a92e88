package rows

import (
	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/tracing"
	"example.com/portfolio/internal/proof/opb"
	"example.com/portfolio/internal/proof/trace"
)

// Derivation says where a row comes from: Scale times the row follows from the sum of the premises.
type Derivation struct {
	Premises []trace.Premise
	Scale    int64
}

// From returns the derivation of a row that a step states, which may be nil.
func From(step *trace.Step) Derivation {
	if step == nil {
		return Derivation{Scale: 1}
	}
	return Derivation{[]trace.Premise{{Weight: 1, Step: step}}, 1}
}

// pedigree is what a row knows of itself while a proof is being made. Sums and weakenings only add
// to its premises. Anything that rounds ends a step, which is then the only premise.
type pedigree struct {
	log *tracing.Log // or nil
	Derivation
	rounded bool // since the last step, by the Scale
	loading bool // the row has yet to get its conditions
	stated  bool // the only premise is the row as it is
}

// round notes that the row is about to be divided by k, or with 1, saturated.
func (r *Row) round(k int64) { r.Scale, r.rounded = k, true }

// noteTidy is called once the row has been divided by its common divisor.
func (r *Row) noteTidy(divisor int64) {
	r.Scale, r.stated = r.Scale*max(divisor, 1), false
	if r.rounded = r.rounded || divisor > 1 || r.Excess() <= 0; r.rounded && !r.loading {
		r.Step()
	}
}

// Step returns the step that states r, or nil if no proof is wanted.
func (r *Row) Step() *trace.Step {
	if r.log == nil {
		return nil
	}
	if !r.stated {
		step := &trace.Step{Row: opb.Row{Ramps: make([]opb.Ramp, len(r.Terms)), Bound: r.Bound}, Scale: r.Scale, Premises: r.Premises}
		for i := range r.Terms {
			step.Ramps[i] = r.log.Ramp(r.Terms[i].Ramp)
		}
		r.Derivation, r.rounded, r.stated = From(step), false, true
	}
	return r.Premises[0].Step
}

// Lasting returns a step that implies r, which holds at the root, for use at any later time.
func (r *Row) Lasting() *trace.Step {
	if r.log == nil {
		return nil
	}
	if len(r.Premises) == 1 && r.Premises[0].Weight == 1 && r.Premises[0].Ref != (trace.Ref{}) {
		return r.Premises[0].Step
	}
	r.Step().Lasting = true
	return r.Step()
}

// noteCombine is called before r becomes ours times itself plus theirs times other.
func (r *Row) noteCombine(ours int64, other *Row, theirs int64) {
	r.Premises = other.appendMultiples(r.appendMultiples(nil, ours), theirs)
}

func (r *Row) appendMultiples(dst []trace.Premise, factor int64) []trace.Premise {
	for _, p := range r.Premises {
		if arith.SatMul(p.Weight, factor) > MaxMass {
			r.Step()
			break
		}
	}
	for _, p := range r.Premises {
		dst = append(dst, trace.Premise{Weight: p.Weight * factor, Step: p.Step})
	}
	return dst
}

// Derived says where the row that is loaded next comes from, since that is no row of the store.
func (p *Pool) Derived(d Derivation) { p.derived = d }

// beginLoading gives r the premises of q. It returns the function to call once r is loaded.
func (p *Pool) beginLoading(r *Row, q *engine.Inequality) (end func()) {
	r.pedigree = pedigree{log: p.log, Derivation: p.derived, loading: true}
	if p.derived.Scale == 0 {
		r.Derivation = From(p.log.Source(q.Source))
	}
	p.derived = Derivation{}
	return func() {
		if r.loading = false; r.rounded || r.Scale > 1 || len(q.If) > 0 || len(r.Premises) == 0 {
			r.Step()
		}
	}
}
