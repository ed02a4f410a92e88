package llg

import (
	"math/bits"
	"slices"

	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/rows"
)

// strength compares a sample of the learned rows with the clauses of their conflicts.
// It only counts, and spends no ticks, so it does not change the search.
type strength struct {
	pairs []pair
	// The events before seen have been looked at, unless the search has decided since.
	seen  engine.Time
	nodes int64
}

// pair is a row and the nogood that it stands in for.
type pair struct {
	row    engine.LearnedRowID
	ramps  []engine.Ramp
	bound  int64
	nogood []engine.Atom
	pushes uint64
}

const maxPairs = 200

func (m *strength) add(s *engine.Analysis, row engine.LearnedRowID, r *rows.Row, n *engine.Nogood) {
	if len(m.pairs) < maxPairs {
		m.pairs = append(m.pairs, pair{row: row, ramps: r.AppendRamps(nil), bound: r.Bound, nogood: slices.Clone(n.Atoms)})
		s.Counters.RowsByPushes[0]++
	}
}

// forgetDeleted is called before the store sweeps its cuts.
func (m *strength) forgetDeleted(s *engine.Analysis) {
	m.pairs = slices.DeleteFunc(m.pairs, func(p pair) bool { return s.IsRowDeleted(p.row) })
}

// skip passes over the events so far.
func (m *strength) skip(s *engine.Analysis) { m.seen, m.nodes = s.Now(), s.Counters.Nodes }

// observe counts the pushes among the new events.
func (m *strength) observe(s *engine.Analysis) {
	if s.Counters.Nodes != m.nodes && s.Level() > 0 {
		m.seen = s.LevelEnd(s.Level() - 1)
	}
	for i := range m.pairs {
		m.pairs[i].observeClause(s, m.seen)
	}
	for t := m.seen; t < s.Now(); t++ {
		row, ok := s.Event(t).Reason.LearnedRow()
		if !ok {
			continue
		}
		if i := slices.IndexFunc(m.pairs, func(p pair) bool { return p.row == row }); i >= 0 {
			m.pairs[i].observeRow(s, t)
		}
	}
	m.skip(s)
}

// observeClause counts the push that the clause would have made since from, if any, and
// whether the row implied it then.
func (p *pair) observeClause(s *engine.Analysis, from engine.Time) {
	// The clause pushes against the atom that holds last, once the one before it does.
	var last, unit engine.Time
	var open engine.Atom
	for _, a := range p.nogood {
		t := s.Now()
		if s.Holds(a) {
			t = s.TimeOf(a)
		}
		if unit = max(unit, min(t, last)); t > last {
			last, open = t, a
		}
		if unit == s.Now() {
			return
		}
	}
	if unit < from || unit == last || s.MaxAt(open.Var, unit+1) < open.Min {
		return
	}
	slack := p.bound
	for _, r := range p.ramps {
		least := s.MinAt(r.Var, unit+1)
		if r.Var == open.Var {
			least = open.Min
		}
		slack -= r.Coef * r.Height(least)
	}
	if s.Counters.ClausePushes++; slack < 0 {
		s.Counters.ClausePushesByRow++
	}
}

// observeRow counts the row's push at t, and whether the clause implied it then.
func (p *pair) observeRow(s *engine.Analysis, t engine.Time) {
	c := &s.Counters
	bucket := func() int { return min((bits.Len64(p.pushes)+1)/2, len(c.RowsByPushes)-1) }
	c.RowsByPushes[bucket()]--
	p.pushes++
	c.RowsByPushes[bucket()]++
	c.SampledRowPushes++
	denied := s.Event(t).Atom().Not()
	if !slices.ContainsFunc(p.nogood, func(a engine.Atom) bool {
		return s.MinAt(a.Var, t) < a.Min && (a.Var != denied.Var || denied.Min < a.Min)
	}) {
		c.RowPushesByClause++
	}
}
