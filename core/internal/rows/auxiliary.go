package rows

import (
	"slices"

	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/core/internal/engine"
)

// definition is an auxiliary Boolean p ⇔ Σ ramps ≤ bound. The ramps hold no
// auxiliary. A condition that is one bound needs none of this: it is a step.
type definition struct {
	p     engine.Lit
	ramps []engine.Ramp
	bound int64
	mass  int64
	hash  uint64
	// The rows of the definition are in the store only while a learned row needs them.
	enforced bool
	cuts     [2]engine.LearnedRowID
	needed   bool
}

// auxiliaries makes Booleans for conditions, reuses them by definition, and
// gives those that no learned row holds to new conditions.
type auxiliaries struct {
	all      []definition
	byVar    []int32 // by Var/2: 1 + an index in all, or 0
	byHash   map[uint64]int32
	free     []int32
	refused  int // conditions that went without since the last reclaim
	ramps    []engine.Ramp
	released []engine.Lit
}

func (a *auxiliaries) definitionOf(x engine.Var) *definition {
	if int(x>>1) >= len(a.byVar) || a.byVar[x>>1] == 0 {
		return nil
	}
	return &a.all[a.byVar[x>>1]-1]
}

// name returns the literal that is true when the tidy row r holds. It reports
// false if that would take more than limit auxiliaries.
func (a *auxiliaries) name(s *engine.Analysis, r *Row, limit int) (engine.Lit, bool) {
	switch {
	case r.Bound < 0:
		return engine.False, true
	case r.Excess() <= 0:
		return engine.True, true
	}
	ramps, bound, sign := r.AppendRamps(a.ramps[:0]), r.Bound, engine.Lit(0)
	a.ramps = ramps
	sortRamps(ramps)
	if ramps[0].Var.IsNeg() {
		for i := range ramps {
			ramps[i] = ramps[i].Opposite()
		}
		bound, sign = r.Mass-bound-1, 1
	}
	hash := hashOf(ramps, bound)
	if i, ok := a.byHash[hash]; ok {
		d := &a.all[i]
		return d.p ^ sign, d.bound == bound && slices.Equal(d.ramps, ramps)
	}
	if len(a.byHash) >= limit {
		a.refused++
		return engine.False, false
	}
	i := a.allocate(s)
	d := &a.all[i]
	d.ramps, d.bound, d.mass, d.hash = append(d.ramps[:0], ramps...), bound, r.Mass, hash
	a.byHash[hash] = i
	s.Counters.Auxiliaries++
	return d.p ^ sign, true
}

func hashOf(ramps []engine.Ramp, bound int64) uint64 {
	hash := uint64(bound)
	for _, r := range ramps {
		for _, word := range [...]int64{r.Coef, r.Low, r.High, int64(r.Var)} {
			hash = arith.Mix(hash, word)
		}
	}
	return hash
}

func (a *auxiliaries) allocate(s *engine.Analysis) int32 {
	if n := len(a.free); n > 0 {
		i := a.free[n-1]
		a.free = a.free[:n-1]
		return i
	}
	p := s.NewAuxiliary()
	for int(p>>1) >= len(a.byVar) {
		a.byVar = append(a.byVar, 0)
	}
	a.all = append(a.all, definition{p: p})
	a.byVar[p>>1] = int32(len(a.all))
	return int32(len(a.all) - 1)
}

// appendRow appends the ramps of the big-M row of p ⇒ Σ ≤ bound, or, if negated,
// of ¬p ⇒ Σ > bound, and returns its bound.
func (d *definition) appendRow(dst []engine.Ramp, negated bool) ([]engine.Ramp, int64) {
	condition := StepAt(engine.Var(d.p), 1)
	condition.Coef = d.mass - d.bound
	if !negated {
		return append(append(dst, d.ramps...), condition), d.mass
	}
	for _, r := range d.ramps {
		dst = append(dst, r.Opposite())
	}
	condition.Coef = d.bound + 1
	return append(dst, condition.Opposite()), d.mass
}

// decidedSince reports whether the bounds just before event t imply p, or ¬p if
// negated, and since when they do.
func (d *definition) decidedSince(s *engine.Analysis, negated bool, t engine.Time) (since Moment, decided bool) {
	need := d.mass - d.bound
	if negated {
		need = d.bound + 1
	}
	for t > 0 {
		sum, latest := int64(0), engine.Time(0)
		for _, r := range d.ramps {
			if !negated {
				r = r.Opposite()
			}
			if height := r.Height(s.MinAt(r.Var, t)); height > 0 {
				sum += r.Coef * height
				latest = max(latest, s.TimeOf(engine.AtLeast(r.Var, r.Low+height)))
			}
		}
		s.Spend(len(d.ramps))
		if sum < need {
			break
		}
		since, decided, t = MomentOf(latest)+1, true, latest
	}
	return since, decided
}

// enforce gives the store the definitions of the auxiliaries among ramps. Like any
// cut they run again after each backjump, which keeps the auxiliaries up to date.
func (a *auxiliaries) enforce(s *engine.Analysis, ramps []engine.Ramp) {
	for _, r := range ramps {
		d := a.definitionOf(r.Var)
		if d == nil || d.enforced {
			continue
		}
		d.enforced = true
		for i := range d.cuts {
			var bound int64
			a.ramps, bound = d.appendRow(a.ramps[:0], i == 1)
			d.cuts[i] = s.LearnRow(a.ramps, bound, engine.Definition)
		}
	}
}

// reclaim frees the open auxiliaries that no learned row holds. The store must
// sweep its cuts afterwards.
func (a *auxiliaries) reclaim(s *engine.Analysis) {
	if a.refused = 0; len(a.byHash) == 0 {
		return
	}
	for ramps := range s.LearnedRows() {
		for _, r := range ramps {
			if d := a.definitionOf(r.Var); d != nil {
				d.needed = true
			}
		}
	}
	a.released = a.released[:0]
	for i := range a.all {
		d := &a.all[i]
		if len(d.ramps) > 0 && !d.needed && s.IsOpen(d.p) {
			if d.enforced {
				s.DeleteRow(d.cuts[0])
				s.DeleteRow(d.cuts[1])
				a.released = append(a.released, d.p)
			}
			delete(a.byHash, d.hash)
			d.ramps, d.enforced, a.free = d.ramps[:0], false, append(a.free, int32(i))
			s.Counters.ReclaimedAuxiliaries++
		}
		d.needed = false
	}
	if len(a.released) > 0 {
		s.ForgetClausesOn(a.released)
	}
}

// witnessValue returns the value of an auxiliary in the store's witness.
func (a *auxiliaries) witnessValue(s *engine.Analysis, x engine.Var) (int64, bool) {
	d := a.definitionOf(x)
	if d == nil {
		return 0, false
	}
	slack := d.bound
	for _, r := range d.ramps {
		v, ok := s.WitnessValue(r.Var)
		if !ok {
			return 0, false
		}
		slack -= r.Coef * r.Height(v)
	}
	if slack < 0 {
		return 0, true
	}
	return 1, true
}
