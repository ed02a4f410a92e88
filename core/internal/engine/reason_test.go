package engine

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"example.com/portfolio/internal/model"
)

func TestReasonHoldsEverySourceBelowTheCapacity(t *testing.T) {
	for _, s := range []*Store{New(), New().Clone()} {
		last := int32(s.capacity - 1)
		assert.Equal(t, last, reason(ByClause, last).source())
		assert.Equal(t, ByClause, reason(ByClause, last).Cause())
		assert.Zero(t, reason(ByClause, last+1).source(), "the next one would wrap")
	}
}

func TestFullStoreStopsBeforeAnIndexWraps(t *testing.T) {
	const capacity = 100
	const p, q, r, x, y = 2, 4, 6, 8, 10
	terms, nogood := []Term{{1, x}, {1, y}}, &Nogood{Atoms: []Atom{{p, 1}, {q, 1}, {r, 1}}}
	arena := func(s *Store) int { return len(s.arena) }
	for name, c := range map[string]struct {
		grow func(*Store)
		size func(*Store) int
	}{
		"clauses":  {func(s *Store) { s.Loader().AddClause(p, q, r) }, arena},
		"nogoods":  {func(s *Store) { s.Remember(nogood) }, arena},
		"imports":  {func(s *Store) { s.ImportClause(nogood.Atoms, 2) }, arena},
		"literals": {func(s *Store) { s.Equals(x, int64(s.End())) }, func(s *Store) int { return len(s.min) }},
		"rows":     {func(s *Store) { s.Loader().AddRow(True, terms, 1500) }, func(s *Store) int { return s.rows.len() }},
		"edges":    {func(s *Store) { s.Loader().AddInequality(True, terms, 1500) }, func(s *Store) int { return s.edges.len() }},
		"notes":    {func(s *Store) { s.Lazy(0) }, func(s *Store) int { return len(s.notes) }},
		"atoms":    {func(s *Store) { s.Because(0, nogood.Atoms...) }, func(s *Store) int { return len(s.noted) }},
		"learned rows": {
			func(s *Store) { s.Analysis().LearnRow([]Ramp{{1, 0, 1000, x}, {1, 0, 1000, y}}, 1500, Learned) },
			func(s *Store) int { return len(s.pool.ramps) },
		},
		"trail": {
			func(s *Store) { s.Propagate(); s.Decide(AtLeast(x, s.Min(x)+1)) },
			func(s *Store) int { return len(s.trail) - 1 },
		},
	} {
		t.Run(name, func(t *testing.T) {
			s := New()
			for _, most := range []int64{1, 1, 1, 1000, 1000} {
				s.Loader().NewInt(model.Range(0, most))
			}
			s.capacity = capacity
			defer func() {
				assert.IsType(t, fullError(""), recover())
				assert.LessOrEqual(t, c.size(s), capacity)
				assert.Greater(t, c.size(s), capacity*9/10)
			}()
			for range capacity + 1 {
				c.grow(s)
			}
		})
	}
}
