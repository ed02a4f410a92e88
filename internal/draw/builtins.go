package draw

import (
	"slices"

	"example.com/portfolio/internal/model"
)

// maker draws arguments under which a predicate is likely to hold, and to matter.
type maker func(d *drawer) []Arg

// makerOf returns a maker for any predicate. One that is not listed gets
// arguments of the right types, so a new predicate is hunted at once.
func makerOf(p *model.Predicate) maker {
	switch p.Name {
	case "int_eq", "int_ne", "int_le", "int_lt":
		return (*drawer).comparison
	case "set_in":
		return func(d *drawer) []Arg { x := d.anyInt(); return []Arg{Vars(x), {Set: d.setNear(d.value(x))}} }
	case "int_lin_eq", "int_lin_ne", "int_lin_le", "bool_lin_eq", "bool_lin_le":
		return func(d *drawer) []Arg { return d.linear(p) }
	case "bool2int":
		return func(d *drawer) []Arg { b := d.anyBool(); return []Arg{Vars(b), Vars(d.result(d.value(b)))} }
	case "int_abs":
		return func(d *drawer) []Arg {
			x := d.anyInt()
			return []Arg{Vars(x), Vars(d.result(max(d.value(x), -d.value(x))))}
		}
	case "int_plus", "int_times", "int_div", "int_mod", "int_min", "int_max", "int_pow":
		return func(d *drawer) []Arg { return d.operation(p.Name) }
	case "array_int_maximum":
		return extremum(slices.Max)
	case "array_int_minimum":
		return extremum(slices.Min)
	case "array_int_element", "array_bool_element", "array_var_int_element", "array_var_bool_element":
		return func(d *drawer) []Arg { return d.element(p.Params[1]) }
	}
	if global := globalMaker(p.Name); global != nil {
		return global
	}
	return func(d *drawer) []Arg { return d.anyArgs(p.Params) }
}

func (d *drawer) anyArgs(params []model.Param) []Arg {
	args, n := make([]Arg, len(params)), d.size()
	for i, param := range params {
		length := 1
		if param.IsArray() {
			if length = n; d.chance(0.5) {
				length = d.rng.IntN(n + 1)
			}
		}
		switch {
		case param == model.ParSet:
			args[i].Set = d.setNear(d.centre)
		case !param.HoldsVars():
			args[i].Ints = d.anyValues(length, param.HoldsBools())
		case param.HoldsBools():
			args[i].Vars = d.anyBools(length)
		default:
			args[i].Vars = d.anyInts(length)
		}
	}
	return args
}

func (d *drawer) anyValues(n int, bools bool) []int64 {
	return several(n, func() int64 {
		if bools {
			return d.between(0, 1)
		} else if d.chance(d.extremes / 4) {
			return d.huge()
		}
		return d.centre + d.between(-2, d.width)
	})
}

func (d *drawer) comparison() []Arg {
	xs := d.anyInts(2)
	if d.chance(0.4) {
		xs[d.rng.IntN(2)] = d.constant(d.value(xs[0]) + d.between(-1, 1))
	}
	return []Arg{Vars(xs[0]), Vars(xs[1])}
}

func (d *drawer) coefficients(n int) []int64 {
	most := pick[int64](d, 1, 1, 2, 3, 5, 9, 30)
	factor := pick[int64](d, 1, 1, 1, 1, 1, 2, 3)
	return several(n, func() int64 {
		switch {
		case d.chance(d.extremes / 2):
			return d.huge()
		case d.chance(d.extremes / 20):
			return pick[int64](d, model.NoMin, model.NoMin+1, model.NoMax)
		case d.chance(d.oddities / 4):
			return 0
		}
		return factor * d.between(1, most) * pick[int64](d, 1, -1)
	})
}

func (d *drawer) sum(coefs []int64, xs []model.Var) (sum int64) {
	for i, x := range xs {
		sum += coefs[i] * d.value(x)
	}
	return sum
}

func (d *drawer) linear(p *model.Predicate) []Arg {
	coefs, xs := d.linearTerms(p)
	sum := d.sum(coefs, xs)
	switch {
	case p.Name == "bool_lin_eq":
		return []Arg{{Ints: coefs}, {Vars: xs}, Vars(d.result(sum))}
	case p.Name == "int_lin_eq" && d.chance(0.5):
		return []Arg{{Ints: append(coefs, -1)}, {Vars: append(xs, d.result(sum))}, Ints(0)}
	case d.chance(d.extremes / 10):
		sum = pick(d, d.huge(), model.NoMin, model.NoMin+1, model.NoMax-1, model.NoMax)
	case p.Name != "int_lin_eq" || d.chance(0.2):
		sum += d.between(-1, 3)
	}
	return []Arg{{Ints: coefs}, {Vars: xs}, Ints(sum)}
}

