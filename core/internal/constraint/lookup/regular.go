package lookup

import (
	"cmp"
	"slices"

	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/model"
)

func init() { build.Register("portfolio_regular", postRegular) }

// postRegular adds that an automaton accepts xs, domain consistently if the variables
// differ. It unrolls the automaton into a diagram (Pesant 2004), trims and reduces it, and
// encodes it, or gives it a propagator if it is too large. Symbols that the automaton does
// not tell apart share their arcs.
func postRegular(b *build.Builder, c model.Constraint) {
	xs, classes := b.Exprs(c.Vars(0)), symbolClasses(c)
	d, accepts := unroll(b, xs, classes, c)
	if !accepts {
		b.AddClause()
		return
	}
	d.reduce()
	labels := make([][]engine.Lit, len(xs))
	for i, x := range xs {
		labels[i] = labelArcs(b, x, d[i], classes)
	}
	if b.Infeasible() {
		return
	}
	if postNetwork(b, d, labels); affords(b, d.size()) {
		d.encode(b, labels)
	} else {
		postPaths(b, d, labels)
	}
}

// symbolClass is the symbols that lead from each state to the same one.
type symbolClass []int64

func symbolClasses(c model.Constraint) []symbolClass {
	count, next := c.Int(2), c.Ints(3)
	compare := func(v, w int64) int {
		for row := int64(0); row < int64(len(next)); row += count {
			if order := cmp.Compare(next[row+v-1], next[row+w-1]); order != 0 {
				return order
			}
		}
		return 0
	}
	symbols := slices.SortedStableFunc(model.Range(1, count).Values(), compare)
	classes := runs[symbolClass](symbols, func(v, w int64) bool { return compare(v, w) == 0 })
	slices.SortFunc(classes, func(p, q symbolClass) int { return cmp.Compare(p[0], q[0]) })
	return classes
}

// unroll returns the arcs that lie on accepting paths, with the automaton's own
// states and the indices of classes, and whether there is such a path.
func unroll(b *build.Builder, xs []build.Expr, classes []symbolClass, c model.Constraint) (diagram, bool) {
	symbols, next := c.Int(2), c.Ints(3)
	d, reached := make(diagram, len(xs)), []node{node(c.Int(4))}
	seenAt := make([]int, c.Int(1)+1)
	for i, x := range xs {
		sources := reached
		reached = nil
		for on, class := range classes {
			if !slices.ContainsFunc(class, func(v int64) bool { return b.Contains(x, v) }) {
				continue
			}
			for _, from := range sources {
				to := node(next[int64(from-1)*symbols+class[0]-1])
				if to == 0 {
					continue
				}
				d[i] = append(d[i], arc{from, to, symbol(on)})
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

// labelArcs confines x to the classes that the arcs spell. It returns a Boolean for each
// of those, and makes the arcs index them.
func labelArcs(b *build.Builder, x build.Expr, arcs []arc, classes []symbolClass) []engine.Lit {
	spelt := make([]symbol, len(arcs))
	for i, a := range arcs {
		spelt[i] = a.on
	}
	slices.Sort(spelt)
	spelt = slices.Compact(spelt)
	for i, a := range arcs {
		on, _ := slices.BinarySearch(spelt, a.on)
		arcs[i].on = symbol(on)
	}
	var values []int64
	for _, on := range spelt {
		values = append(values, classes[on]...)
	}
	b.In(engine.True, x, model.SetOf(values...))
	labels := make([]engine.Lit, len(spelt))
	for i, on := range spelt {
		var lits []engine.Lit
		for _, v := range classes[on] {
			lits = append(lits, b.Is(x, v))
		}
		labels[i] = anyOf(b, lits, len(values))
	}
	return labels
}
