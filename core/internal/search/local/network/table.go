package network

import (
	"slices"

	"example.com/portfolio/internal/model"
)

// table counts the cells in which the nearest row differs.
type table struct {
	xs   []model.Var
	rows []int64
}

// lookup is a table whose last column is a function of the others, such as their cost.
type lookup struct{ table }

func newTable(xs []model.Var, rows []int64) rule {
	t, keys := table{xs, rows}, len(xs)-1
	sorted := slices.SortedFunc(slices.Chunk(rows, len(xs)), slices.Compare)
	for i := 1; i < len(sorted); i++ {
		if slices.Equal(sorted[i-1][:keys], sorted[i][:keys]) {
			return t
		}
	}
	if keys == 0 || len(rows) == 0 {
		return t
	}
	return lookup{t}
}

// nearest returns the start of the row that differs least in the first columns, and by how much.
func (t table) nearest(s *State, columns int) (start int, least int64) {
	least = int64(columns + 1)
	at := 0
	for ; at < len(t.rows) && least > 0; at += len(t.xs) {
		var differences int64
		for i := 0; i < columns && differences < least; i++ {
			differences += truth(t.rows[at+i] != s.values[t.xs[i]])
		}
		if differences < least {
			start, least = at, differences
		}
	}
	s.Ticks += 1 + at>>3
	return start, least
}

func (t table) violation(s *State) int64 {
	_, least := t.nearest(s, len(t.xs))
	return least
}

// mend takes a cell from the nearest row, or from any.
func (t table) mend(s *State) (wish, bool) {
	if len(t.rows) == 0 {
		return wish{}, false
	}
	start := s.rng.IntN(len(t.rows)/len(t.xs)) * len(t.xs)
	if s.rng.IntN(2) == 0 {
		start, _ = t.nearest(s, len(t.xs))
	}
	i, found := s.find(len(t.xs), func(i int) bool { return t.rows[start+i] != s.values[t.xs[i]] && !s.isPinned(t.xs[i]) })
	return wish{t.xs[i], t.rows[start+i]}, found
}

func (l lookup) result() model.Var { return l.xs[len(l.xs)-1] }

func (l lookup) compute(s *State) (value, violation int64) {
	start, least := l.nearest(s, len(l.xs)-1)
	return l.rows[start+len(l.xs)-1], least
}
