package relax

import (
	"math"
	"slices"

	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/relax/simplex"
)

// branching keeps pseudo-costs (Bénichou and others, 1971): how much the bound has
// risen when a column was rounded down, and up.
type branching struct {
	gains   [][2]gain // by column
	overall gain
	splits  []split // by the level that the decision leaves
}

// The sides of a split.
const down, up = 0, 1

// split is a fractional column of one solution.
type split struct {
	column       int32
	value, bound float64
	noted        [2]bool // by side
}

// distance returns how far a side moves the column.
func (p *split) distance(side int) float64 {
	if side == down {
		return p.value - math.Floor(p.value)
	}
	return math.Floor(p.value) + 1 - p.value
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

// inheritGains starts from the pseudo-costs of the program before, if there was one.
func (x *linearProgram) inheritGains(old *linearProgram) {
	if x.gains = make([][2]gain, x.named); old == nil {
		return
	}
	x.overall = old.overall
	for j, c := range x.columns[:x.named] {
		if k := old.whole(c.Var); k >= 0 && x.whole(c.Var) == int32(j) {
			if x.gains[j] = old.gains[k]; old.columns[k].Var != c.Var {
				slices.Reverse(x.gains[j][:])
			}
		}
	}
}

// decision returns the atom of a side.
func (x *linearProgram) decision(p *split, side int) engine.Atom {
	c := &x.columns[p.column]
	if side == down {
		return engine.AtMost(c.Var, c.Low+int64(p.value))
	}
	return engine.AtLeast(c.Var, c.Low+int64(p.value)+1)
}

// NoteConflict counts a conflict right after a split as a large gain.
func (rx *Relaxation) NoteConflict() {
	if rx.lp != nil {
		rx.noteGain(simplex.Infeasible)
	}
}

// noteGain credits the latest decision, if that was a split, with how the program ended.
func (rx *Relaxation) noteGain(status simplex.Status) {
	x, above := rx.lp, rx.s.Level()-1
	if status == simplex.Unfinished || above < 0 || int(above) >= len(x.splits) || rx.s.LevelEnd(above) == rx.s.Now() {
		return
	}
	p, made := &x.splits[above], rx.s.Event(rx.s.LevelEnd(above))
	for side := range p.noted {
		if p.column != objectiveColumn && !p.noted[side] && x.decision(p, side) == made.Atom() {
			x.noteRise(p, side, status)
		}
	}
}

// noteRise records by how much a side has raised the bound.
func (x *linearProgram) noteRise(p *split, side int, status simplex.Status) {
	bound := x.solver.Value(objectiveColumn)
	if status == simplex.Infeasible {
		bound = p.bound + float64(2*x.expect(x.overall))
	}
	rise := max(0, min(bound, x.cutoff())-p.bound)
	rate := rise / max(p.distance(side), 0.05)
	x.gains[p.column][side].note(rate)
	x.overall.note(rate)
	p.noted[side] = true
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
// a fractional column. Unless the relaxation leads, activity chooses better while much of
// the gap is open, and it gets some runs even then.
func (rx *Relaxation) Branch() (decision engine.Atom, found bool) {
	s, x := rx.s, rx.lp
	if !rx.guides() || !rx.options.RelaxLeads && (rx.gapClosed() < 0.9 || s.Counters.Restarts%4 == 3) {
		return engine.Never, false
	}
	best := x.bestSplit(s)
	if best.column == objectiveColumn {
		return engine.Never, false
	}
	for len(x.splits) <= int(s.Level()) {
		x.splits = append(x.splits, split{})
	}
	x.splits[s.Level()] = best
	if best.distance(down) < 0.5 {
		return x.decision(&best, down), true
	}
	return x.decision(&best, up), true
}

// bestSplit returns the fractional column whose two rises promise the greatest product, or
// that of the objective if there is none. Booleans come first.
func (x *linearProgram) bestSplit(s *engine.Analysis) (best split) {
	s.Spend(x.named >> 3)
	least, most := x.expect(x.overall)/1000, 0.0
	for j := int32(objectiveColumn + 1); int(j) < x.named; j++ {
		c := &x.columns[j]
		if c.lo == c.hi {
			continue
		}
		p := split{column: j, value: x.solver.Value(j)}
		if min(p.distance(down), p.distance(up)) < tolerance || p.value < float64(c.lo) || p.value > float64(c.hi) {
			continue
		}
		score := max(p.distance(down)*x.expect(x.gains[j][down]), least) * max(p.distance(up)*x.expect(x.gains[j][up]), least)
		if s.Spend(2); c.Width() > 1 {
			score /= 1000
		}
		// The bounds may have moved since the solution, without excluding it.
		if a := x.decision(&p, up); score > most && !s.Holds(a) && !s.Holds(a.Not()) {
			best, most = p, score
		}
	}
	best.bound = x.solver.Value(objectiveColumn)
	return best
}
