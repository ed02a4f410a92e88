package cores

import (
	"cmp"
	"slices"

	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/tracing"
)

// exclusions is the graph of the two-valued terms that cannot both be at their best.
// Of a clique at most one is, so k terms raise the bound by k − 1 at once, where cores
// would nest k − 1 sums (Ignatiev and others, "RC2: an efficient MaxSAT solver", 2019).
type exclusions struct {
	best       []engine.Atom // of each vertex, the heaviest first
	vertices   map[engine.Var]vertex
	neighbours [][]vertex
	sorted     []bool // by vertex: whether its neighbours are
	probed     vertex // the next to be
	covered    vertex // the first that may still start a clique
	edges      int
	ends       int64 // in ticks
	candidates []vertex
	shared     []int // by vertex, and 0 between cliques
}

type vertex int32

// The probing stops at either limit.
const (
	mostEdges    = 1 << 21
	probingTicks = 1 << 23
)

func newExclusions(sum *costSum, store *engine.Store) *exclusions {
	e := &exclusions{vertices: map[engine.Var]vertex{}, ends: store.Counters.Ticks + probingTicks}
	terms := slices.DeleteFunc(slices.Clone(sum.terms), func(t costTerm) bool {
		return t.weight == 0 || store.Max(t.x)-store.Min(t.x) != 1
	})
	slices.SortStableFunc(terms, func(a, b costTerm) int { return cmp.Compare(b.weight, a.weight) })
	for i, t := range terms {
		e.best, e.vertices[t.x] = append(e.best, engine.AtMost(t.x, store.Min(t.x))), vertex(i)
	}
	e.neighbours, e.sorted, e.shared = make([][]vertex, len(terms)), make([]bool, len(terms)), make([]int, len(terms))
	store.Spend(8 * len(sum.terms))
	return e
}

func isOpen(store *engine.Store, a engine.Atom) bool { return !store.Holds(a) && !store.Holds(a.Not()) }

// nextProbe returns the atom whose consequences are to be noted next. The store is at the root.
func (e *exclusions) nextProbe(store *engine.Store) (engine.Atom, bool) {
	for ; int(e.probed) < len(e.best); e.probed++ {
		if a := e.best[e.probed]; isOpen(store, a) && e.edges < mostEdges && store.Counters.Ticks < e.ends {
			return a, true
		}
	}
	return engine.Never, false
}

// noteProbe reads the edges from a store in which that atom is the one decision.
func (e *exclusions) noteProbe(store *engine.Store) {
	events, log := store.EventsAbove(0), tracing.Of(store.Analysis())
	store.Spend(len(events))
	for i := range events {
		if v, ok := e.vertices[events[i].Var]; ok {
			e.neighbours[e.probed], e.neighbours[v] = append(e.neighbours[e.probed], v), append(e.neighbours[v], e.probed)
			if e.edges++; log != nil {
				log.Forbid(e.best[e.probed], e.best[v])
			}
		}
	}
	e.probed++
}

// nextClique appends a greedy clique of terms that still have weight, if one is left.
// Far lighter terms stay out, since a clique is worth only its lightest.
func (e *exclusions) nextClique(dst []engine.Atom, sum *costSum, store *engine.Store) []engine.Atom {
	weight := func(v vertex) int64 {
		if !isOpen(store, e.best[v]) {
			return 0
		}
		return sum.term(e.best[v].Var).weight
	}
	for ; int(e.covered) < len(e.best); e.covered++ {
		least := (weight(e.covered) + 1) / 2
		if least == 0 {
			continue
		}
		left := append(e.candidates[:0], e.sortedNeighbours(e.covered, store)...)
		left = slices.DeleteFunc(left, func(v vertex) bool { return weight(v) < least })
		if e.candidates = left; len(left) == 0 {
			continue
		}
		e.putCentralFirst(left, store)
		for dst = append(dst, e.best[e.covered]); len(left) > 0; {
			adjacent := e.sortedNeighbours(left[0], store)
			dst = append(dst, e.best[left[0]])
			store.Spend(2 * len(left))
			left = slices.DeleteFunc(left, func(v vertex) bool {
				_, found := slices.BinarySearch(adjacent, v)
				return !found
			})
		}
		break
	}
	return dst
}

// putCentralFirst orders vertices by how many of the others they exclude, which makes cliques large.
func (e *exclusions) putCentralFirst(vertices []vertex, store *engine.Store) {
	if store.Counters.Ticks > e.ends+probingTicks {
		return
	}
	for _, v := range vertices {
		e.shared[v] = 1
	}
	for _, v := range vertices {
		for _, w := range e.sortedNeighbours(v, store) {
			if e.shared[w] > 0 {
				e.shared[v]++
			}
		}
		store.Spend(len(e.neighbours[v])>>2 + 8)
	}
	slices.SortStableFunc(vertices, func(v, w vertex) int { return cmp.Compare(e.shared[w], e.shared[v]) })
	for _, v := range vertices {
		e.shared[v] = 0
	}
}

func (e *exclusions) sortedNeighbours(v vertex, store *engine.Store) []vertex {
	if !e.sorted[v] {
		store.Spend(2 * len(e.neighbours[v]))
		slices.Sort(e.neighbours[v])
		e.neighbours[v], e.sorted[v] = slices.Compact(e.neighbours[v]), true
	}
	return e.neighbours[v]
}
