package rows

import "example.com/portfolio/core/internal/engine"

// Moment is a point in the past, twice as fine as the trail's time: 2t is event t,
// and 2t + 1 is when the auxiliaries whose definitions it decided took their
// values. "At m" means just before m.
type Moment int32

// MomentOf returns the moment of event t.
func MomentOf(t engine.Time) Moment { return Moment(2 * t) }

// AtRoot is the moment before the first decision.
const AtRoot Moment = 2

// Event returns the event of m, or the one that led to it.
func (m Moment) Event() engine.Time { return engine.Time(m >> 1) }

// Time returns the first event that is not before m.
func (m Moment) Time() engine.Time { return engine.Time((m + 1) >> 1) }

// IsDefinition reports whether m is when auxiliaries took their values.
func (m Moment) IsDefinition() bool { return m&1 != 0 }

// Observe sets the height of t at m, and the moment at which it reached that height.
// An auxiliary may be younger than m, so its definition counts as well as the trail.
func (p *Pool) Observe(t *Term, m Moment) {
	t.Reached, t.Since = t.Height(p.s.MinAt(t.Var, m.Time())), 0
	if t.Reached > 0 {
		t.Since = MomentOf(p.s.TimeOf(engine.AtLeast(t.Var, t.Low+t.Reached)))
	}
	if d := p.auxiliaries.definitionOf(t.Var); d != nil {
		if since, ok := d.decidedSince(p.s, t.Var.IsNeg(), m.Event()); ok && (t.Reached == 0 || since < t.Since) {
			t.Reached, t.Since = 1, since
		}
	}
}

// HeightAt returns the height of a ramp just before event t.
func (p *Pool) HeightAt(r engine.Ramp, t engine.Time) int64 {
	past := Term{Ramp: r}
	p.Observe(&past, MomentOf(t))
	return past.Reached
}

// LevelOf returns the level of the event of m.
func (p *Pool) LevelOf(m Moment) engine.Level { return p.s.Event(m.Event()).Level }
