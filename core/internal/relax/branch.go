package relax

import (
	"cmp"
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
	ranked  []split

	strongTicks int64
}

// The sides of a split.
const down, up = 0, 1

// split is a fractional column of one solution.
type split struct {
	column       int32
	value, bound float64
	score        float64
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
	x.overall, x.strongTicks = old.overall, old.strongTicks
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

// noteRise records and returns by how much a side has raised the bound.
func (x *linearProgram) noteRise(p *split, side int, status simplex.Status) float64 {
	bound := x.simplex.Value(objectiveColumn)
	if status == simplex.Infeasible {
		bound = p.bound + float64(2*x.expect(x.overall))
	}
	rise := max(0, min(bound, x.cutoff())-p.bound)
	rate := rise / max(p.distance(side), 0.05)
	x.gains[p.column][side].note(rate)
	x.overall.note(rate)
	p.noted[side] = true
	return rise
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
	defer rx.charge(s.Counters.Ticks - s.Counters.RowTicks)
	if x.rankSplits(s); len(x.ranked) == 0 {
		return engine.Never, false
	}
	best := x.ranked[0]
	if rx.options.RelaxLeads && !s.Fixed(rx.objective) {
		best = rx.trySplits()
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

// mostSplits is how many of the best splits are ranked.
const mostSplits = 10

// rankSplits lists the fractional columns that promise most.
func (x *linearProgram) rankSplits(s *engine.Analysis) {
	x.ranked = x.ranked[:0]
	s.Spend(x.named >> 3)
	bound := x.simplex.Value(objectiveColumn)
	for j := int32(objectiveColumn + 1); int(j) < x.named; j++ {
		c := &x.columns[j]
		if c.lo == c.hi {
			continue
		}
		p := split{column: j, value: x.simplex.Value(j), bound: bound}
		if min(p.distance(down), p.distance(up)) < tolerance || p.value < float64(c.lo) || p.value > float64(c.hi) {
			continue
		}
		if a := x.decision(&p, up); s.Holds(a) || s.Holds(a.Not()) {
			continue
		}
		p.score = x.score(&p, p.distance(down)*x.expect(x.gains[j][down]), p.distance(up)*x.expect(x.gains[j][up]))
		at, _ := slices.BinarySearchFunc(x.ranked, p.score, func(q split, score float64) int { return cmp.Or(cmp.Compare(score, q.score), -1) })
		if s.Spend(2); at < mostSplits {
			x.ranked = slices.Insert(x.ranked[:min(len(x.ranked), mostSplits-1)], at, p)
		}
	}
}

// score is the product of the rises of the two sides. Booleans come first.
func (x *linearProgram) score(p *split, fall, rise float64) float64 {
	least := x.expect(x.overall) / 1000
	score := max(fall, least) * max(rise, least)
	if x.columns[p.column].Width() > 1 {
		return score / 1000
	}
	return score
}

// trySplits solves both sides of the ranked splits whose pseudo-costs rest on too little,
// and returns the best: reliability branching (Achterberg, Koch and Martin 2005).
func (rx *Relaxation) trySplits() split {
	const reliable, freeTicks = 2, 1 << 19
	x, counters := rx.lp, &rx.s.Counters
	if len(x.ranked) == 1 {
		return x.ranked[0]
	}
	limit := min(relaxSlice/4, 1000+counters.RelaxationTicks/(counters.Relaxations+1))
	for k := range x.ranked {
		p, start := &x.ranked[k], counters.Ticks
		if g := &x.gains[p.column]; min(g[down].count, g[up].count) >= reliable ||
			100*x.strongTicks >= int64(rx.options.StrongBranching)*(counters.RelaxationTicks+freeTicks) {
			continue
		}
		c, floor := &x.columns[p.column], math.Floor(p.value)
		try := func(side int, lo, hi float64) float64 {
			x.simplex.SetBounds(p.column, lo, hi)
			status := x.simplex.Solve(x.cutoff(), int(limit*workPerTick))
			x.spend(rx.s)
			return x.noteRise(p, side, status)
		}
		p.score = x.score(p, try(down, float64(c.lo), floor), try(up, floor+1, float64(c.hi)))
		x.simplex.SetBounds(p.column, float64(c.lo), float64(c.hi))
		x.isOptimal, x.strongTicks = false, x.strongTicks+counters.Ticks-start
	}
	return slices.MaxFunc(x.ranked, func(p, q split) int { return cmp.Compare(p.score, q.score) })
}
