package estimate

import (
	"cmp"
	"math"
	"slices"
)

// maxExact is the most pairs for which SignedRank counts every assignment of signs.
const maxExact = 60

// SignedRank returns the two-sided p-value of Wilcoxon's test that paired values
// lie symmetrically about a centre. Those at the centre are dropped, and ties
// share their ranks. Fewer than three values give NaN.
func SignedRank(sample []float64, centre float64) float64 {
	if len(sample) < 3 {
		return math.NaN()
	}
	var differences []float64
	for _, x := range sample {
		if d := math.Round((x - centre) * 1e9); d != 0 { // rounding errors must break no tie
			differences = append(differences, d)
		}
	}
	slices.SortFunc(differences, func(a, b float64) int { return cmp.Compare(math.Abs(a), math.Abs(b)) })
	var ranks []int // doubled, which makes shared ones whole
	positive, all, squares := 0, 0, 0.0
	for from, to := 0, 0; from < len(differences); from = to {
		for to < len(differences) && math.Abs(differences[to]) == math.Abs(differences[from]) {
			to++
		}
		rank := from + to + 1
		for _, d := range differences[from:to] {
			if ranks, all, squares = append(ranks, rank), all+rank, squares+float64(rank)*float64(rank); d > 0 {
				positive += rank
			}
		}
	}
	lesser := min(positive, all-positive)
	if len(ranks) > maxExact {
		return min(1, math.Erfc(float64(all-2*lesser-2)/math.Sqrt(2*squares)))
	}
	return min(1, 2*chanceOfAtMost(lesser, ranks))
}

// chanceOfAtMost returns how often the ranks that a fair coin picks sum to at most the given one.
func chanceOfAtMost(sum int, ranks []int) float64 {
	ways := slices.Repeat([]float64{1}, sum+1) // to stay within each sum
	for _, rank := range ranks {
		for s := sum; s >= rank; s-- {
			ways[s] += ways[s-rank]
		}
	}
	return math.Ldexp(ways[sum], -len(ranks))
}
