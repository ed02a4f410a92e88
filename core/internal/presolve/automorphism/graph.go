// Package automorphism finds symmetries of a graph whose vertices have colours and
// whose edges have labels. It never backtracks, so it may miss some; each one that
// it returns has been checked edge by edge.
package automorphism

import (
	"cmp"
	"slices"
)

// Vertex numbers the vertices in the order of their adding.
type Vertex int32

// Colour is the kind of a vertex. A symmetry keeps it.
type Colour int32

// Label is the kind of an edge. A symmetry keeps it.
type Label struct {
	Role  int32
	Value int64
}

// Graph is undirected, and may have parallel edges. The zero value is empty.
type Graph struct {
	colours []Colour
	edges   []edge
}

type edge struct {
	u, v  Vertex
	label Label
}

// Reserve makes room for the given number of edges.
func (g *Graph) Reserve(edges int) { g.edges = slices.Grow(g.edges, edges) }

// Add adds a vertex.
func (g *Graph) Add(c Colour) Vertex {
	g.colours = append(g.colours, c)
	return Vertex(len(g.colours) - 1)
}

// Join adds an edge.
func (g *Graph) Join(u, v Vertex, label Label) { g.edges = append(g.edges, edge{u, v, label}) }

// Size returns the number of edges.
func (g *Graph) Size() int { return len(g.edges) }

// Permutation maps the vertices that it moves to their images.
type Permutation map[Vertex]Vertex

// Of returns the image of v.
func (p Permutation) Of(v Vertex) Vertex {
	if image, moved := p[v]; moved {
		return image
	}
	return v
}

// arc is an edge as seen from one end.
type arc struct {
	to    Vertex
	role  int32
	value int64
}

// weight is a hash of the label. Two sums of weights that agree by chance only
// make the search miss a symmetry.
func (a arc) weight() uint64 {
	return scramble(uint64(a.value)*0x9e3779b97f4a7c15 + uint64(a.role) + 1)
}

// adjacency lists the arcs of each vertex.
type adjacency struct {
	starts []int32
	arcs   []arc
}

func (g *Graph) adjacency() adjacency {
	a := adjacency{make([]int32, len(g.colours)+1), make([]arc, 2*len(g.edges))}
	for _, e := range g.edges {
		a.starts[e.u]++
		a.starts[e.v]++
	}
	for v := range g.colours {
		a.starts[v+1] += a.starts[v]
	}
	for _, e := range g.edges {
		a.starts[e.u]--
		a.arcs[a.starts[e.u]] = arc{e.v, e.label.Role, e.label.Value}
		a.starts[e.v]--
		a.arcs[a.starts[e.v]] = arc{e.u, e.label.Role, e.label.Value}
	}
	return a
}

func (a adjacency) of(v Vertex) []arc { return a.arcs[a.starts[v]:a.starts[v+1]] }

// sorted returns the arcs of v as p maps them, in a canonical order.
func (a adjacency) sorted(dst []arc, v Vertex, p Permutation) []arc {
	for _, next := range a.of(v) {
		next.to = p.Of(next.to)
		dst = append(dst, next)
	}
	slices.SortFunc(dst, func(x, y arc) int {
		return cmp.Or(cmp.Compare(x.to, y.to), cmp.Compare(x.role, y.role), cmp.Compare(x.value, y.value))
	})
	return dst
}
