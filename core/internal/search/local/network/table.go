package network

import (
	"cmp"
	"slices"
	"sort"

	"example.com/portfolio/internal/model"
)

// table counts the cells in which the nearest row differs.
type table struct {
	xs   []model.Var
	rows []int64
}

// lookup is a table whose last column is a function of the others, such as their cost.
// Its rows are sorted.
type lookup struct{ table }

// newTable looks for a result at either end, and first at the one with more values.
func (n *Network) newTable(xs []model.Var, rows []int64) rule {
	const mostCells = 1 << 16 // since a lookup copies them
	t, last := table{xs, rows}, len(xs)-1
	if last == 0 || len(rows) == 0 || len(rows) > mostCells {
		return t
	}
	ends := []int{last, 0}
	if n.span(xs[0]) > n.span(xs[last]) {
		slices.Reverse(ends)
	}
	for _, column := range ends {
		if l, ok := t.solvedFor(column); ok {
			return l
		}
	}
	return t
}

// solvedFor reports false if the column is no function of the others.
func (t table) solvedFor(column int) (lookup, bool) {
	xs, last := slices.Clone(t.xs), len(t.xs)-1
	xs[column], xs[last] = xs[last], xs[column]
	rows := slices.Collect(slices.Chunk(slices.Clone(t.rows), len(xs)))
	for _, row := range rows {
		row[column], row[last] = row[last], row[column]
	}
	slices.SortFunc(rows, slices.Compare)
	for i := 1; i < len(rows); i++ {
		if slices.Equal(rows[i-1][:last], rows[i][:last]) {
			return lookup{}, false
		}
	}
	return lookup{table{xs, slices.Concat(rows...)}}, true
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
	width := len(l.xs)
	row, found := sort.Find(len(l.rows)/width, func(row int) int {
		s.Ticks++
		return slices.CompareFunc(l.xs[:width-1], l.rows[row*width:][:width-1], func(x model.Var, cell int64) int {
			return cmp.Compare(s.values[x], cell)
		})
	})
	if found {
		return l.rows[row*width+width-1], 0
	}
	start, least := l.nearest(s, width-1)
	return l.rows[start+len(l.xs)-1], least
}
