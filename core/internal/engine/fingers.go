package engine

// fingers remembers where the last walks along the events of a variable ended. An analysis
// goes back in time, so its next walk can start there. A bound that has crept by n steps
// would otherwise take n² to explain. A finger is only a guess, and is checked before use.
type fingers struct{ byTime, byBound [fingerSlots]Time }

const fingerSlots = 64

// countWalk charges a long walk, so that a limit on work holds. The callers' ticks cover a short one.
func (s *Domains) countWalk(steps int) {
	const long = 1024
	if steps >= long {
		s.Spend(steps >> 2)
	}
}

// earlierMin is MinAt for a variable that has moved since t.
func (s *Domains) earlierMin(x Var, t Time) int64 {
	e, finger := s.slots[x].last, &s.fingers.byTime[x&(fingerSlots-1)]
	if f := *finger; t <= f && f < e && s.trail[f].Var == x {
		e = f
	}
	steps := 0
	for ; s.trail[e].previous >= t; steps++ {
		e = s.trail[e].previous
	}
	s.countWalk(steps)
	*finger = e
	return s.trail[e].Old
}

// earlierTime is TimeOf for an atom that held before t, the last event of its variable.
func (s *Domains) earlierTime(a Atom, t Time) Time {
	finger := &s.fingers.byBound[a.Var&(fingerSlots-1)]
	if f := *finger; atRoot < f && f < t && s.trail[f].Var == a.Var && s.trail[f].Min >= a.Min {
		t = f
	}
	steps := 0
	for ; s.trail[t].Old >= a.Min; steps++ {
		t = s.trail[t].previous
	}
	s.countWalk(steps)
	*finger = t
	return t
}