// linearTerms sometimes repeats an earlier sum, which presolve then compares.
func (d *drawer) linearTerms(p *model.Predicate) ([]int64, []model.Var) {
	if len(d.Calls) > 0 && d.chance(0.4) {
		c := pick(d, d.Calls...)
		if params := c.Predicate.Definition().Params; len(params) == 3 && slices.Equal(params[:2], p.Params[:2]) {
			coefs, factor := slices.Clone(c.Args[0].Ints), pick[int64](d, 1, 1, -1, 2)
			for i := range coefs {
				coefs[i] *= factor
			}
			return coefs, slices.Clone(c.Args[1].Vars)
		}
	}
	n := d.size()
	if p.Params[1].HoldsBools() {
		return d.coefficients(n), d.anyBools(n)
	}
	return d.coefficients(n), d.anyInts(n)
}

func (d *drawer) operation(name string) []Arg {
	x, y := d.anyInt(), d.anyInt()
	if name == "int_pow" && d.chance(0.8) {
		y = d.holding(d.between(0, 3), -1, 3)
	} else if d.chance(0.25) {
		y = d.holding(pick[int64](d, -3, -2, -1, 1, 2, 3), -2, 3)
	}
	return []Arg{Vars(x), Vars(y), Vars(d.result(Apply(name, d.value(x), d.value(y))))}
}

// Apply returns the only z that can satisfy name(x, y, z), if any does.
func Apply(name string, x, y int64) int64 {
	switch {
	case name == "int_plus":
		return x + y
	case name == "int_times":
		return x * y
	case name == "int_min":
		return min(x, y)
	case name == "int_max":
		return max(x, y)
	case name == "int_div" && y != 0:
		return x / y
	case name == "int_mod" && y != 0:
		return x % y
	case name == "int_pow" && (x == 1 || x == -1):
		return 1 + (x-1)*(y&1)
	case name == "int_pow" && y >= 0:
		power := int64(1)
		for range min(y, 64) {
			power *= x
		}
		return power
	}
	return 0
}

func extremum(of func([]int64) int64) maker {
	return func(d *drawer) []Arg {
		xs := d.anyInts(d.size())
		if len(xs) == 0 {
			return []Arg{Vars(d.anyInt()), {}}
		}
		return []Arg{Vars(d.result(of(d.values(xs)))), {Vars: xs}}
	}
}

func (d *drawer) element(param model.Param) []Arg {
	n := d.size()
	if n == 0 {
		return d.emptyElement(param)
	}
	var at int64
	var index model.Var
	if d.chance(0.2) {
		n = 6
		index, at = d.gridIndex(2, 3)
	} else {
		at = d.between(1, int64(n))
		index = d.holding(at, 1, int64(n))
	}
	var array Arg
	switch param {
	case model.VarInts:
		array.Vars = d.anyInts(n)
	case model.VarBools:
		array.Vars = d.anyBools(n)
	default:
		array.Ints = d.anyValues(n, param.HoldsBools())
	}
	v := append(d.values(array.Vars), array.Ints...)[at-1]
	if param.HoldsBools() {
		return []Arg{Vars(index), array, Vars(d.boolHolding(v, true))}
	}
	return []Arg{Vars(index), array, Vars(d.result(v))}
}

func (d *drawer) emptyElement(param model.Param) []Arg {
	if param.HoldsBools() {
		return []Arg{Vars(d.anyInt()), {}, Vars(d.anyBool())}
	}
	return []Arg{Vars(d.anyInt()), {}, Vars(d.anyInt())}
}

// gridIndex returns an index into a flattened matrix, and the cell it is meant to select.
func (d *drawer) gridIndex(rows, columns int64) (index model.Var, at int64) {
	r, c := d.between(1, rows), d.between(1, columns)
	row, column := d.holding(r, 1, rows), d.holding(c, 1, columns)
	at = (r-1)*columns + c
	index = d.declare(Variable{Domain: d.domain(at, 1, rows*columns), Hidden: at})
	d.add(NewCall("int_lin_eq", Ints(columns, 1, -1), Vars(row, column, index), Ints(columns)))
	return index, at
}
