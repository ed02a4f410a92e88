package split

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/options"
)

const bits = 7

// space gives the cost of each assignment of some bits, or Closed if it is no solution.
type space [1 << bits]int64

func bit(i int) exchange.Branch {
	return exchange.Branch{Condition: exchange.Condition{Name: uint64(i)}}
}

func (s *space) least(cube exchange.Cube) int64 {
	least := exchange.Closed
	for point, cost := range s {
		if !slices.ContainsFunc(cube, func(b exchange.Branch) bool { return (point>>b.Name&1 == 0) != b.Negated }) {
			least = min(least, cost)
		}
	}
	return least
}

// search plays a solver, which can judge only small cubes and else proposes a split.
func (s *space) search(rng *rand.Rand, order *exchange.Order) exchange.Report {
	r := exchange.Report{Ticks: leaseTicks / 16}
	if len(order.Path) >= 3+rng.IntN(bits-2) {
		claim := exchange.Claim{Cube: order.Path, Least: s.least(order.Path)}
		if shorter := slices.Delete(slices.Clone(claim.Cube), 1, 2); s.least(shorter) == claim.Least {
			claim.Cube = shorter
		}
		r.Claims = append(r.Claims, claim)
	}
	if i := rng.IntN(bits); !slices.Contains(order.Path, bit(i)) && !slices.Contains(order.Path, bit(i).Not()) {
		r.Leaf, r.Split = order.Leaf, bit(i)
	}
	return r
}

// Solvers fall silent at random, and in the end one is left. Even so the tree must
// reach the truth, and claim nothing else on the way.
func TestTheTreeProvesTheLeastCostAndNoMore(t *testing.T) {
	const solvers = 8
	for seed := range uint64(60) {
		rng, s := rand.New(rand.NewPCG(seed, 0)), new(space)
		for i := range s {
			if s[i] = exchange.Closed; seed%2 == 0 && rng.IntN(40) == 0 {
				s[i] = rng.Int64N(100)
			}
		}
		tree := NewTree(solvers, options.Tree{TreeLeaves: 1000, TreeLife: int(seed%3) << 11})
		orders := slices.Repeat([]*exchange.Order{{Least: math.MinInt64}}, solvers)
		alive := solvers
		for step := 0; step < 3000 && orders[0].Least != exchange.Closed; step++ {
			if seed%2 == 1 && alive > 1 && rng.IntN(10) == 0 {
				alive--
			}
			i := rng.IntN(alive)
			tree.Report(i, s.search(rng, orders[i]))
			orders[i] = tree.Order(i)
			require.LessOrEqual(t, orders[i].Least, s.least(nil), seed)
			for _, lemma := range orders[i].Lemmas {
				require.Equal(t, exchange.Closed, s.least(lemma), seed)
			}
		}
		if seed%2 == 1 {
			assert.Equal(t, exchange.Closed, orders[0].Least, seed)
		}
	}
}

func TestClosedLeavesRaiseTheBound(t *testing.T) {
	tree := NewTree(2, options.Tree{TreeLeaves: 100})
	tree.Report(0, exchange.Report{})
	tree.Report(1, exchange.Report{})
	tree.Report(0, exchange.Report{Leaf: tree.Order(0).Leaf, Split: bit(0)})
	left, right := tree.Order(0).Path, tree.Order(1).Path
	require.Equal(t, []exchange.Cube{{bit(0)}, {bit(0).Not()}}, []exchange.Cube{left, right})

	tree.Report(0, exchange.Report{Claims: []exchange.Claim{{Cube: left, Least: 5}}})
	tree.Report(1, exchange.Report{Claims: []exchange.Claim{{Cube: right, Least: 9}}})
	assert.EqualValues(t, 5, tree.Order(1).Least)
	tree.Report(0, exchange.Report{Claims: []exchange.Claim{{Cube: left, Least: exchange.Closed}}})
	order := tree.Order(0)
	assert.EqualValues(t, 9, order.Least)
	assert.Equal(t, right, order.Path)
}

func TestTheLeafOfASilentSolverGoesToAnother(t *testing.T) {
	tree := NewTree(3, options.Tree{TreeLeaves: 100})
	for i := range 3 {
		tree.Report(i, exchange.Report{})
	}
	tree.Report(0, exchange.Report{Leaf: tree.Order(0).Leaf, Split: bit(0)})
	lost, shared := tree.Order(1).Leaf, tree.Order(2).Leaf
	require.Equal(t, tree.Order(0).Leaf, shared)
	tree.Report(0, exchange.Report{Ticks: 3 * leaseTicks})
	tree.Report(2, exchange.Report{})
	assert.Equal(t, lost, tree.Order(2).Leaf)
}

func TestPartsAreDoneWhenNoneIsOwnedOrSpare(t *testing.T) {
	parts := NewParts(2)
	_, ok := parts.Take(1)
	assert.False(t, ok, "everything is kept for the first")
	assert.True(t, parts.Wanted())
	_, ok = parts.Take(0)
	assert.True(t, ok)
	parts.Give(exchange.Cube{bit(3)})
	assert.False(t, parts.Wanted())
	part, _ := parts.Take(1)
	assert.Equal(t, exchange.Cube{bit(3)}, part)
	parts.Take(0)
	assert.False(t, parts.Done())
	parts.Take(1)
	assert.True(t, parts.Done())
}
