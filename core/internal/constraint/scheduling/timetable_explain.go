package scheduling

import "example.com/portfolio/core/internal/engine"

// finding is what the time-table saw when it pushed: at the times from..to−1,
// the same other tasks left too little room.
type finding struct {
	effect   effect
	task     int32
	from, to int64
}

const (
	noTask = -1
	// noFinding is the hint of a push whose reason is given at once.
	noFinding engine.Hint = -1
)

type effect uint8

const (
	needsCapacity effect = iota
	startsLater
	leapsLater // past several segments, from the start from to the start to
	startsEarlier
	isShorter
	usesLess
)

// reason keeps a finding until its push is undone. At the root, that is never.
func (p *timetable) reason(s *engine.Propagation, f finding) engine.Reason {
	if s.Level() == 0 {
		return engine.Given
	}
	p.findings = append(p.findings, f)
	return s.Lazy(engine.Hint(len(p.findings) - 1))
}

// narrow cuts a finding down to the times that it takes to explain want.
func (p *timetable) narrow(s *engine.Domains, f finding, want engine.Atom, at engine.Time) finding {
	switch f.effect {
	case startsLater:
		t := &p.tasks[f.task]
		f.to = max(wanted(t.start, want), f.from+1)
		f.from = min(minAt(s, t.start, at)+minAt(s, t.length, at), f.to) - 1
	case startsEarlier:
		t := &p.tasks[f.task]
		f.from = min(minAt(s, t.length, at)-wanted(t.start.Neg(), want), f.to-1)
		f.to = max(maxAt(s, t.start, at), f.from) + 1
	default:
	}
	return f
}

// appendMeeting appends the atoms under which the pushed task would run during
// the finding if want were false, and returns what it would then use.
func (p *timetable) appendMeeting(s *engine.Domains, dst []engine.Atom, f finding, want engine.Atom, at engine.Time) ([]engine.Atom, int64) {
	t := &p.tasks[f.task]
	length, use := minAt(s, t.length, at), minAt(s, t.use, at)
	switch f.effect {
	case startsLater:
		return t.appendSize(append(dst, atLeast(t.start, f.from+1-length)), length, use), use
	case startsEarlier:
		return t.appendSize(append(dst, atMost(t.start, f.to-1)), length, use), use
	case isShorter:
		longest := -wanted(t.length.Neg(), want)
		return append(dst, atMost(t.start, f.from), atLeast(t.start, f.from-longest), atLeast(t.use, use)), use
	default:
		dst = append(dst, atMost(t.start, f.from), atLeast(t.start, f.from+1-length), atLeast(t.length, length))
		return dst, 1 - wanted(t.use.Neg(), want)
	}
}

func (p *timetable) Explain(s *engine.Domains, dst []engine.Atom, want engine.Atom, hint engine.Hint, at engine.Time) []engine.Atom {
	f := p.narrow(s, p.findings[hint], want, at)
	if f.effect == leapsLater {
		return p.explainLeap(s, dst, f, want, at)
	}
	if f.effect == needsCapacity && want != engine.Never {
		dst, _ = p.appendCover(s, dst, f, wanted(p.capacity, want)-1, at)
		return dst
	}
	var own int64
	if f.task != noTask {
		dst, own = p.appendMeeting(s, dst, f, want, at)
	}
	dst, others := p.appendCover(s, dst, f, maxAt(s, p.capacity, at)-own, at)
	return append(dst, atMost(p.capacity, min(others+own-1, engine.MaxValue)))
}

// appendCover appends why other tasks use more than room throughout a finding,
// and returns their use. It takes the heaviest, so as to name few.
func (p *timetable) appendCover(s *engine.Domains, dst []engine.Atom, f finding, room int64, at engine.Time) ([]engine.Atom, int64) {
	var total int64
	i := 0
	for ; total <= room; i++ {
		// Parts only grow, so the present ones rule out most tasks.
		if now := &p.parts[i]; now.from > f.from || now.to < f.to || int32(i) == f.task {
			continue
		}
		t := &p.tasks[i]
		length, use := minAt(s, t.length, at), minAt(s, t.use, at)
		if use > 0 && maxAt(s, t.start, at) <= f.from && minAt(s, t.start, at)+length >= f.to {
			dst = t.appendSize(append(dst, atMost(t.start, f.from), atLeast(t.start, f.to-length)), length, use)
			total += use
		}
	}
	s.Spend(i >> 1)
	return dst, total
}

// ExplainLinear gives Σ useᵢ · [i runs throughout the finding] ≤ capacity, over
// every task that can. The pushed task counts if it runs at any of those times.
func (p *timetable) ExplainLinear(s *engine.Domains, dst *engine.Inequality, push engine.Atom, hint engine.Hint, at engine.Time) bool {
	if hint == noFinding {
		return false
	}
	f := p.narrow(s, p.findings[hint], push, at)
	if f.effect == leapsLater {
		return false
	}
	var buffer [4]engine.Atom
	for i := range p.tasks {
		t := &p.tasks[i]
		if int32(i) == f.task {
			atoms, use := p.appendMeeting(s, buffer[:0], f, push, at)
			dst.AddIndicator(use, append(atoms, push.Not())...)
			continue
		}
		length, use := minAt(s, t.length, at), minAt(s, t.use, at)
		if use == 0 {
			use = p.heaviest[i]
		}
		if length <= 0 || f.to > f.from+length {
			continue
		}
		begun, lasting := atMost(t.start, f.from), atLeast(t.start, f.to-length)
		if use > 0 && s.RootMax(begun.Var) >= begun.Min && s.RootMax(lasting.Var) >= lasting.Min {
			dst.AddIndicator(use, t.appendSize(append(buffer[:0], begun, lasting), length, use)...)
		}
	}
	s.Spend(len(p.tasks))
	if s.RootMin(p.capacity.Var) == s.RootMax(p.capacity.Var) {
		dst.Bound = p.capacity.Max(s)
	} else {
		dst.Add(-p.capacity.Scale, p.capacity.Var)
		dst.Bound = p.capacity.Offset
	}
	return true
}
