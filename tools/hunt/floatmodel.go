package main

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
)

// floatModel is FlatZinc with floats in the making, beside all its cases in exact rationals.
// It knows nothing of the solver's own meaning of the builtins.
type floatModel struct {
	rng                       *rand.Rand
	declarations, constraints strings.Builder
	worlds                    []world

	count          int   // of variables
	floats, exact  []int // all of them, and those that are functions of integers
	integers       []int
	printed        []int
	axes           int
	hasCurve, huge bool // a product with a continuous factor; numbers that overflow when scaled
}

func nameOf(x int) string { return fmt.Sprint("v", x) }

func (m *floatModel) declare(domain string, isPrinted bool) int {
	x, annotation := m.count, ""
	if m.count++; isPrinted {
		m.printed, annotation = append(m.printed, x), " :: output_var"
	}
	fmt.Fprintf(&m.declarations, "var %s: %s%s;\n", domain, nameOf(x), annotation)
	return x
}

func (m *floatModel) constrain(name string, args ...string) {
	fmt.Fprintf(&m.constraints, "constraint %s(%s);\n", name, strings.Join(args, ", "))
}

// split replaces each world by its cases.
func (m *floatModel) split(cases func(world) []world) {
	var next []world
	for _, w := range m.worlds {
		next = append(next, cases(w)...)
	}
	m.worlds = next
}

func (m *floatModel) decimal() (string, *big.Rat) {
	text := oneOf(m.rng, "1.0", "1.0", "2.0", "3.0", "0.5", "0.1", "0.2", "0.3", "0.7", "1.25", "2.4", "0.0", "7.0", "19.905")
	if m.huge && m.rng.IntN(4) == 0 {
		text = oneOf(m.rng, "1.0000000000001", "0.1234567890123")
	}
	if m.rng.IntN(3) == 0 {
		text = "-" + text
	}
	r, _ := new(big.Rat).SetString(text)
	return text, r
}

func (m *floatModel) newInteger(lo, hi int64) int {
	x := m.declare(fmt.Sprintf("%d..%d", lo, hi), m.rng.IntN(4) > 0)
	m.split(func(w world) (cases []world) {
		for v := lo; v <= hi; v++ {
			cases = append(cases, w.with(wholeForm(v)))
		}
		return cases
	})
	return x
}

// newFloat declares a float with random bounds, whose value in each case define has added.
func (m *floatModel) newFloat(isExact, mayBeBounded bool, define func(world) []world) int {
	m.split(define)
	domain := "float"
	if mayBeBounded {
		lo, hi := oneOf(m.rng, "-20.0", "-2.5", "0.0", "-0.7"), oneOf(m.rng, "30.0", "2.1", "4.0", "1000.0")
		domain = lo + ".." + hi
		least, _ := new(big.Rat).SetString(lo)
		most, _ := new(big.Rat).SetString(hi)
		m.split(func(w world) []world {
			v := w.values[m.count]
			return w.within(halfSpace{constantForm(least).minus(v), false}, halfSpace{v.minus(constantForm(most)), false})
		})
	}
	x := m.declare(domain, isExact && !m.huge && m.rng.IntN(3) == 0)
	if m.floats = append(m.floats, x); isExact {
		m.exact = append(m.exact, x)
	}
	return x
}

func (m *floatModel) areExact(xs ...int) bool {
	return !slices.ContainsFunc(xs, func(x int) bool { return !slices.Contains(m.exact, x) })
}

// sum draws the first two arguments of a linear builtin.
func (m *floatModel) sum() (coefs, names []string, xs []int, value func(world) affine) {
	var exact []*big.Rat
	for range 1 + m.rng.IntN(3) {
		text, r := m.decimal()
		x := oneOf(m.rng, m.floats...)
		coefs, names, xs, exact = append(coefs, text), append(names, nameOf(x)), append(xs, x), append(exact, r)
	}
	return coefs, names, xs, func(w world) affine {
		total := wholeForm(0)
		for i, x := range xs {
			total = total.plus(exact[i], w.values[x])
		}
		return total
	}
}

func list(items ...string) string { return "[" + strings.Join(items, ", ") + "]" }

func given(worlds []world, value affine) []world {
	for i, w := range worlds {
		worlds[i] = w.with(value)
	}
	return worlds
}

