package opb

import (
	"maps"
	"slices"

	"example.com/portfolio/internal/model"
)

// translateGlobal reports false if c is no global constraint.
func (t *translator) translateGlobal(name string, c model.Constraint) bool {
	arg := func(i int) View { return t.view(c.Var(i)) }
	args := func(i int) []View { return t.views(c.Vars(i)) }
	switch name {
	case "portfolio_all_different":
		t.allDifferent(args(0), nil)
	case "portfolio_all_different_except":
		t.allDifferent(args(0), c.Set(1))
	case "portfolio_count":
		t.equal(True, append(t.occurrences(args(0), arg(1)), term{-1, arg(2)}), 0)
	case "portfolio_global_cardinality":
		t.cardinalities(args(0), c.Ints(1), args(2))
	case "portfolio_bin_packing_load":
		t.binPacking(args(0), args(1), c.Ints(2), c.Int(3))
	case "portfolio_inverse":
		t.inverse(args(0), args(1), c.Int(2), c.Int(3))
	case "portfolio_circuit":
		for i, next := range args(0) {
			t.clause(t.is(next, c.Int(1)+int64(i)).Not())
		}
		t.subcircuit(args(0), c.Int(1), true)
	case "portfolio_subcircuit":
		t.subcircuit(args(0), c.Int(1), false)
	case "portfolio_cumulative":
		t.cumulative(args(0), args(1), args(2), arg(3))
	case "portfolio_disjunctive", "portfolio_disjunctive_strict":
		t.natural(args(1)...)
		t.apart([][]View{args(0)}, [][]View{args(1)}, name == "portfolio_disjunctive_strict")
	case "portfolio_diffn", "portfolio_diffn_nonstrict":
		t.apart([][]View{args(0), args(1)}, [][]View{args(2), args(3)}, name == "portfolio_diffn")
		t.stack(args(0), args(2), args(1), args(3))
		t.stack(args(1), args(3), args(0), args(2))
	case "portfolio_table":
		t.table(args(0), c.Ints(1))
	case "portfolio_regular":
		t.regular(args(0), c.Int(2), c.Ints(3), c.Int(4), c.Set(5))
	case "portfolio_lex_less", "portfolio_lex_lesseq":
		t.lex(args(0), args(1), name == "portfolio_lex_less")
	case "portfolio_value_precede":
		t.precede(c.Int(0), c.Int(1), args(2))
	case "portfolio_value_precede_chain":
		for order := c.Ints(0); len(order) > 1; order = order[1:] {
			t.precede(order[0], order[1], args(1))
		}
	default:
		return false
	}
	return true
}

// affords reports whether a constraint on n variables is to have a literal for each of them and each of so many values.
func (t *translator) affords(values int64, n int) bool {
	const mostLiterals = 1 << 18
	return values <= min(mostLiterals/int64(n), t.few*int64(1+n/8))
}

func (t *translator) allDifferent(xs []View, except model.Set) {
	if slices.ContainsFunc(xs, func(x View) bool { return !t.affords(t.size(x), len(xs)) }) {
		for i, x := range xs {
			counts := True
			if len(except) > 0 {
				counts = t.newBool()
				t.within(counts.Not(), x, except)
			}
			for _, y := range xs[:i] {
				t.notEqual(counts, difference(x, y), 0)
			}
		}
		return
	}
	takers := map[int64][]Atom{}
	for _, x := range xs {
		for v := range t.values(x) {
			if !except.Contains(v) {
				takers[v] = append(takers[v], t.is(x, v))
			}
		}
	}
	for _, v := range slices.Sorted(maps.Keys(takers)) {
		if t.lessEq(True, count(takers[v]), 1); len(except) == 0 && len(takers) <= len(xs) {
			t.clause(takers[v]...) // no value is to spare
		}
	}
}

func (t *translator) occurrences(xs []View, value View) (s sum) {
	for _, x := range xs {
		s = append(s, term{1, truth(t.same(x, value))})
	}
	return s
}

