package lookup

import (
	"slices"

	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/internal/model"
)

func init() { build.Register("portfolio_regular", postRegular) }

// postRegular adds that an automaton accepts xs, domain consistently if the variables
// differ. It unrolls the automaton into a diagram (Pesant 2004), trims and reduces
// it, and encodes it. If that is too large, each layer becomes a table over two
// states and a symbol, with a propagator.
func postRegular(b *build.Builder, c model.Constraint) {
	xs := b.Exprs(c.Vars(0))
	d, accepts := unroll(b, xs, c)
	if !accepts {
		b.AddClause()
		return
	}
	d.reduce()
	columns := make([]column, len(xs))
	for i, x := range xs {
		columns[i] = column{x, renumberSymbols(d[i])}
	}
	if affords(b, d.size()) {
		d.encode(b, columns)
		return
	}
	from := stateColumn(b, 1)
	for i, arcs := range d {
		words, width := make([][]symbol, len(arcs)), node(0)
		for j, a := range arcs {
			words[j], width = []symbol{symbol(a.from), a.on, symbol(a.to)}, max(width, a.to+1)
		}
		to := stateColumn(b, width)
		postRowSupports(b, []column{from, columns[i], to}, words)
		from = to
	}
}

// unroll returns the arcs that lie on accepting paths, with the automaton's own
// states and symbols, and whether there is such a path.
func unroll(b *build.Builder, xs []build.Expr, c model.Constraint) (diagram, bool) {
	symbols, next := c.Int(2), c.Ints(3)
	d, reached := make(diagram, len(xs)), []node{node(c.Int(4))}
	seenAt := make([]int, c.Int(1)+1)
	for i, x := range xs {
		sources := reached
		reached = nil
		for v := range symbols {
			if !b.Contains(x, v+1) {
				continue
			}
			for _, from := range sources {
				to := node(next[int64(from-1)*symbols+v])
				if to == 0 {
					continue
				}
				d[i] = append(d[i], arc{from, to, symbol(v + 1)})
				if seenAt[to] != i+1 {
					seenAt[to], reached = i+1, append(reached, to)
				}
			}
		}
	}
	alive := make([]bool, len(seenAt))
	for _, state := range reached {
		alive[state] = c.Set(5).Contains(int64(state))
	}
	for i := range slices.Backward(d) {
		d[i] = slices.DeleteFunc(d[i], func(a arc) bool { return !alive[a.to] })
		clear(alive)
		for _, a := range d[i] {
			alive[a.from] = true
		}
	}
	return d, alive[c.Int(4)]
}

// renumberSymbols returns the values that the arcs spell, and makes the arcs index them.
func renumberSymbols(arcs []arc) []int64 {
	values := make([]int64, len(arcs))
	for i, a := range arcs {
		values[i] = int64(a.on)
	}
	slices.Sort(values)
	values = slices.Clone(slices.Compact(values))
	for i, a := range arcs {
		on, _ := slices.BinarySearch(values, int64(a.on))
		arcs[i].on = symbol(on)
	}
	return values
}

// stateColumn returns a new variable that chooses a node of a layer.
func stateColumn(b *build.Builder, width node) column {
	states := model.Range(0, int64(width-1))
	return column{build.Of(b.NewInt(states)), slices.Collect(states.Values())}
}
