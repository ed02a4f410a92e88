package engine

// longLadder is the number of rungs past which channelling is not written as a sum.
const longLadder = 256

// ExplainChannelling is ExplainLinear for event t, if it passed between an integer
// x and its value literals pₖ. The rows come from Σ pₖ = 1 and Σ k·pₖ = x, in forms
// that also hold when only some values have a literal.
func (s *Analysis) ExplainChannelling(dst *Inequality, t Time) bool {
	e := &s.trail[t]
	x, cause := e.Var, e.Reason.Cause()
	switch cause {
	case ByBound:
		x = Var(e.Reason.source()).Neg()
	case ByFixing:
		x, _ = s.ValueOf(Lit(e.Var))
	case ByValue, ByHoles:
	default:
		return false
	}
	lo, hi := s.RootMin(x), s.RootMax(x)
	if len(s.ladderOf(x).rungs) > longLadder || hi-lo > 1<<40 {
		return false
	}
	dst.Reset()
	switch {
	case cause == ByFixing: // Σ pₖ ≥ 1
		dst.Bound = -1
		if !s.addValues(dst, x, lo, hi, -1, 0) {
			v := s.Min(x)
			dst.Reset()
			dst.When(AtLeast(x, v), AtMost(x, v))
			dst.Bound = -1
			dst.AddBool(-1, Lit(e.Var))
		}
	case cause == ByHoles: // x + Σ (new − k)·pₖ ≥ new, over the values below new
		if !s.addValues(dst, x, lo, e.Min-1, lo-e.Min, 1) {
			dst.Reset()
			dst.When(AtLeast(x, e.Old))
			s.addValues(dst, x, e.Old, e.Min-1, e.Old-e.Min, 1)
		}
		dst.Add(-1, x)
		dst.Bound -= e.Min
	case cause == ByBound && s.hasValueAt(x, t): // Σ pₖ ≤ 1
		dst.Bound = 1
		s.addValues(dst, x, lo, hi, 1, 0)
	default: // x ≥ lo + Σ (k − lo)·pₖ
		dst.Bound = -lo
		dst.Add(-1, x)
		s.addValues(dst, x, lo, hi, 0, 1)
	}
	s.Spend(len(dst.Terms) + 2)
	s.CheckInequality(dst)
	return true
}

// hasValueAt reports whether a value literal of x was true just before event t.
func (s *Analysis) hasValueAt(x Var, t Time) bool {
	l, ok := s.FindEquals(x, s.Min(x))
	return ok && s.TrueAt(l, t)
}

// addValues adds (first + slope·(k − lo)) · [x = k] for each k from lo to hi that
// has a literal, and reports whether no other k is in the domain of x.
func (s *Analysis) addValues(dst *Inequality, x Var, lo, hi, first, slope int64) (complete bool) {
	ladder, missing := s.ladderOf(x), hi-lo+1
	rungs, least, most := ladder.rungs, lo, hi
	if x.IsNeg() {
		least, most = -hi, -lo
	}
	for i, end := max(ladder.below(least)-1, 0), ladder.below(most); i < end; i++ {
		r := rungs[i]
		from, to := r.value, r.value
		if r.equal == gap {
			to = rungs[i+1].value - 1
		}
		if x.IsNeg() {
			from, to = -to, -from
		}
		if r.equal == noLiteral || to < lo || from > hi {
			continue
		}
		missing -= min(to, hi) - max(from, lo) + 1
		if r.equal != gap {
			dst.AddBool(first+slope*(from-lo), r.equal)
		}
	}
	return missing == 0
}
