package draw

import (
	"slices"
	"strings"

	"example.com/portfolio/internal/model"
)

func globalMaker(name string) maker {
	switch strings.TrimPrefix(name, "portfolio_") {
	case "all_different":
		return func(d *drawer) []Arg { return []Arg{{Vars: d.allDifferent()}} }
	case "all_different_except":
		return (*drawer).allDifferentExcept
	case "count":
		return (*drawer).count
	case "global_cardinality":
		return (*drawer).cardinality
	case "inverse":
		return (*drawer).inverse
	case "circuit":
		return func(d *drawer) []Arg { n := d.size(); return d.circuit(n, n) }
	case "subcircuit":
		return func(d *drawer) []Arg { n := d.size(); return d.circuit(n, d.rng.IntN(n+1)) }
	case "cumulative":
		return (*drawer).cumulative
	case "disjunctive", "disjunctive_strict":
		return (*drawer).disjunctive
	case "diffn", "diffn_nonstrict":
		return (*drawer).diffn
	case "bin_packing_load":
		return (*drawer).binPacking
	case "table":
		return (*drawer).table
	case "regular":
		return (*drawer).regular
	case "lex_less", "lex_lesseq":
		return (*drawer).lex
	case "value_precede":
		return func(d *drawer) []Arg {
			xs := d.anyInts(d.size())
			return []Arg{Ints(d.valueAmong(xs)), Ints(d.valueAmong(xs)), {Vars: xs}}
		}
	case "value_precede_chain":
		return (*drawer).chain
	}
	return nil
}

// anyGlobal favours all_different, which has the most propagators.
func (d *drawer) anyGlobal() model.PredicateID {
	if d.chance(0.2) {
		return NewCall("portfolio_all_different").Predicate
	}
	for {
		if id := model.PredicateID(d.rng.IntN(model.NumPredicates())); globalMaker(id.Definition().Name) != nil {
			return id
		}
	}
}

// valueAmong returns a value that one of xs has, or nearly.
func (d *drawer) valueAmong(xs []model.Var) int64 {
	if len(xs) == 0 {
		return d.centre
	}
	return d.value(pick(d, xs...)) + pick[int64](d, 0, 0, 0, -1, 1)
}

// base returns the first index of an array.
func (d *drawer) base() int64 { return pick(d, 1, 1, 0, -2, min(max(d.centre, -1<<60), 1<<60)) }

func (d *drawer) permutation(n int, base int64) []int64 {
	values := make([]int64, n)
	for i, v := range d.rng.Perm(n) {
		values[i] = base + int64(v)
	}
	return values
}

func (d *drawer) allDifferent() []model.Var {
	n := d.size()
	span := n + d.rng.IntN(2)
	values := d.permutation(span, d.centre)[:n]
	if d.chance(0.4) {
		return d.allHolding(values, d.centre, d.centre+int64(span)-1)
	}
	// Overlapping windows make Hall intervals.
	xs := make([]model.Var, n)
	for i, v := range values {
		xs[i] = d.holding(v, v-d.between(0, 2), v+d.between(0, 2))
	}
	return xs
}

func (d *drawer) allDifferentExcept() []Arg {
	xs, except := d.allDifferent(), d.setNear(d.centre)
	if len(except) > 0 {
		xs = append(xs, d.holding(except.Min(), d.centre, d.centre+2))
	}
	return []Arg{{Vars: xs}, {Set: except}}
}

func (d *drawer) occurrences(xs []model.Var, v int64) (n int64) {
	for _, x := range xs {
		if d.value(x) == v {
			n++
		}
	}
	return n
}

func (d *drawer) count() []Arg {
	xs := d.anyInts(d.size())
	v := d.valueAmong(xs)
	value := d.constant(v)
	if d.chance(0.5) {
		value = d.holding(v, v-1, v+1)
	}
	return []Arg{{Vars: xs}, Vars(value), Vars(d.tally(d.occurrences(xs, v)))}
}

// tally declares the result of counting, whose few values make it bite.
func (d *drawer) tally(n int64) model.Var {
	if d.chance(0.3) {
		return d.holding(n, n-1, n+1)
	}
	return d.declare(Variable{Domain: d.domain(n, n-d.between(0, 2), n+d.between(0, 2)), Hidden: n})
}

func (d *drawer) cardinality() []Arg {
	xs := d.anyInts(d.size())
	cover := several(d.size(), func() int64 { return d.valueAmong(xs) })
	if !d.chance(d.oddities) {
		cover = slices.Collect(model.SetOf(cover...).Values())
	}
	counts := make([]model.Var, len(cover))
	for i, v := range cover {
		counts[i] = d.tally(d.occurrences(xs, v))
	}
	return []Arg{{Vars: xs}, {Ints: cover}, {Vars: counts}}
}

func (d *drawer) inverse() []Arg {
	n, fBase, gBase := d.size(), d.base(), d.base()
	f, g, last := d.permutation(n, gBase), make([]int64, n), int64(n)-1
	for i, j := range f {
		g[j-gBase] = fBase + int64(i)
	}
	return []Arg{{Vars: d.allHolding(f, gBase, gBase+last)}, {Vars: d.allHolding(g, fBase, fBase+last)}, Ints(fBase), Ints(gBase)}
}

func (d *drawer) circuit(n, visited int) []Arg {
	base, order, next := d.base(), d.rng.Perm(n), make([]int64, n)
	for i, node := range order {
		if next[node] = base + int64(node); i < visited {
			next[node] = base + int64(order[(i+1)%visited])
		}
	}
	return []Arg{{Vars: d.allHolding(next, base, base+int64(n)-1)}, Ints(base)}
}

