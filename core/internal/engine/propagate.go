package engine

// Status is how a round of propagation ended.
type Status uint8

// The statuses.
const (
	Fixpoint    Status = iota
	Failed             // see Store.Conflict
	Interrupted        // it has run long: check the clock, then call Propagate again
)

// roundTicks is the work after which Propagate is interrupted.
const roundTicks = 1 << 18

// Propagate runs clauses, edges, rows, propagators and learned rows, the cheaper first.
func (s *Store) Propagate() Status {
	if s.Tracer != nil {
		s.TraceFacts()
	}
	if s.infeasible {
		return Failed
	}
	// Their indices have three bits to spare, which one round cannot use up.
	s.mustFit(max(len(s.trail), len(s.saved)), "entries of the trail")
	deadline := s.Counters.Ticks + roundTicks
	s.cycle.arm(s.head)
	for {
		var ok bool
		switch {
		case len(s.fired) > 0:
			ok = s.propagateClauses()
		case s.Now() > s.cycle.alarm:
			ok = s.cutCycle()
		case s.head < s.Now():
			ok = s.notifyListeners()
			if ok && s.Counters.Ticks > deadline {
				return s.interrupt()
			}
		case !s.due.empty():
			ok = s.propagateRow(s.due.pop())
		default:
			id := s.nextPropagator()
			if id == noPropagator && s.learnedRowsAreBehind() {
				ok = s.propagateLearnedRows()
				break
			}
			if id == noPropagator {
				if len(s.levels) == 0 {
					s.settleRoot()
				}
				return Fixpoint
			}
			if ok = s.run(id); ok && s.Counters.Ticks > deadline {
				return s.interrupt()
			}
		}
		if !ok {
			return Failed
		}
	}
}

// interrupt keeps the root's trail short while bounds creep for a long time.
func (s *Store) interrupt() Status {
	if len(s.levels) == 0 && s.head == s.Now() {
		s.settleRoot()
	}
	return Interrupted
}

// notifyListeners tells of new events, until a clause has something to do.
func (s *Store) notifyListeners() bool {
	for s.head < s.Now() && len(s.fired) == 0 && s.Now() <= s.cycle.alarm {
		e := &s.trail[s.head]
		s.head++
		s.Counters.Ticks++
		index := s.slots[e.Var].listeners
		if index == 0 {
			continue
		}
		l, x, least := s.listeners.at(int(index)), e.Var, e.Min
		s.Spend((len(l.sums)+len(l.arcs)+len(l.wakes))>>1 + 1)
		s.spendSlacks(l.sums, least-e.Old)
		if len(l.wakes) > 0 && !s.wakeAll(l.wakes, x) {
			return false
		}
		// If x has risen again since, that event will follow the arcs.
		if len(l.arcs) > 0 && least == s.min[x] && !s.followArcs(l.arcs, least) {
			return false
		}
	}
	return true
}

func (s *Store) wakeAll(wakes []wake, x Var) bool {
	for _, w := range wakes {
		switch w.how {
		case wakeRow:
			s.scheduleRow(RowID(w.target))
		case wakeEdge:
			if !s.enforceEdge(edgeID(w.target)) {
				return false
			}
		case wakeIfFixed:
			if s.Fixed(x) {
				s.schedule(PropagatorID(w.target))
			}
		default:
			id := PropagatorID(w.target)
			p := &s.propagators[id]
			if w.how >= 0 {
				p.changes = append(p.changes, w.how)
			}
			s.schedule(id)
		}
	}
	return true
}

func (s *Store) nextPropagator() PropagatorID {
	for i := range s.queues {
		if q := &s.queues[i]; !q.empty() {
			return q.pop()
		}
	}
	return noPropagator
}

func (s *Store) run(id PropagatorID) bool {
	s.Counters.Propagations++
	s.Spend(4)
	s.running = id
	s.propagators[id].due = false
	ok := s.propagators[id].Propagate(&s.Propagation)
	p := &s.propagators[id]
	p.changes = p.changes[:0]
	s.running = noPropagator
	return ok
}
