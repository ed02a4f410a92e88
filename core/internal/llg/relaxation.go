package llg

import (
	"math"

	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/simplex"
)

// relaxation is the model's linear constraints as a linear program. The walk along
// the trail picks a multiplier for each explanation greedily; the program finds the
// best multipliers for all rows at once. The sum itself is made in integers, so an
// error of the simplex method can only make a row weak, never wrong.
type relaxation struct {
	simplex.Program
	columns   []engine.Ramp // each column is the height of a whole variable
	columnOf  map[engine.Var]int32
	rows      []exactRow
	entries   int
	objective int32 // its column, which is in no row if there is no objective
	sum       []int64
}

// exactRow is Σ entries ≤ bound over the columns.
type exactRow struct {
	entries        []exactEntry
	bound          int64
	mass, greatest float64
}

type exactEntry struct {
	coef   int64
	column int32
}

const (
	maxEntries   = 400_000 // past this the rest of the model is left out
	maxRowMass   = 1 << 44 // a row with more is beyond floating point
	coefBits     = 26      // the precision of a sum of rows
	workPerTick  = 8
	perturbation = 1e-7
)

// newRelaxation returns the relaxation over the variables before end.
func (l *Learner) newRelaxation() *relaxation {
	x := &relaxation{columnOf: map[engine.Var]int32{}}
	x.objective = x.column(l.s, l.objective, 1)
	for q := range l.s.Inequalities(&l.given) {
		if l.load(&l.reason, q, momentOf(1)) == proceed {
			l.reason.saturate()
			x.add(l.s, &l.reason, l.end)
		}
		if x.entries > maxEntries {
			break
		}
	}
	x.sum = make([]int64, len(x.columns))
	l.s.Spend(4 * x.entries)
	return x
}

// column returns the column of either sign of v. The first use decides which rises.
func (x *relaxation) column(s *engine.Store, v engine.Var, cost float64) int32 {
	j, ok := x.columnOf[v.Abs()]
	if !ok {
		ramp := engine.Ramp{Low: s.RootMin(v), High: s.RootMax(v), Var: v}
		if cost == 0 {
			// Small, different costs keep the method from stalling among ties.
			_, spread := math.Modf(float64(len(x.columns)) * math.Phi)
			cost = perturbation * (1 + spread)
		}
		j = x.AddColumn(cost)
		x.columnOf[v.Abs()], x.columns = j, append(x.columns, ramp)
	}
	return j
}

// add adds a row that was loaded under the same root bounds as all the others.
func (x *relaxation) add(s *engine.Store, r *row, end engine.Var) {
	if len(r.terms) < 2 || r.excess() <= 0 || r.mass > maxRowMass {
		return
	}
	for i := range r.terms {
		if r.terms[i].Var >= end {
			return
		}
	}
	exact := exactRow{make([]exactEntry, len(r.terms)), r.bound, float64(r.mass), float64(r.greatest)}
	entries := make([]simplex.Entry, len(r.terms))
	for i, t := range r.terms {
		j := x.column(s, t.Var, 0)
		if x.columns[j].Var != t.Var {
			exact.bound -= t.Coef * t.Width()
			t.Coef = -t.Coef
		}
		exact.entries[i], entries[i] = exactEntry{t.Coef, j}, simplex.Entry{Index: j, Value: float64(t.Coef)}
	}
	x.AddRow(entries, float64(exact.bound))
	x.rows, x.entries = append(x.rows, exact), x.entries+len(entries)
}

// solve works on the program under the present bounds for about the given ticks.
func (x *relaxation) solve(s *engine.Store, ticks int64) simplex.Status {
	x.Work = 2 * len(x.columns)
	for j, c := range x.columns {
		lo, hi := float64(s.Min(c.Var)-c.Low), float64(s.Max(c.Var)-c.Low)
		if int32(j) == x.objective {
			// Out of reach of its bounds, the objective stays in the basis.
			lo, hi = -1, 2*float64(c.Width())+1
		}
		x.SetBounds(int32(j), lo, hi)
	}
	objective := x.columns[x.objective]
	cutoff := float64(s.Max(objective.Var)-objective.Low) + 1e-3
	status := x.Solve(x.objective, cutoff, int(ticks*workPerTick))
	s.Spend(x.Work / workPerTick)
	return status
}

// proof sets q to the sum of the rows under the multipliers, rounded to integers.
func (x *relaxation) proof(s *engine.Store, q *engine.Inequality, status simplex.Status) bool {
	multipliers := x.Multipliers(status)
	var mass, greatest float64
	for _, m := range multipliers {
		mass, greatest = mass+m.Value*x.rows[m.Index].mass, max(greatest, m.Value*x.rows[m.Index].greatest)
	}
	scale := min(1<<coefBits/greatest, maxMass/4/mass)
	if !(scale > 0 && scale < math.MaxFloat64) {
		return false
	}
	q.Reset()
	for _, m := range multipliers {
		// Rounding at most doubles a weight, so all the sums stay within maxMass.
		r, weight := &x.rows[m.Index], int64(math.Round(m.Value*scale))
		q.Bound += weight * r.bound
		for _, e := range r.entries {
			x.sum[e.column] += weight * e.coef
		}
		s.Spend(len(r.entries)>>2 + 1)
	}
	fits := true
	for j, coef := range x.sum {
		c := x.columns[j]
		switch {
		case coef == 0:
		case arith.Abs(coef)*c.Width() < 1<<(coefBits-16) && int32(j) != x.objective:
			q.Bound -= min(coef, 0) * c.Width() // only rounding left it here
		case fits:
			q.Add(coef, c.Var)
			q.Bound, fits = arith.MulAdd(coef, c.Low, q.Bound)
		}
	}
	clear(x.sum)
	s.Spend(len(x.sum) >> 3)
	return fits
}

// relax solves the relaxation, and learns the row that it proves if that is
// violated or pushes. It reports whether it is violated, and whether it was learned.
func (l *Learner) relax(ticks int64) (violated, learned bool) {
	s, c := l.s, &l.conflict
	if l.relaxation == nil {
		l.relaxation = l.newRelaxation()
	}
	s.Counters.Relaxations++
	status := l.relaxation.solve(s, ticks)
	if !l.relaxation.proof(s, &l.given, status) || l.load(c, &l.given, momentOf(s.Now())) != proceed {
		return false, false
	}
	c.saturate()
	violated = c.slack < 0
	for i := 0; i < len(c.terms) && !violated && !learned; i++ {
		t := &c.terms[i]
		// Above the root, a better bound on the objective alone is not worth a row.
		learned = t.Coef*(s.Max(t.Var)-s.Min(t.Var)) > c.slack && (t.Var != l.objective.Neg() || s.Level() == 0)
	}
	if violated {
		s.Counters.RelaxationConflicts++
	} else if !learned {
		return false, false
	}
	s.Counters.RelaxationRows++
	l.learnRow(c.slack)
	return violated, true
}
