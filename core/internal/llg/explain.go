package llg

import (
	"slices"

	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/rows"
)

// explainConflict sets the conflict row to the linear explanation of the conflict.
func (l *Learner) explainConflict() outcome {
	s, now := l.s, rows.MomentOf(l.s.Now())
	result := metClause
	if c := s.Conflict(); s.ExplainLinear(&l.given, c.Push, c.Reason, s.Now()) {
		if result = l.load(&l.conflict, now); result == proceed && l.conflict.Slack >= 0 {
			result = lostConflict
		}
	}
	if result != proceed && l.options.ReadClauses {
		l.given.Reset()
		l.given.If, l.given.Bound = s.ExplainConflict(l.given.If), -1
		return l.load(&l.conflict, now)
	}
	return result
}

// explainRise sets the reason row to the linear explanation of the rise of x at m.
func (l *Learner) explainRise(x engine.Var, m rows.Moment) outcome {
	s, t := l.s, m.Event()
	if m.IsDefinition() {
		l.pending = l.pending[:0]
		if !l.pool.LoadDefinition(&l.reason, x, m) {
			return overflowed
		}
		return proceed
	}
	if e := s.Event(t); !s.ExplainLinear(&l.given, e.Atom(), e.Reason, t) && !s.ExplainChannelling(&l.given, t) {
		return metClause
	}
	return l.load(&l.reason, m)
}

// explainAsClause sets the reason row to the clause that made want true in event t.
func (l *Learner) explainAsClause(want engine.Atom, t engine.Time) outcome {
	l.given.Reset()
	l.given.If, l.given.Bound = append(l.s.Explain(l.given.If, want, t), want.Not()), -1
	return l.load(&l.reason, rows.MomentOf(t))
}

// load writes the given inequality as a row, with its heights at m. The conditions
// that held then may be left pending.
func (l *Learner) load(r *rows.Row, m rows.Moment) outcome {
	l.pending = l.pending[:0]
	if l.options.Conditions && len(l.given.Terms) > 0 {
		l.given.If = slices.DeleteFunc(l.given.If, func(a engine.Atom) bool {
			held := l.s.MinAt(a.Var, m.Event()) >= a.Min
			if held {
				l.pending = append(l.pending, a)
			}
			return held
		})
	}
	switch l.pool.Load(r, &l.given, m) {
	case rows.Overflowed:
		return overflowed
	case rows.Unnamed:
		return metClause
	}
	return proceed
}
