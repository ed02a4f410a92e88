package report

import (
	"cmp"
	"slices"
	"strings"
)

// orderByCampaign sorts columns, which are in the order of their first runs, as their
// campaigns listed them. A position that is taken begins another campaign.
func orderByCampaign(columns []*column) {
	from, taken := 0, map[int]bool{}
	for to := range len(columns) + 1 {
		if to == len(columns) || taken[columns[to].Position] {
			slices.SortStableFunc(columns[from:to], func(a, b *column) int { return cmp.Compare(a.Position, b.Position) })
			from, taken = to, map[int]bool{}
		}
		if to < len(columns) {
			taken[columns[to].Position] = true
		}
	}
}

// orderByNumbers brings together the columns whose names differ only in the numbers
// that were varied, and sorts them by those.
func orderByNumbers(columns []*column) {
	families, keys := map[string]int64{}, map[*column][]int64{}
	for _, c := range columns {
		words, numbers := strings.Fields(c.Name), []int64{}
		for i, word := range words {
			if key, value, ok := numberIn(word); ok {
				words[i], numbers = key+"=", append(numbers, value)
			}
		}
		family := strings.Join(words, " ")
		if families[family] == 0 {
			families[family] = int64(len(families) + 1)
		}
		keys[c] = append([]int64{families[family]}, numbers...)
	}
	slices.SortStableFunc(columns, func(a, b *column) int { return slices.Compare(keys[a], keys[b]) })
}
