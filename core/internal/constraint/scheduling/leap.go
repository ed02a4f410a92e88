package scheduling

import "example.com/portfolio/core/internal/engine"

// leap is delay for a resource of very many tasks. It passes all segments in one push, so
// that placing n tasks at once takes n events and not n². Its explanation is the longer.
func (p *timetable) leap(s *engine.Propagation, i int32, length, room int64) bool {
	start, profile := p.tasks[i].start, p.profile
	first, last := start.Min(s), start.Max(s)
	goal, from := first, profile.find(first)
	k, obstacles, obstacle := from, 0, 0
	for ; profile[k].from < min(goal+length, last); k++ {
		if profile[k].height > room {
			goal, obstacles, obstacle = min(profile[k+1].from, last), obstacles+1, k
		}
	}
	s.Spend((k - from) >> 1)
	switch obstacles {
	case 0:
		return true
	case 1:
		return s.Push(atLeast(start, goal), p.reason(s, finding{startsLater, i, profile[obstacle].from, goal}))
	}
	return s.Push(atLeast(start, goal), p.reason(s, finding{leapsLater, i, first, goal}))
}

// explainLeap names the compulsory parts of the other tasks, as far as they lie in the way.
func (p *timetable) explainLeap(s *engine.Domains, dst []engine.Atom, f finding, want engine.Atom, at engine.Time) []engine.Atom {
	pushed := &p.tasks[f.task]
	length := minAt(s, pushed.length, at)
	dst = pushed.appendSize(append(dst, atLeast(pushed.start, f.from)), length, minAt(s, pushed.use, at))
	end := min(f.to, wanted(pushed.start, want)-1+length)
	for i := range p.tasks {
		if now := &p.parts[i]; now.from >= end || now.to <= f.from || int32(i) == f.task {
			continue
		}
		t := &p.tasks[i]
		length, use := minAt(s, t.length, at), minAt(s, t.use, at)
		r := part{max(maxAt(s, t.start, at), f.from), min(minAt(s, t.start, at)+length, end), use}
		if !r.isEmpty() {
			dst = t.appendSize(append(dst, atMost(t.start, r.from), atLeast(t.start, r.to-length)), length, use)
		}
	}
	s.Spend(len(p.tasks) >> 1)
	return append(dst, atMost(p.capacity, maxAt(s, p.capacity, at)))
}
