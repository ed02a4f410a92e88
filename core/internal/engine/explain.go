package engine

// Explain appends atoms that held before event t and imply want, which is the
// event's atom or a weaker one that did not hold before it.
func (s *Analysis) Explain(dst []Atom, want Atom, t Time) []Atom {
	return s.explain(dst, want, s.trail[t].Reason, t)
}

// ExplainConflict appends atoms that hold now, and that cannot all hold.
func (s *Analysis) ExplainConflict(dst []Atom) []Atom {
	push, why := s.conflict.Push, s.conflict.Reason
	if s.lifts(why) {
		push.Min = s.Max(push.Var) + 1
	}
	return append(s.explain(dst, push, why, s.Now()), push.Not())
}

// lifts reports whether a weaker push has a weaker explanation.
func (s *Analysis) lifts(why Reason) bool {
	c := why.Cause()
	return c == ByRow || c == ByLearnedRow || c == ByEdge || c == ByPropagator && s.notes[why.source()].start == lazily
}

func (s *Analysis) explain(dst []Atom, want Atom, why Reason, at Time) []Atom {
	start := len(dst)
	switch source := why.source(); why.Cause() {
	case ByBinary, ByBinaryRow, ByValue:
		dst = append(dst, s.Atom(Lit(source)))
	case ByClause:
		pushed := s.watched(clauseRef(source))[0]
		for _, l := range s.literals(clauseRef(source)) {
			if l != pushed {
				dst = append(dst, s.Atom(l.Not()))
			}
		}
	case ByRow:
		r := s.rows.at(int(source))
		dst = s.explainRow(dst, want, s.states[source].condition, r.terms, r.bound, at)
	case ByLearnedRow:
		dst = s.explainLearnedRow(dst, want, LearnedRowID(source), at)
	case ByEdge:
		e := s.edges.at(int(source))
		terms := e.terms()
		dst = s.explainRow(dst, want, e.condition, terms[:], int64(e.bound), at)
	case ByPropagator:
		if n := s.notes[source]; n.start == lazily {
			dst = s.propagators[n.propagator].Propagator.(Explainer).Explain(&s.Domains, dst, want, n.hint, at)
		} else {
			dst = append(dst, s.noted[n.start:n.end]...)
		}
	case ByBound:
		_, v := s.ValueOf(Lit(want.Var))
		if Var(source).IsNeg() {
			v = -v
		}
		dst = append(dst, Atom{Var(source), v + 1})
	case ByFixing:
		x, v := s.ValueOf(Lit(want.Var))
		dst = append(dst, AtLeast(x, v), AtMost(x, v))
	case ByHoles:
		dst = s.explainHoles(dst, want, s.trail[at].Old)
	}
	s.Spend(len(dst) - start + 2)
	s.checkExplanation(dst[start:], want, at)
	return dst
}

// explainRow lifts the explanation: whatever the row is violated by beyond the
// least is spent on dropping terms, the narrowest first, and then on weaker bounds.
func (s *Analysis) explainRow(dst []Atom, want Atom, condition Lit, terms []rowTerm, bound int64, at Time) []Atom {
	if condition != True && want.Var != Var(condition.Not()) {
		dst = append(dst, boolAtom(condition))
	}
	start, excess, coefs := len(dst), -bound-1, s.coefs[:0]
	for _, t := range terms {
		if t.x == want.Var.Neg() {
			excess += t.coef * (1 - want.Min)
			continue
		}
		least := s.MinAt(t.x, at)
		excess += t.coef * least
		if least > s.rootMin[t.x] {
			dst, coefs = append(dst, Atom{t.x, least}), append(coefs, t.coef)
		}
	}
	s.coefs = coefs
	s.Spend(len(terms) >> 1)
	if excess == 0 {
		return dst
	}
	// A term that the nogood holds already costs nothing to keep, so it gives up
	// only what it has beyond that.
	atoms := dst[start:]
	for i := len(atoms) - 1; i >= 0; i-- {
		a := &atoms[i]
		free := s.rootMin[a.Var]
		if t := s.slots[a.Var].mark; t != atRoot {
			free = min(s.needs[t], a.Min)
		}
		if cost := coefs[i] * (a.Min - free); cost <= excess {
			excess -= cost
			a.Min, coefs[i] = free, 0
		}
	}
	dst = dst[:start]
	for i, a := range atoms {
		if coef := coefs[i]; coef != 0 && coef <= excess {
			a.Min -= excess / coef
			excess %= coef
		}
		if a.Min > s.rootMin[a.Var] {
			dst = append(dst, a)
		}
	}
	return dst
}