// addFunction defines a float from others.
func (m *floatModel) addFunction() {
	x, y, bounded := oneOf(m.rng, m.floats...), oneOf(m.rng, m.floats...), m.rng.IntN(3) == 0
	binary := func(name string, cases func(w world, a, b affine) []world) {
		z := m.newFloat(m.areExact(x, y), bounded, func(w world) []world { return cases(w, w.values[x], w.values[y]) })
		m.constrain(name, nameOf(x), nameOf(y), nameOf(z))
	}
	switch kind := m.rng.IntN(8); kind {
	case 0, 1:
		y = oneOf(m.rng, m.exact...)
		m.hasCurve = m.hasCurve || !m.areExact(x)
		binary([]string{"float_times", "float_div"}[kind], func(w world, a, b affine) []world {
			if kind == 0 {
				return []world{w.with(a.times(b[0]))}
			} else if b[0].Sign() == 0 {
				return nil
			}
			return []world{w.with(a.times(new(big.Rat).Inv(b[0])))}
		})
	case 2:
		binary("float_max", func(w world, a, b affine) []world {
			return append(given(w.where(a.minus(b), "le"), b), given(w.where(a.minus(b), "gt"), a)...)
		})
	case 3:
		binary("float_min", func(w world, a, b affine) []world {
			return append(given(w.where(a.minus(b), "le"), a), given(w.where(a.minus(b), "gt"), b)...)
		})
	case 4:
		z := m.newFloat(m.areExact(x), bounded, func(w world) []world {
			return append(given(w.where(w.values[x], "le"), w.values[x].neg()), given(w.where(w.values[x], "gt"), w.values[x])...)
		})
		m.constrain("float_abs", nameOf(x), nameOf(z))
	case 5:
		index := oneOf(m.rng, m.integers...)
		text, r := m.decimal()
		z := m.newFloat(m.areExact(x, y), bounded, func(w world) []world {
			if i := w.values[index][0].Num().Int64(); 1 <= i && i <= 3 {
				return []world{w.with([]affine{w.values[x], constantForm(r), w.values[y]}[i-1])}
			}
			return nil
		})
		m.constrain("array_var_float_element", nameOf(index), list(nameOf(x), text, nameOf(y)), nameOf(z))
	default:
		coefs, names, xs, value := m.sum()
		text, r := m.decimal()
		z := m.newFloat(m.areExact(xs...), bounded, func(w world) []world { return []world{w.with(value(w).minus(constantForm(r)))} })
		m.constrain("float_lin_eq", list(append(coefs, "-1.0")...), list(append(names, nameOf(z))...), text)
	}
}

func (m *floatModel) addRounding() {
	x, kind := oneOf(m.rng, m.floats...), m.rng.IntN(3)
	n := m.newInteger(-2, 2)
	m.constrain([]string{"float_floor", "float_ceil", "float_round"}[kind], nameOf(x), nameOf(n))
	m.split(func(w world) []world {
		from := w.values[n].plus([]*big.Rat{new(big.Rat), big.NewRat(-1, 1), big.NewRat(-1, 2)}[kind], wholeForm(1))
		sign := w.values[n][0].Sign()
		return w.within(
			halfSpace{from.minus(w.values[x]), kind == 1 || kind == 2 && sign <= 0},
			halfSpace{w.values[x].minus(from).minus(wholeForm(1)), kind == 0 || kind == 2 && sign >= 0})
	})
}

func (m *floatModel) addComparison() {
	relation, mode := oneOf(m.rng, "le", "le", "lt", "eq", "ne"), oneOf(m.rng, "", "", "_reif", "_imp")
	coefs, names, _, sum := m.sum()
	text, bound := m.decimal()
	name, args := "float_lin_", []string{list(coefs...), list(names...), text}
	value := func(w world) affine { return sum(w).minus(constantForm(bound)) }
	if x, y := oneOf(m.rng, m.floats...), oneOf(m.rng, m.floats...); m.rng.IntN(3) == 0 {
		name, args = "float_", []string{nameOf(x), nameOf(y)}
		value = func(w world) affine { return w.values[x].minus(w.values[y]) }
	}
	if mode != "" {
		args = append(args, nameOf(m.declare("bool", true)))
	}
	m.constrain(name+relation+mode, args...)
	m.split(func(w world) []world {
		holding := w.where(value(w), relation)
		switch mode {
		case "":
			return holding
		case "_imp":
			return append(given(holding, wholeForm(1)), w.with(wholeForm(0)))
		}
		opposite := map[string]string{"le": "gt", "lt": "ge", "eq": "ne", "ne": "eq"}[relation]
		return append(given(holding, wholeForm(1)), given(w.where(value(w), opposite), wholeForm(0))...)
	})
}

func drawFloats(rng *rand.Rand) *floatModel {
	const mostWorlds = 100
	m := &floatModel{rng: rng, worlds: []world{{}}, huge: rng.IntN(8) == 0}
	for range 1 + rng.IntN(2) {
		lo := rng.Int64N(4) - 2
		n := m.newInteger(lo, lo+1+rng.Int64N(3))
		x := m.newFloat(true, false, func(w world) []world { return []world{w.with(w.values[n])} })
		m.constrain("int2float", nameOf(n), nameOf(x))
		m.integers = append(m.integers, n)
	}
	for range oneOf(rng, 0, 0, 1, 2, continuousVars) {
		m.axes++
		m.newFloat(false, rng.IntN(4) > 0, func(w world) []world { return []world{w.with(axisForm(m.axes))} })
	}
	for steps := 1 + rng.IntN(7); steps > 0 && len(m.worlds) <= mostWorlds; steps-- {
		oneOf(rng, m.addFunction, m.addFunction, m.addFunction, m.addFunction, m.addComparison, m.addComparison, m.addComparison, m.addRounding)()
	}
	return m
}
