package relax

import (
	"math"

	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/relax/simplex"
)

// branching keeps pseudo-costs (Bénichou and others, 1971): how much the bound has
// risen when a column was rounded down, and up.
type branching struct {
	gains   [][2]gain // by column
	overall gain
	pending *gain // of the decision that has just been made
	// The bound before that decision, and how far it moved its column.
	before, distance float64
}

// gain is a mean of rises per unit.
type gain struct{ total, count float64 }

func (g *gain) note(rise float64) { g.total, g.count = g.total+rise, g.count+1 }

func (b *branching) expect(g gain) float64 {
	if g.count == 0 {
		return (b.overall.total + tolerance) / (b.overall.count + 1)
	}
	return g.total / g.count
}

// noteGain is called after the program is solved.
func (x *linearProgram) noteGain(status simplex.Status) {
	if status == simplex.Unfinished {
		return
	}
	if x.pending != nil {
		bound := x.simplex.Value(objectiveColumn)
		if status == simplex.Infeasible {
			bound = min(x.cutoff(), x.before+2*x.expect(x.overall))
		}
		rise := max(0, min(bound, x.cutoff())-x.before) / max(x.distance, 0.05)
		x.pending.note(rise)
		x.overall.note(rise)
	}
	x.pending = nil
}

// guides reports whether the relaxation has a solution within the present bounds.
func (rx *Relaxation) guides() bool {
	x := rx.lp
	return x != nil && x.isOptimal && x.fitted.nodes == rx.s.Counters.Nodes && x.fitted.now == rx.s.Now() && rx.options.Guide
}

// Target returns the value that the relaxation suggests for a variable, if any.
func (rx *Relaxation) Target(v engine.Var) (int64, bool) {
	if !rx.guides() {
		return 0, false
	}
	value, ok := rx.lp.value(v)
	return int64(math.Round(value)), ok
}

// Branch returns a decision that excludes the solution of the relaxation, if that has
// a fractional variable. Booleans come first. Activity chooses better unless the
// relaxation is nearly exact, and it gets some runs even then.
func (rx *Relaxation) Branch() (decision engine.Atom, found bool) {
	if !rx.guides() || rx.gapClosed() < 0.9 || rx.s.Counters.Restarts%4 == 3 {
		return engine.Never, false
	}
	x, best, chosen := rx.lp, 0.0, int32(0)
	rx.s.Spend(len(x.columns) >> 3)
	for j := int32(objectiveColumn + 1); int(j) < len(x.columns); j++ {
		c := &x.columns[j]
		if c.lo == c.hi {
			continue
		}
		value := x.simplex.Value(j)
		down := value - math.Floor(value)
		if down < tolerance || down > 1-tolerance || value < float64(c.lo) || value > float64(c.hi) || !isWhole(rx.s, c.Ramp) {
			continue
		}
		least := x.expect(x.overall) / 1000
		score := max(down*x.expect(x.gains[j][0]), least) * max((1-down)*x.expect(x.gains[j][1]), least)
		if c.Width() > 1 {
			score /= 1000
		}
		if score > best {
			best, chosen = score, j
		}
	}
	if chosen == objectiveColumn {
		return engine.Never, false
	}
	c, value := &x.columns[chosen], x.simplex.Value(chosen)
	floor := math.Floor(value)
	x.before = x.simplex.Value(objectiveColumn)
	if value-floor < 0.5 {
		x.pending, x.distance = &x.gains[chosen][0], value-floor
		return engine.AtMost(c.Var, c.Low+int64(floor)), true
	}
	x.pending, x.distance = &x.gains[chosen][1], floor+1-value
	return engine.AtLeast(c.Var, c.Low+int64(floor)+1), true
}
