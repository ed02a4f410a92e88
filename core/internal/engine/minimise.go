package engine

// minimiser drops the atoms of a nogood that the others imply (Sörensson and
// Biere, "Minimizing Learned Clauses", 2009).
type minimiser struct {
	verdicts []verdict // by time
	judged   []Time
	times    []Time
	uip      Time
}

// verdict says whether the whole bound of an event follows from the nogood.
type verdict uint8

const (
	unjudged verdict = iota
	listed           // in the nogood, perhaps with a weaker bound
	follows
	standsAlone
)

// longReason is the size of a row past which explaining costs more than it saves.
const longReason = 32

// deepest is the longest chain of explanations that is followed.
const deepest = 30

func (m *minimiser) judge(t Time, v verdict) {
	m.verdicts[t] = v
	m.judged = append(m.judged, t)
}

func (s *Store) minimise(times []Time, uip Time) []Time {
	s.uip = uip
	s.reasons = s.reasons[:0]
	kept := times[:0]
	for _, t := range times {
		if !s.redundant(Atom{s.trail[t].Var, s.needs[t]}, t, deepest) {
			kept = append(kept, t)
		}
	}
	return kept
}

// redundant reports whether the explanation of want, by event t, follows from the nogood.
func (s *Store) redundant(want Atom, t Time, depth int) bool {
	why := s.trail[t].Reason
	switch why.Cause() {
	case ByDecision:
		return false
	case ByBinary, ByBinaryRow, ByValue:
		return s.literalFollows(Lit(why.source()), t, depth)
	case ByClause:
		ref := clauseRef(why.source())
		pushed := s.watched(ref)[0]
		for _, l := range s.literals(ref) {
			if l != pushed && !s.literalFollows(l.Not(), t, depth) {
				return false
			}
		}
		return true
	case ByLearnedRow:
		if len(s.pool.rampsOf(LearnedRowID(why.source()))) > longReason {
			return false
		}
	case ByRow:
		if len(s.rows.at(int(why.source())).terms) > longReason {
			return false
		}
	}
	start := len(s.reasons)
	s.reasons = s.Analysis().explain(s.reasons, want, why, t)
	all := true
	for i, end := start, len(s.reasons); all && i < end; i++ {
		a := s.reasons[i]
		all = s.atomFollows(a, s.TimeOf(a), t, depth)
	}
	s.reasons = s.reasons[:start]
	return all
}

func (s *Store) literalFollows(l Lit, user Time, depth int) bool {
	since := s.slots[l].last
	return s.atomFollows(Atom{s.trail[since].Var, s.min[l]}, since, user, depth)
}

// atomFollows reports whether a, which event t made true and event user read,
// follows from the nogood. An atom of the nogood may stand in for it only if it
// is earlier than user or is never dropped; otherwise two could drop each other.
func (s *Store) atomFollows(a Atom, t, user Time, depth int) bool {
	s.Counters.Ticks++
	if t == atRoot {
		return true
	}
	if had := s.slots[a.Var].mark; had != atRoot && s.needs[had] >= a.Min && (had < user || had == s.uip) {
		return true
	}
	if v := s.verdicts[t]; v >= follows {
		return v == follows
	}
	e := &s.trail[t]
	if depth == 1 || s.levelStamp[e.Level] != s.stamp {
		return false
	}
	if s.redundant(e.Atom(), t, depth-1) {
		s.judge(t, follows)
		return true
	}
	s.judge(t, standsAlone)
	return false
}
