package lookup

import (
	"slices"

	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/model"
)

func init() { build.Register("portfolio_table", postTable) }

// postTable adds that xs is one of the rows, domain consistently. A table that lacks
// only a few rows gets a clause against each, and one of two columns gets support clauses.
// Others get the clauses of a decision diagram if that is small, or much smaller than the
// table, and else a propagator.
func postTable(b *build.Builder, c model.Constraint) {
	xs := b.Exprs(c.Vars(0))
	rows := possibleRows(b, xs, c.Ints(1))
	if len(rows) == 0 {
		b.AddClause()
		return
	}
	columns, words := spell(b, xs, rows)
	missing, lacksFew := missingWords(columns, words)
	switch {
	case len(columns) == 0:
	case lacksFew && affords(b, len(missing)*len(columns)):
		forbid(b, columns, missing)
	case len(columns) == 2 && affords(b, len(words)):
		encodePairs(b, columns, words)
	default:
		if d := diagramOf(words); d.size() <= smallDiagram+len(words)/2 && affords(b, d.size()) {
			labels := labelsOf(b, columns)
			d.encode(b, labels)
			postNetwork(b, d, labels)
		} else {
			postRowSupports(b, columns, words)
		}
	}
}

// smallDiagram is the number of arcs up to which clauses are used however few the rows.
const smallDiagram = 32

// possibleRows returns the rows that fit the domains, and agree where a variable repeats.
func possibleRows(b *build.Builder, xs []build.Expr, cells []int64) [][]int64 {
	firstPlace, twins := map[engine.Var]int{}, make([]int, len(xs))
	for i, x := range slices.Backward(xs) {
		firstPlace[x.Var] = i
	}
	for i, x := range xs {
		twins[i] = firstPlace[x.Var]
	}
	var rows [][]int64
	inner := make([]int64, len(xs))
nextRow:
	for row := range slices.Chunk(cells, len(xs)) {
		for i, x := range xs {
			var ok bool
			if inner[i], ok = x.Solve(row[i]); !ok || !b.Has(x.Var, inner[i]) || inner[i] != inner[twins[i]] {
				continue nextRow
			}
		}
		rows = append(rows, row)
	}
	return rows
}

// spell fixes the variables that have one value in all rows. It returns the other
// columns, and the distinct rows as sorted words over them.
func spell(b *build.Builder, xs []build.Expr, rows [][]int64) ([]column, [][]symbol) {
	var columns []column
	words, cells := make([][]symbol, len(rows)), make([]symbol, len(rows)*len(xs))
	for r := range words {
		words[r] = cells[r*len(xs):][:0]
	}
	values := make([]int64, len(rows))
	for i, x := range xs {
		for r, row := range rows {
			values[r] = row[i]
		}
		slices.Sort(values)
		distinct := slices.Clone(slices.Compact(values))
		if len(distinct) == 1 {
			b.Within(x, distinct[0], distinct[0])
			continue
		}
		columns = append(columns, column{x, distinct})
		for r, row := range rows {
			on, _ := slices.BinarySearch(distinct, row[i])
			words[r] = append(words[r], symbol(on))
		}
	}
	slices.SortFunc(words, slices.Compare)
	return columns, slices.CompactFunc(words, slices.Equal)
}

// encodePairs adds that each value implies one of its partners (Gent 2002).
func encodePairs(b *build.Builder, columns []column, words [][]symbol) {
	lits := [2][]engine.Lit{columns[0].literals(b), columns[1].literals(b)}
	for side, own := range lits {
		partners := make([][]engine.Lit, len(own))
		for _, word := range words {
			partners[word[side]] = append(partners[word[side]], lits[1-side][word[1-side]])
		}
		for v, l := range own {
			requireSupport(b, l, partners[v], len(lits[1-side]))
		}
	}
	// Where one column is a function of the other, those clauses say all.
	if len(words) > max(len(lits[0]), len(lits[1])) {
		postNetwork(b, diagramOf(words), lits[:])
	}
}

// diagramOf returns the reduced diagram of distinct sorted words.
func diagramOf(words [][]symbol) diagram {
	d := make(diagram, len(words[0]))
	for r, word := range words {
		shared := 0
		for r > 0 && word[shared] == words[r-1][shared] {
			shared++
		}
		// In the tree of prefixes, a node has the number of the arc that leads to it.
		for i := shared; i < len(word); i++ {
			a := arc{to: node(len(d[i])), on: word[i]}
			if i > 0 {
				a.from = node(len(d[i-1]) - 1)
			}
			d[i] = append(d[i], a)
		}
	}
	d.reduce()
	return d
}
