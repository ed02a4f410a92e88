package replay

import "example.com/portfolio/internal/proof/opb"

// propagate runs the tiers up to the given one to a fixpoint, and reports false on a conflict.
// A later tier runs only while the earlier ones have nothing to do, except that they take turns
// in a long round: bounds may creep in one tier, while another has a conflict at hand.
func (r *replay) propagate(last tier) bool {
	const turn, longest = 1 << 12, 1 << 23 // events
	for start, first, idle := r.now(), channels, tier(0); idle <= last; {
		t := (first + idle) % (last + 1)
		before, queue := r.now(), r.queues[t]
		switch {
		case r.heads[t] < before:
			if !r.notify(t) {
				return false
			}
		case len(queue) > 0:
			if r.queues[t] = queue[1:]; !r.run(queue[0]) {
				return false
			}
		default:
			idle++
			continue
		}
		if r.now() > before {
			first, idle = tier((r.now()-start)/turn%time(last+1)), 0
			if r.poll(); r.now()-start > longest+time(len(r.min)) {
				r.abort(errCreeps)
			}
		}
	}
	return true
}

// notify tells one tier of its next event.
func (s *store) notify(t tier) bool {
	e := s.trail[s.heads[t]]
	s.heads[t]++
	v := &s.vars[e.Var]
	if v.tiers == nil {
		return true
	}
	l, kept := &v.tiers[t], 0
	for i := range l.readers {
		reader := &l.readers[i]
		if r := reader.row; reader.stamp == r.stamp {
			if rise := reader.rise(&e); rise != 0 {
				if r.slack -= rise; r.slack < r.reach {
					s.schedule(r)
				}
			}
			if kept != i {
				l.readers[kept] = *reader
			}
			kept++
		}
	}
	l.readers = l.readers[:kept]
	for i := v.bucketOf(e.old + 1); i < len(l.buckets) && i <= v.bucketOf(e.Min); i++ {
		if len(l.buckets[i]) > 0 && !s.visit(l, i, &e) {
			return false
		}
	}
	return true
}

// visit looks at the watches in one bucket that the event has passed. More may join it meanwhile.
func (s *store) visit(l *listeners, bucket int, e *event) bool {
	watches, kept, ok := l.buckets[bucket], 0, true
nextWatch:
	for i := 0; i < len(watches); i++ {
		w := watches[i]
		if ok && e.old < w.at && w.at <= e.Min && s.min[w.blocker] < w.blockerMin {
			c := w.clause
			if w.stamp != c.stamp {
				continue
			}
			atoms, falsified := c.atoms, opb.Atom{Var: e.Var, Min: w.at}.Not()
			if atoms[0] == falsified {
				atoms[0], atoms[1] = atoms[1], falsified
			}
			if first := atoms[0]; s.holds(first) {
				w.blocker, w.blockerMin = first.Var, first.Min
			} else {
				for j := 2; j < len(atoms); j++ {
					if a := atoms[j]; !s.holds(a.Not()) {
						atoms[1], atoms[j] = a, falsified
						s.watch(c, a, first)
						watches = l.buckets[bucket]
						continue nextWatch
					}
				}
				ok = s.fire(c)
			}
		}
		if kept != i || w.blocker != watches[i].blocker {
			watches[kept] = w
		}
		kept++
	}
	l.buckets[bucket] = watches[:kept]
	return ok
}

// run makes all the pushes that a row has under the present bounds, as the checker does when it is a hint.
func (s *store) run(r *row) bool {
	if r.due = false; r.slack < 0 {
		s.conflict = conflict{row: r}
		return false
	}
	since := s.now()
	for i, ramp := range r.Ramps {
		if ramp.Coef*ramp.Width() <= r.slack {
			break
		}
		reached := s.heightBefore(ramp, since)
		a := opb.Atom{Var: ramp.Var, Min: ramp.Low + reached + r.slack/ramp.Coef + 1}.Not()
		if ramp.IsStep() && reached > 0 || s.holds(a) {
			continue
		}
		crosses := s.holds(a.Not())
		s.push(a, nil)
		e := &s.trail[s.now()-1]
		if e.row, e.ramp, e.since = r, int32(i), since; crosses {
			s.conflict = conflict{}
			return false
		}
	}
	return true
}