// amounts returns n durations, uses or sizes.
func (d *drawer) amounts(n int) []int64 {
	return several(n, func() int64 {
		if d.chance(d.oddities) {
			return 0
		}
		return d.between(1, 3)
	})
}

// mostlyFixed returns constants for most of the values.
func (d *drawer) mostlyFixed(values ...int64) Arg {
	xs, varying := make([]model.Var, len(values)), pick(d, 0, 0.2, 0.6)
	for i, v := range values {
		if d.chance(varying) {
			xs[i] = d.holding(v, v-d.between(0, 1), v+1)
		} else {
			xs[i] = d.constant(v)
		}
	}
	return Arg{Vars: xs}
}

// positions returns variables for offsets from the centre, with little room to spare.
func (d *drawer) positions(offsets []int64) Arg {
	xs := make([]model.Var, len(offsets))
	for i, v := range offsets {
		reach := d.width / 2
		xs[i] = d.holding(d.centre+v, d.centre+max(v-reach, 0), d.centre+min(v+reach, slices.Max(offsets)+1))
	}
	return Arg{Vars: xs}
}

func (d *drawer) cumulative() []Arg {
	n := d.size()
	durations, uses := d.amounts(n), d.amounts(n)
	if d.chance(d.extremes) {
		factor := int64(1) << pick(d, 20, 31, 57)
		for i := range uses {
			uses[i] *= factor
		}
	}
	starts, profile := make([]int64, n), make([]int64, 3*n+3)
	capacity := slices.Max(append(uses, 0)) * d.between(2, 4) / 2
	for _, i := range d.rng.Perm(n) {
		for slices.Max(append([]int64{0}, profile[starts[i]:][:durations[i]]...))+uses[i] > capacity {
			starts[i]++
		}
		for t := range durations[i] {
			profile[starts[i]+t] += uses[i]
		}
	}
	return []Arg{d.positions(starts), d.mostlyFixed(durations...), d.mostlyFixed(uses...), d.mostlyFixed(capacity)}
}

func (d *drawer) disjunctive() []Arg {
	n := d.size()
	durations, starts, now := d.amounts(n), make([]int64, n), int64(0)
	for _, i := range d.rng.Perm(n) {
		starts[i] = now
		now += durations[i] + pick[int64](d, 0, 0, 0, 1)
	}
	return []Arg{d.positions(starts), d.mostlyFixed(durations...)}
}

// diffn puts the boxes on shelves.
func (d *drawer) diffn() []Arg {
	n := d.size()
	widths, heights, xs, ys := d.amounts(n), d.amounts(n), make([]int64, n), make([]int64, n)
	var x, shelf, top int64
	for _, i := range d.rng.Perm(n) {
		if x > d.between(1, int64(n)) {
			x, shelf = 0, top
		}
		xs[i], ys[i] = x, shelf
		x, top = x+widths[i], max(top, shelf+heights[i])
	}
	return []Arg{d.positions(xs), d.positions(ys), d.mostlyFixed(widths...), d.mostlyFixed(heights...)}
}

func (d *drawer) binPacking() []Arg {
	base, loads, weights := d.base(), make([]int64, 1+d.size()/2), d.amounts(d.size())
	bins := make([]int64, len(weights))
	for i := range weights {
		if d.chance(d.extremes / 2) {
			weights[i] <<= pick(d, 30, 59)
		}
		bin := d.rng.IntN(len(loads))
		bins[i], loads[bin] = base+int64(bin), loads[bin]+weights[i]
	}
	items, totals := d.allHolding(bins, base, base+int64(len(loads))-1), make([]model.Var, len(loads))
	for i, load := range loads {
		totals[i] = d.tally(load)
	}
	return []Arg{{Vars: totals}, {Vars: items}, {Ints: weights}, Ints(base)}
}

func (d *drawer) table() []Arg {
	xs := d.anyInts(min(max(d.size(), 1), 4))
	rows := several(d.size()*d.size(), func() []int64 {
		row := d.values(xs)
		for i := range row {
			row[i] += d.between(-2, 2)
		}
		return row
	})
	if len(rows) > 0 {
		rows[d.rng.IntN(len(rows))] = d.values(xs)
	}
	return []Arg{{Vars: xs}, {Ints: slices.Concat(rows...)}}
}

func (d *drawer) regular() []Arg {
	states, symbols := d.between(1, int64(d.length)), d.between(1, 4)
	next := several(int(states*symbols), func() int64 { return d.between(0, states) })
	word := several(d.size(), func() int64 { return d.between(1, symbols) })
	start := d.between(1, states)
	state := start
	for _, symbol := range word {
		arc := &next[(state-1)*symbols+symbol-1]
		if *arc == 0 {
			*arc = d.between(1, states)
		}
		state = *arc
	}
	final := model.SetOf(state, d.between(1, states))
	return []Arg{{Vars: d.allHolding(word, 1, symbols)}, Ints(states), Ints(symbols), {Ints: next}, Ints(start), {Set: final}}
}

// lex makes a prefix equal, so that the later positions matter.
func (d *drawer) lex() []Arg {
	xs := d.anyInts(d.size())
	var ys []model.Var
	for _, v := range d.values(xs[:d.rng.IntN(len(xs)+1)]) {
		ys = append(ys, d.holding(v, v-1, v+1))
	}
	rest := len(xs) - len(ys) + pick(d, 0, 0, 0, 1, -1)
	return []Arg{{Vars: xs}, {Vars: append(ys, d.anyInts(max(rest, 0))...)}}
}

func (d *drawer) chain() []Arg {
	xs := d.anyInts(d.size())
	var order []int64
	for _, v := range append(d.values(xs), d.valueAmong(xs)) {
		if !slices.Contains(order, v) && d.chance(0.8) {
			order = append(order, v)
		}
	}
	return []Arg{{Ints: order}, {Vars: xs}}
}
