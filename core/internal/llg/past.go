package llg

import "example.com/portfolio/core/internal/engine"

// moment is a point in the past, twice as fine as the trail's time: 2t is event t,
// and 2t + 1 is when the auxiliaries whose definitions it decided took their
// values. "At m" means just before m.
type moment int32

func momentOf(t engine.Time) moment { return moment(2 * t) }

// event returns the event of m, or the one that led to it.
func (m moment) event() engine.Time { return engine.Time(m >> 1) }

// time returns the first event that is not before m.
func (m moment) time() engine.Time { return engine.Time((m + 1) >> 1) }

func (m moment) isDefinition() bool { return m&1 != 0 }

// observe sets the height of t at m, and the moment at which it reached that height.
// An auxiliary may be younger than m, so its definition counts as well as the trail.
func (l *Learner) observe(t *term, m moment) {
	t.height, t.since = t.Height(l.s.MinAt(t.Var, m.time())), 0
	if t.height > 0 {
		t.since = momentOf(l.s.TimeOf(engine.AtLeast(t.Var, t.Low+t.height)))
	}
	if d := l.auxiliaries.definitionOf(t.Var); d != nil {
		if since, ok := d.decidedSince(l.s, t.Var.IsNeg(), m.event()); ok && (t.height == 0 || since < t.since) {
			t.height, t.since = 1, since
		}
	}
}

// heightAt returns the height of a ramp just before event t.
func (l *Learner) heightAt(r engine.Ramp, t engine.Time) int64 {
	past := term{Ramp: r}
	l.observe(&past, momentOf(t))
	return past.height
}

func (l *Learner) levelOf(m moment) engine.Level { return l.s.Event(m.event()).Level }
