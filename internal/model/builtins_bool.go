package model

var booleans = []Predicate{
	relation("bool_eq", VarBool, func(a, b int64) bool { return a == b }),
	relation("bool_le", VarBool, func(a, b int64) bool { return a <= b }),
	relation("bool_lt", VarBool, func(a, b int64) bool { return a < b }),
	connective("bool_xor", func(a, b int64) bool { return a != b }),
	connective("bool_and", func(a, b int64) bool { return a == 1 && b == 1 }),
	connective("bool_or", func(a, b int64) bool { return a == 1 || b == 1 }),
	{
		Name: "bool_not", Params: []Param{VarBool, VarBool},
		Holds: func(c Constraint, v []int64) bool { return v[c.Var(0)] != v[c.Var(1)] },
	},
	{
		Name: "bool2int", Params: []Param{VarBool, VarInt},
		Holds: func(c Constraint, v []int64) bool { return v[c.Var(0)] == v[c.Var(1)] },
	},
	{
		// Some Boolean of the first array is true, or some of the second false.
		Name: "bool_clause", Params: []Param{VarBools, VarBools}, Reifiable: true,
		Holds: func(c Constraint, v []int64) bool { return occurs(1, c.Vars(0), v) || occurs(0, c.Vars(1), v) },
	},
	{
		Name: "array_bool_and", Params: []Param{VarBools}, Reifiable: true, BareReified: true,
		Holds: func(c Constraint, v []int64) bool { return !occurs(0, c.Vars(0), v) },
	},
	{
		Name: "array_bool_or", Params: []Param{VarBools}, Reifiable: true, BareReified: true,
		Holds: func(c Constraint, v []int64) bool { return occurs(1, c.Vars(0), v) },
	},
	{
		// An odd number are true.
		Name: "array_bool_xor", Params: []Param{VarBools},
		Holds: func(c Constraint, v []int64) bool { return occurrences(1, c.Vars(0), v)%2 == 1 },
	},
}

// connective defines a relation that FlatZinc writes as name(a, b, r).
func connective(name string, holds func(a, b int64) bool) Predicate {
	p := relation(name, VarBool, holds)
	p.BareReified = true
	return p
}

func occurs(value int64, xs []Var, v []int64) bool {
	for _, x := range xs {
		if v[x] == value {
			return true
		}
	}
	return false
}

func occurrences(value int64, xs []Var, v []int64) (n int64) {
	for _, x := range xs {
		if v[x] == value {
			n++
		}
	}
	return n
}
