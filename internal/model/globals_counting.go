package model

import "slices"

var countingGlobals = []Predicate{
	{
		// (xs): no two take the same value.
		Name: "portfolio_all_different", Params: []Param{VarInts},
		Holds: func(c Constraint, v []int64) bool { return distinctOutside(nil, c.Vars(0), v) },
	},
	{
		// (xs, except): no two take the same value, unless it is in except.
		Name: "portfolio_all_different_except", Params: []Param{VarInts, ParSet},
		Holds: func(c Constraint, v []int64) bool { return distinctOutside(c.Set(1), c.Vars(0), v) },
	},
	{
		// (xs, value, n): exactly n of xs equal value.
		Name: "portfolio_count", Params: []Param{VarInts, VarInt, VarInt},
		Holds: func(c Constraint, v []int64) bool { return occurrences(v[c.Var(1)], c.Vars(0), v) == v[c.Var(2)] },
	},
	{
		// (xs, cover, counts): exactly counts[i] of xs equal cover[i]; xs may take
		// other values too. The counts add up to no more than the length of xs,
		// which says something more only if cover repeats a value.
		Name: "portfolio_global_cardinality", Params: []Param{VarInts, ParInts, VarInts},
		Validate: sameLengths(1, 2), Holds: hasCardinalities,
	},
}

func sortedValues(xs []Var, v []int64) []int64 {
	values := make([]int64, len(xs))
	for i, x := range xs {
		values[i] = v[x]
	}
	slices.Sort(values)
	return values
}

func distinctOutside(except Set, xs []Var, v []int64) bool {
	values := sortedValues(xs, v)
	for i := 1; i < len(values); i++ {
		if values[i] == values[i-1] && !except.Contains(values[i]) {
			return false
		}
	}
	return true
}

func hasCardinalities(c Constraint, v []int64) bool {
	values, counts, total := sortedValues(c.Vars(0), v), c.Vars(2), 0
	for i, value := range c.Ints(1) {
		first, _ := slices.BinarySearch(values, value)
		n := 0
		for first+n < len(values) && values[first+n] == value {
			n++
		}
		if total += n; int64(n) != v[counts[i]] || total > len(values) {
			return false
		}
	}
	return true
}
