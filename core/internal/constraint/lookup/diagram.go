package lookup

import (
	"cmp"
	"slices"

	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/model"
)

// column is a variable, with the values that a table or an automaton has for it.
type column struct {
	x      build.Expr
	values []int64 // ascending
}

// literals confines the variable to its values, and returns their Booleans.
func (c column) literals(b *build.Builder) []engine.Lit {
	b.In(engine.True, c.x, model.SetOf(c.values...))
	lits := make([]engine.Lit, len(c.values))
	for i, v := range c.values {
		lits[i] = b.Is(c.x, v)
	}
	return lits
}

// symbol is the index of a value in its column.
type symbol int32

// node is the index of a node in its layer.
type node int32

// arc leads from a node of one layer to a node of the next.
type arc struct {
	from, to node
	on       symbol
}

// diagram is a layered graph whose paths spell the allowed words. It has a list of
// arcs for each column, every arc lies on a path, and the first and the last layer
// have the one node 0.
type diagram [][]arc

func (d diagram) size() (arcs int) {
	for _, layer := range d {
		arcs += len(layer)
	}
	return arcs
}

// reduce merges the nodes from which the same words lead to the end, and numbers
// each layer without gaps. No node has two arcs on one symbol.
func (d diagram) reduce() {
	var renamed []node
	for i, arcs := range slices.Backward(d) {
		for j := range arcs {
			if renamed == nil {
				arcs[j].to = 0
			} else {
				arcs[j].to = renamed[arcs[j].to]
			}
		}
		slices.SortFunc(arcs, func(p, q arc) int { return cmp.Or(int(p.from-q.from), int(p.on-q.on)) })
		renamed = make([]node, arcs[len(arcs)-1].from+1)
		fans := runs(arcs, func(p, q arc) bool { return p.from == q.from })
		compare := func(p, q []arc) int {
			return slices.CompareFunc(p, q, func(a, b arc) int { return cmp.Or(int(a.on-b.on), int(a.to-b.to)) })
		}
		slices.SortFunc(fans, compare)
		d[i] = nil
		for name, equal := range runs(fans, func(p, q []arc) bool { return compare(p, q) == 0 }) {
			for _, fan := range equal {
				renamed[fan[0].from] = node(name)
			}
			for _, a := range equal[0] {
				d[i] = append(d[i], arc{node(name), a.to, a.on})
			}
		}
	}
}

// runs cuts items wherever two neighbours do not belong together.
func runs[T any](items []T, together func(p, q T) bool) [][]T {
	var parts [][]T
	for start, i := 0, 1; i <= len(items); i++ {
		if i == len(items) || !together(items[i-1], items[i]) {
			parts, start = append(parts, items[start:i]), i
		}
	}
	return parts
}

// encode posts domain consistent clauses (Abío, Gange, Mayer-Eichberger and Stuckey
// 2016). Parallel arcs form a bundle. A bundle implies its two nodes and one of its
// values, and each node and value implies one of its bundles. A literal is shared
// wherever two of these are equivalent, so a path without forks has just one.
func (d diagram) encode(b *build.Builder, columns []column) {
	sources := []engine.Lit{engine.True}
	for i, arcs := range d {
		sources = encodeLayer(b, arcs, sources, columns[i].literals(b))
	}
}

// encodeLayer returns the literals of the next layer's nodes.
func encodeLayer(b *build.Builder, arcs []arc, sources, values []engine.Lit) []engine.Lit {
	slices.SortFunc(arcs, func(p, q arc) int { return cmp.Or(int(p.from-q.from), int(p.to-q.to), int(p.on-q.on)) })
	bundles := runs(arcs, func(p, q arc) bool { return p.from == q.from && p.to == q.to })
	uses, width := make([]int, len(values)), node(0)
	for _, a := range arcs {
		uses[a.on]++
		width = max(width, a.to+1)
	}
	entering, spelling := make([][]engine.Lit, width), make([][]engine.Lit, len(values))
	var clause []engine.Lit
	for _, fan := range runs(bundles, func(p, q []arc) bool { return p[0].from == q[0].from }) {
		source := sources[fan[0][0].from]
		var leaving []engine.Lit
		for _, bundle := range fan {
			var taken engine.Lit
			switch first := bundle[0]; {
			case len(fan) == 1:
				taken = source
			case len(bundle) == 1 && uses[first.on] == 1:
				taken = values[first.on]
			default:
				taken = b.NewBool()
			}
			clause = append(clause[:0], taken.Not())
			for _, a := range bundle {
				clause, spelling[a.on] = append(clause, values[a.on]), append(spelling[a.on], taken)
			}
			if len(bundle) < len(values) {
				b.AddRowClause(clause...)
			}
			leaving, entering[bundle[0].to] = append(leaving, taken), append(entering[bundle[0].to], taken)
		}
		defineAsAny(b, source, leaving)
	}
	for v, bundles := range spelling {
		b.AddRowClause(append(bundles, values[v].Not())...)
	}
	targets := make([]engine.Lit, width)
	for i, bundles := range entering {
		switch {
		case width == 1:
			targets[i] = engine.True
		case len(bundles) == 1:
			targets[i] = bundles[0]
		default:
			targets[i] = b.NewBool()
			defineAsAny(b, targets[i], bundles)
		}
	}
	return targets
}

// defineAsAny adds that l is true just if one of lits is.
func defineAsAny(b *build.Builder, l engine.Lit, lits []engine.Lit) {
	for _, one := range lits {
		b.AddRowClause(one.Not(), l)
	}
	b.AddRowClause(append(lits, l.Not())...)
}

// affords reports whether so many arcs are to be encoded by clauses.
func affords(b *build.Builder, arcs int) bool {
	return arcs <= b.Options.DiagramLimit && b.Afford(3*int64(arcs))
}
