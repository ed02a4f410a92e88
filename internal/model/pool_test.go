package model

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestPoolKeepsRunsOfAnyLength(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var p pool[int]
	var args []Arg
	var runs [][]int
	for range 300 {
		lengths := []int{0, 1, 7, smallBlock, blockSize / 2, blockSize/2 + 1, blockSize, blockSize + 1}
		run := slices.Repeat([]int{rng.Int()}, lengths[rng.IntN(1+rng.IntN(len(lengths)))])
		args, runs = append(args, p.add(run...)), append(runs, run)
	}
	for i, a := range args {
		require.True(t, slices.Equal(runs[i], p.span(a)), "run %d", i)
	}
}

func TestPoolNumbersSingleItemsInOrder(t *testing.T) {
	var p pool[int]
	for i := range 2*blockSize + 2 {
		if p.count() != i || p.add(i).start != uint32(i) || *p.at(uint32(i / 2)) != i/2 {
			t.Fatalf("item %d is out of place", i)
		}
	}
}
