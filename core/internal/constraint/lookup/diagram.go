package lookup

import (
	"cmp"
	"slices"

	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/model"
)

// column is a variable, with the values that a table has for it.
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
		fans := runs[[]arc](arcs, func(p, q arc) bool { return p.from == q.from })
		compare := func(p, q []arc) int {
			return slices.CompareFunc(p, q, func(a, b arc) int { return cmp.Or(int(a.on-b.on), int(a.to-b.to)) })
		}
		slices.SortFunc(fans, compare)
		d[i] = nil
		for name, equal := range runs[[][]arc](fans, func(p, q []arc) bool { return compare(p, q) == 0 }) {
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
func runs[Run ~[]T, T any](items []T, together func(p, q T) bool) []Run {
	var parts []Run
	for start, i := 0, 1; i <= len(items); i++ {
		if i == len(items) || !together(items[i-1], items[i]) {
			parts, start = append(parts, items[start:i]), i
		}
	}
	return parts
}

// encode posts domain consistent clauses, after Abío, Gange, Mayer-Eichberger and
// Stuckey (2016), but with a literal per entrance in place of one per arc. Most
// nodes of an automaton have a single entrance, which then is the node's literal.
func (d diagram) encode(b *build.Builder, labels [][]engine.Lit) {
	sources := []engine.Lit{engine.True}
	for i, arcs := range d {
		sources = encodeLayer(b, arcs, sources, labels[i])
	}
}

// bundle is all the arcs between two nodes.
type bundle []arc

// entrance is all the bundles that lead to one node on the same symbols.
type entrance []bundle

func entrancesOf(arcs []arc) []entrance {
	slices.SortFunc(arcs, func(p, q arc) int { return cmp.Or(int(p.to-q.to), int(p.from-q.from), int(p.on-q.on)) })
	bundles := runs[bundle](arcs, func(p, q arc) bool { return p.from == q.from && p.to == q.to })
	compare := func(p, q bundle) int {
		return slices.CompareFunc(p, q, func(a, b arc) int { return cmp.Or(int(a.to-b.to), int(a.on-b.on)) })
	}
	slices.SortFunc(bundles, compare)
	return runs[entrance](bundles, func(p, q bundle) bool { return compare(p, q) == 0 })
}

// encodeLayer returns the literals of the next layer's nodes. An entrance implies its
// node, one of its sources and one of its values. Each node, source and value implies
// one of its entrances. Where two of these are equivalent, they share a literal.
func encodeLayer(b *build.Builder, arcs []arc, sources, values []engine.Lit) []engine.Lit {
	entrances := entrancesOf(arcs)
	exits, uses := make([]int, len(sources)), make([]int, len(values))
	for _, e := range entrances {
		for _, bundle := range e {
			exits[bundle[0].from]++
		}
		for _, a := range e[0] {
			uses[a.on]++
		}
	}
	leaving, spelling := listsOf(exits), listsOf(uses)
	taken := make([]engine.Lit, len(entrances))
	var clause []engine.Lit
	for i, e := range entrances {
		switch first := e[0][0]; {
		case len(e[0]) == 1 && uses[first.on] == 1:
			taken[i] = values[first.on]
		case len(e) == 1 && exits[first.from] == 1:
			taken[i] = sources[first.from]
		default:
			taken[i] = b.NewBool()
		}
		clause = clause[:0]
		for _, a := range e[0] {
			clause, spelling[a.on] = append(clause, values[a.on]), append(spelling[a.on], taken[i])
		}
		clause = requireSupport(b, taken[i], clause, len(values))
		for _, bundle := range e {
			from := bundle[0].from
			clause, leaving[from] = append(clause, sources[from]), append(leaving[from], taken[i])
		}
		clause = requireSupport(b, taken[i], clause, len(sources))
	}
	for from, lits := range leaving {
		b.AddRowClause(append(lits, sources[from].Not())...)
	}
	for on, lits := range spelling {
		b.AddRowClause(append(lits, values[on].Not())...)
	}
	var targets []engine.Lit
	for _, same := range runs[[]entrance](entrances, func(p, q entrance) bool { return p[0][0].to == q[0][0].to }) {
		targets, taken = append(targets, anyOf(b, taken[:len(same):len(same)], len(entrances))), taken[len(same):]
	}
	return targets
}

// listsOf returns empty lists with room for the given numbers of literals, and one more.
func listsOf(sizes []int) [][]engine.Lit {
	total := 0
	for _, size := range sizes {
		total += size + 1
	}
	lists, block := make([][]engine.Lit, len(sizes)), make([]engine.Lit, total)
	for i, size := range sizes {
		lists[i], block = block[:0:size+1], block[size+1:]
	}
	return lists
}

// requireSupport adds that l implies one of supports, unless they are all the
// alternatives that there are. It returns their storage.
func requireSupport(b *build.Builder, l engine.Lit, supports []engine.Lit, all int) []engine.Lit {
	if len(supports) < all {
		supports = append(supports, l.Not())
		b.AddRowClause(supports...)
	}
	return supports[:0]
}

// anyOf returns a literal that is true just if one of some alternatives is.
func anyOf(b *build.Builder, some []engine.Lit, all int) engine.Lit {
	switch len(some) {
	case all:
		return engine.True
	case 1:
		return some[0]
	}
	l := b.NewBool()
	for _, one := range some {
		b.AddRowClause(one.Not(), l)
	}
	requireSupport(b, l, some, all)
	return l
}

// affords reports whether so many arcs are to be encoded by clauses.
func affords(b *build.Builder, arcs int) bool {
	return arcs <= b.Options.DiagramLimit && b.Afford(3*int64(arcs))
}
