package automorphism_test

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/portfolio/core/internal/presolve/automorphism"
)

const vertices = 6

type permutation [vertices]automorphism.Vertex

// matrix has colours on its diagonal, and elsewhere labels, of which 0 is no edge.
type matrix [vertices][vertices]int64

func (m *matrix) isKeptBy(p permutation) bool {
	for u := range m {
		for v := range m {
			if m[u][v] != m[p[u]][p[v]] {
				return false
			}
		}
	}
	return true
}

// closure returns the group that the given permutations generate.
func closure(generators ...permutation) map[permutation]bool {
	pending := []permutation{{0, 1, 2, 3, 4, 5}}
	group := map[permutation]bool{pending[0]: true}
	for ; len(pending) > 0; pending = pending[1:] {
		for _, g := range generators {
			var product permutation
			for v, image := range pending[0] {
				product[v] = g[image]
			}
			if !group[product] {
				group[product], pending = true, append(pending, product)
			}
		}
	}
	return group
}

func randomGraph(rng *rand.Rand) (m matrix, g automorphism.Graph) {
	colours, labels := 1+rng.Int64N(2), 2+rng.Int64N(4)/3
	for u := range m {
		m[u][u] = rng.Int64N(colours)
		g.Add(automorphism.Colour(m[u][u]))
		for v := range u {
			if m[u][v] = rng.Int64N(labels); m[u][v] > 0 {
				m[v][u] = m[u][v]
				g.Join(automorphism.Vertex(u), automorphism.Vertex(v), automorphism.Label{Value: m[u][v]})
			}
		}
	}
	return m, g
}

func TestGeneratorsGiveTheWholeGroupOfASmallGraph(t *testing.T) {
	all, symmetric := closure(permutation{1, 0, 2, 3, 4, 5}, permutation{1, 2, 3, 4, 5, 0}), 0
	for seed := range uint64(1000) {
		m, g := randomGraph(rand.New(rand.NewPCG(seed, 0)))
		want := map[permutation]bool{}
		for p := range all {
			if m.isKeptBy(p) {
				want[p] = true
			}
		}
		var generators []permutation
		for _, found := range g.Generators([]automorphism.Vertex{0, 1, 2, 3, 4, 5}, 1<<20) {
			var p permutation
			for v := range p {
				p[v] = found.Of(automorphism.Vertex(v))
			}
			generators = append(generators, p)
		}
		require.Equal(t, want, closure(generators...), "seed %d", seed)
		symmetric += min(len(generators), 1)
	}
	assert.Greater(t, symmetric, 300)
}

// A triangle and a square look alike to refinement, which counts only neighbours.
func TestLookalikesAreNotExchanged(t *testing.T) {
	var g automorphism.Graph
	var base []automorphism.Vertex
	for range 7 {
		base = append(base, g.Add(0))
	}
	for u, v := range []automorphism.Vertex{1, 2, 0, 4, 5, 6, 3} {
		g.Join(automorphism.Vertex(u), v, automorphism.Label{})
	}
	found := g.Generators(base, 1<<20)
	require.NotEmpty(t, found)
	for _, p := range found {
		for v, image := range p {
			assert.Equal(t, v < 3, image < 3)
		}
	}
	assert.Empty(t, g.Generators(base, 0), "it has no work to spend")
}