func (t *translator) cardinalities(xs []View, cover []int64, counts []View) {
	var total sum
	for i, v := range cover {
		t.equal(True, append(t.occurrences(xs, constant(v)), term{-1, counts[i]}), 0)
		total = append(total, term{1, counts[i]})
	}
	t.lessEq(True, total, int64(len(xs)))
}

// indexes states that each of xs is one of n indices from base on.
func (t *translator) indexes(xs []View, base int64, n int) {
	for _, x := range xs {
		t.within(True, x, model.Range(base, base+int64(n)-1))
	}
}

func (t *translator) binPacking(loads, bins []View, weights []int64, base int64) {
	t.indexes(bins, base, len(loads))
	var total sum
	for i, load := range loads {
		s := sum{{-1, load}}
		for item, bin := range bins {
			s = append(s, term{weights[item], truth(t.is(bin, base+int64(i)))})
		}
		t.equal(True, s, 0)
		total = append(total, s[0])
	}
	for _, weight := range weights {
		total = append(total, term{weight, constant(1)})
	}
	t.equal(True, total, 0)
}

func (t *translator) inverse(f, g []View, fBase, gBase int64) {
	t.indexes(f, gBase, len(g))
	t.indexes(g, fBase, len(f))
	for i, x := range f {
		for j, y := range g {
			there, back := t.is(x, gBase+int64(j)), t.is(y, fBase+int64(i))
			t.anyIff(there, there.Not(), []Atom{back})
		}
	}
}

// subcircuit gives each node a position, which rises along every arc but the one into the
// first node that is visited. So each cycle of the permutation passes through that node.
func (t *translator) subcircuit(next []View, base int64, visitsAll bool) {
	t.indexes(next, base, len(next))
	t.allDifferent(next, nil)
	positions := make([]View, len(next))
	for j := range next {
		positions[j] = t.newInt(0, int64(len(next)-1))
	}
	isLater := False // than the first that is visited
	for j := range next {
		for i, x := range next {
			if i != j {
				t.lessEq(t.and(isLater, t.is(x, base+int64(j))), difference(positions[i], positions[j]), -1)
			}
		}
		if isLater = t.or(isLater, t.is(next[j], base+int64(j)).Not()); visitsAll {
			isLater = True
		}
	}
}

func (t *translator) natural(xs ...View) {
	for _, x := range xs {
		t.clause(t.atLeast(x, 0))
	}
}

// cumulative limits the load at each time at which a task may start or, if those are many,
// at the start of each task.
func (t *translator) cumulative(starts, durations, uses []View, capacity View) {
	if len(starts) == 0 {
		return
	}
	t.natural(slices.Concat(durations, uses, []View{capacity})...)
	first, last, ends := starts[0].Min(), starts[0].Max(), make([]View, len(starts))
	for i, s := range starts {
		first, last, ends[i] = min(first, s.Min()), max(last, s.Max()), t.add(s, durations[i])
	}
	times := starts
	if t.affords((last-first)/2, len(starts)) {
		times = nil
		for time := first; time <= last; time++ {
			times = append(times, constant(time))
		}
	}
	for _, time := range times {
		load := sum{{-1, capacity}}
		for i, use := range uses {
			if use.Max() > 0 && starts[i].Min() <= time.Max() && time.Min() < ends[i].Max() {
				runs := t.and(t.holds(difference(starts[i], time), 0), t.holds(difference(time, ends[i]), -1))
				load = append(load, t.usedIf(runs, use))
			}
		}
		t.lessEq(True, load, 0)
	}
}

func (t *translator) add(x, y View) View {
	if y.Width() == 0 {
		return x.plus(y.Min())
	}
	z := t.newInt(x.Min()+y.Min(), x.Max()+y.Max())
	t.equal(True, sum{{1, x}, {1, y}, {-1, z}}, 0)
	return z
}

// usedIf returns a term that is worth use, which is not negative, if runs holds, and else nothing.
func (t *translator) usedIf(runs Atom, use View) term {
	if use.Width() == 0 {
		return term{use.Min(), truth(runs)}
	}
	used := t.newInt(0, use.Max())
	t.equal(runs, difference(used, use), 0)
	t.clause(runs, t.atMost(used, 0))
	return term{1, used}
}

