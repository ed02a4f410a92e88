package model

var comparisons = []Predicate{
	relation("int_eq", VarInt, func(x, y int64) bool { return x == y }),
	relation("int_ne", VarInt, func(x, y int64) bool { return x != y }),
	relation("int_le", VarInt, func(x, y int64) bool { return x <= y }),
	relation("int_lt", VarInt, func(x, y int64) bool { return x < y }),
	{
		Name: "set_in", Params: []Param{VarInt, ParSet}, Reifiable: true,
		Holds: func(c Constraint, v []int64) bool { return c.Set(1).Contains(v[c.Var(0)]) },
	},
}

// relation defines a reifiable predicate over two variables of one type.
func relation(name string, operand Param, holds func(x, y int64) bool) Predicate {
	return Predicate{
		Name: name, Params: []Param{operand, operand}, Reifiable: true,
		Holds: func(c Constraint, v []int64) bool { return holds(v[c.Var(0)], v[c.Var(1)]) },
	}
}

// linears compare the sum of coefficients[i]·xs[i] with their last argument.
var linears = []Predicate{
	{
		Name: "int_lin_eq", Params: []Param{ParInts, VarInts, ParInt}, Reifiable: true, Validate: sameLengths(0, 1),
		Holds: func(c Constraint, v []int64) bool { return weightedSum(c, v).equals(c.Int(2)) },
	},
	{
		Name: "int_lin_ne", Params: []Param{ParInts, VarInts, ParInt}, Reifiable: true, Validate: sameLengths(0, 1),
		Holds: func(c Constraint, v []int64) bool { return !weightedSum(c, v).equals(c.Int(2)) },
	},
	{
		Name: "int_lin_le", Params: []Param{ParInts, VarInts, ParInt}, Reifiable: true, Validate: sameLengths(0, 1),
		Holds: sumAtMost,
	},
	{
		Name: "bool_lin_eq", Params: []Param{ParInts, VarBools, VarInt}, Validate: sameLengths(0, 1),
		Holds: func(c Constraint, v []int64) bool { return weightedSum(c, v).equals(v[c.Var(2)]) },
	},
	{
		Name: "bool_lin_le", Params: []Param{ParInts, VarBools, ParInt}, Validate: sameLengths(0, 1),
		Holds: sumAtMost,
	},
}

func weightedSum(c Constraint, v []int64) (sum wide) {
	coefficients := c.Ints(0)
	for i, x := range c.Vars(1) {
		sum = sum.plus(product(coefficients[i], v[x]))
	}
	return sum
}

func sumAtMost(c Constraint, v []int64) bool { return weightedSum(c, v).atMost(widen(c.Int(2))) }

var arithmetic = []Predicate{
	{
		Name: "int_abs", Params: []Param{VarInt, VarInt},
		Holds: func(c Constraint, v []int64) bool {
			x, z := v[c.Var(0)], v[c.Var(1)]
			return z >= 0 && (x == z || x == -z)
		},
	},
	operation("int_plus", func(x, y, z int64) bool { return widen(x).plus(widen(y)).equals(z) }),
	operation("int_times", func(x, y, z int64) bool { return product(x, y).equals(z) }),
	// Division rounds towards zero, and the remainder has the sign of x.
	operation("int_div", func(x, y, z int64) bool { return y != 0 && (x != NoMin || y != -1) && x/y == z }),
	operation("int_mod", func(x, y, z int64) bool { return y != 0 && x%y == z }),
	operation("int_min", func(x, y, z int64) bool { return min(x, y) == z }),
	operation("int_max", func(x, y, z int64) bool { return max(x, y) == z }),
	operation("int_pow", isPower),
	extremum("array_int_maximum", func(x, m int64) bool { return x > m }),
	extremum("array_int_minimum", func(x, m int64) bool { return x < m }),
}

// operation defines a predicate that says z is some function of x and y.
func operation(name string, holds func(x, y, z int64) bool) Predicate {
	return Predicate{
		Name: name, Params: []Param{VarInt, VarInt, VarInt},
		Holds: func(c Constraint, v []int64) bool { return holds(v[c.Var(0)], v[c.Var(1)], v[c.Var(2)]) },
	}
}

// isPower reports whether z = x^y, where 0^0 = 1 and, for y < 0, z = 1 div x^-y.
func isPower(x, y, z int64) bool {
	switch {
	case y == 0 || x == 1:
		return z == 1
	case x == 0:
		return y > 0 && z == 0
	case x == -1:
		return z == 1-2*(y&1)
	case y < 0:
		return z == 0
	}
	power := int64(1)
	for range y { // at most 64 rounds, since |x| ≥ 2
		if !product(power, x).equals(power * x) {
			return false
		}
		power *= x
	}
	return power == z
}

// extremum defines (m, xs): m is one of xs and none beats it, so xs is not empty.
func extremum(name string, beats func(x, m int64) bool) Predicate {
	return Predicate{
		Name: name, Params: []Param{VarInt, VarInts},
		Holds: func(c Constraint, v []int64) bool {
			m, reached := v[c.Var(0)], false
			for _, x := range c.Vars(1) {
				if beats(v[x], m) {
					return false
				}
				reached = reached || v[x] == m
			}
			return reached
		},
	}
}

// elements are (i, array, z): 1 ≤ i ≤ length, and z is the i-th element.
var elements = []Predicate{
	{Name: "array_int_element", Params: []Param{VarInt, ParInts, VarInt}, Holds: selectsConstant},
	{Name: "array_bool_element", Params: []Param{VarInt, ParBools, VarBool}, Holds: selectsConstant},
	{Name: "array_var_int_element", Params: []Param{VarInt, VarInts, VarInt}, Holds: selectsVariable},
	{Name: "array_var_bool_element", Params: []Param{VarInt, VarBools, VarBool}, Holds: selectsVariable},
}

func selectsConstant(c Constraint, v []int64) bool {
	array := c.Ints(1)
	i, ok := position(v[c.Var(0)], 1, len(array))
	return ok && array[i] == v[c.Var(2)]
}

func selectsVariable(c Constraint, v []int64) bool {
	array := c.Vars(1)
	i, ok := position(v[c.Var(0)], 1, len(array))
	return ok && v[array[i]] == v[c.Var(2)]
}
