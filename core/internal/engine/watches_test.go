package engine

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestWatchListsBehaveAsSlices(t *testing.T) {
	const literals = 12
	rng := rand.New(rand.NewPCG(1, 1))
	w, want := watchLists{lists: make([]watchList, literals)}, make([][]watch, literals)
	for step := range 5000 {
		switch l, choice := Lit(rng.IntN(literals)), rng.IntN(200); {
		case choice == 0:
			w = w.packed()
		case choice < 8:
			doomed := func(item watch) bool { return int(item.clause)%3 != step%3 }
			w.keep(l, slices.DeleteFunc(w.of(l), doomed))
			want[l] = slices.DeleteFunc(want[l], doomed)
		default:
			item := watch{l, clauseRef(step)}
			w.add(l, item)
			want[l] = append(want[l], item)
		}
		for l := range Lit(literals) {
			require.True(t, slices.Equal(want[l], w.of(l)), "list %d after step %d", l, step)
		}
	}
}