// apart states that, of any two boxes, one ends before the other starts along some axis.
// Unless strict, a box with a size of 0 may lie anywhere.
func (t *translator) apart(starts, sizes [][]View, strict bool) {
	for i := range starts[0] {
		for j := range i {
			var empty []Atom
			var orders []Row
			for axis, s := range starts {
				for _, pair := range [2][2]int{{i, j}, {j, i}} {
					size := sizes[axis][pair[0]]
					orders = append(orders, t.row(True, sum{{1, s[pair[0]]}, {1, size}, {-1, s[pair[1]]}}, 0))
					if !strict {
						empty = append(empty, t.is(size, 0))
					}
				}
			}
			t.either(empty, orders...)
		}
	}
}

// stack adds what follows for boxes that lie apart: those above one x are together no higher than the room that they have.
func (t *translator) stack(xs, widths, ys, heights []View) {
	bottom, top := int64(limit), int64(-limit)
	for i, y := range ys {
		if widths[i].Min() < 0 || heights[i].Min() < 0 || max(magnitude(xs[i]), magnitude(y), widths[i].Max(), heights[i].Max()) > 1<<30 {
			return
		}
		bottom, top = min(bottom, y.Min()), max(top, y.Max()+heights[i].Max())
	}
	t.cumulative(xs, widths, heights, constant(top-bottom))
}

// table states that each value that is taken has a support: a chosen row that holds it or,
// where there are two columns, its partner in a row.
func (t *translator) table(xs []View, cells []int64) {
	supports := make([]map[int64][]Atom, len(xs))
	for i := range xs {
		supports[i] = map[int64][]Atom{}
	}
	taken := make([]Atom, len(xs))
	for row := range slices.Chunk(cells, len(xs)) {
		for i, x := range xs {
			taken[i] = t.is(x, row[i])
		}
		if slices.Contains(taken, False) {
			continue
		}
		if len(xs) == 2 {
			supports[0][row[0]], supports[1][row[1]] = append(supports[0][row[0]], taken[1]), append(supports[1][row[1]], taken[0])
			continue
		}
		chosen := t.and(taken...)
		for i, v := range row {
			supports[i][v] = append(supports[i][v], chosen)
		}
	}
	for i, x := range xs {
		values := slices.Sorted(maps.Keys(supports[i]))
		t.within(True, x, model.SetOf(values...))
		for _, v := range values {
			t.clause(append(supports[i][v], t.is(x, v).Not())...)
		}
	}
}

// regular gives each position a state, and each step a table of the transitions that can occur there.
func (t *translator) regular(xs []View, symbols int64, next []int64, start int64, final model.Set) {
	state := constant(start)
	for _, x := range xs {
		var cells, targets []int64
		for q := range t.values(state) {
			for a := max(x.Min(), 1); a <= min(x.Max(), symbols) && q > 0; a++ {
				if target := next[(q-1)*symbols+a-1]; target != 0 {
					cells, targets = append(cells, q, a, target), append(targets, target)
				}
			}
		}
		after := t.newVariable(model.SetOf(targets...))
		t.table([]View{state, x, after}, cells)
		state = after
	}
	t.within(True, state, final)
}

// lex passes on the duty to come first, past each position at which xs is not less.
func (t *translator) lex(xs, ys []View, strict bool) {
	duty := True
	for i := range min(len(xs), len(ys)) {
		passed := t.newBool()
		t.lessEq(duty, sum{{1, xs[i]}, {-1, ys[i]}, {-1, truth(passed)}}, -1)
		duty = passed
	}
	if len(xs) > len(ys) || len(xs) == len(ys) && strict {
		t.clause(duty.Not())
	}
}

func (t *translator) precede(first, second int64, xs []View) {
	seen := False
	for _, x := range xs {
		t.clause(t.is(x, second).Not(), seen)
		seen = t.or(seen, t.is(x, first))
	}
}
