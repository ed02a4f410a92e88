package reals

import (
	"cmp"
	"math/big"
	"slices"
)

// tableau is the simplex method in exact rationals, in the form of Dutertre and de Moura,
// "A fast linear-arithmetic solver for DPLL(T)", 2006. Bland's rule makes it end. It is
// slow, and serves small programs and those that floating point leaves in doubt.
type tableau struct {
	*meter
	limit   int64         // on the meter's ticks
	vars    []rationalVar // the program's columns, then the sum of each row
	columns int
	rows    []tableauRow
}

type rationalVar struct {
	lo, hi, value *big.Rat // none is ever changed in place
	row           int      // that defines it, or −1 if it is not basic
}

// tableauRow says that a basic variable is a sum of others, which are sorted.
type tableauRow struct {
	basic   int
	entries []rationalEntry
}

type rationalEntry struct {
	v    int
	coef *big.Rat
}

// mostRationalTicks is the work after which a program is left undecided.
const mostRationalTicks = 1 << 30

// solveExactly answers with no point and no bound if it runs out of work.
func (p *program) solveExactly(goal Goal, m *meter) answer {
	t := newTableau(p, m)
	for _, v := range t.vars[:t.columns] {
		if v.lo != nil && v.hi != nil && v.lo.Cmp(v.hi) > 0 {
			return answer{bound: infinity}
		}
	}
	weights, feasible := t.repair()
	a := answer{weights: weights}
	if feasible && goal.Column != None {
		a.weights, a.unbounded = t.push(int(goal.Column), -int(goal.Sign))
	}
	switch {
	case t.exhausted():
		return answer{bound: -infinity}
	case !feasible:
		a.bound = infinity
		return a
	case a.unbounded:
		a.bound = -infinity
	case goal.Column != None:
		a.bound = Around(t.vars[goal.Column].value).Times(Point(goal.Sign)).Lo
	}
	a.point = make([]float64, t.columns)
	for j := range a.point {
		a.point[j], _ = t.vars[j].value.Float64()
	}
	return a
}

func newTableau(p *program, m *meter) *tableau {
	t := &tableau{meter: m, limit: m.ticks + mostRationalTicks, columns: len(p.box)}
	zero := new(big.Rat)
	for j := range p.box {
		v := rationalVar{value: zero, row: -1}
		if v.lo, v.hi = p.bounds(Column(j)); v.lo != nil {
			v.value = v.lo
		} else if v.hi != nil {
			v.value = v.hi
		}
		t.vars = append(t.vars, v)
	}
	for i, r := range p.rows {
		sum, row := rationalVar{hi: r.Bound.Rat(), value: zero, row: i}, tableauRow{basic: len(t.vars)}
		if r.Relation == Equal {
			sum.lo = sum.hi
		}
		for _, term := range r.Terms {
			v, coef := t.vars[term.Column], term.Coef.Rat()
			if sum.value = t.plusTimes(sum.value, coef, v.value); v.canMove(1) || v.canMove(-1) {
				row.entries = append(row.entries, rationalEntry{int(term.Column), coef})
			}
		}
		slices.SortFunc(row.entries, func(a, b rationalEntry) int { return cmp.Compare(a.v, b.v) })
		t.vars, t.rows = append(t.vars, sum), append(t.rows, row)
	}
	return t
}

func (t *tableau) exhausted() bool { return t.ticks > t.limit || t.stopped() }

// plusTimes returns a + b · c.
func (t *tableau) plusTimes(a, b, c *big.Rat) *big.Rat {
	if c.Sign() == 0 {
		return a
	}
	sum := new(big.Rat).Mul(b, c)
	if a.Sign() != 0 {
		sum.Add(sum, a)
	}
	t.ticks += int64(40 + sum.Num().BitLen())
	return sum
}

// end returns the bound that lies in a direction, 1 or −1.
func (v rationalVar) end(direction int) *big.Rat {
	if direction > 0 {
		return v.hi
	}
	return v.lo
}

func (v rationalVar) canMove(direction int) bool {
	return v.end(direction) == nil || v.end(direction).Cmp(v.value) == direction
}

// mover returns the first entry that can move its row's sum in a direction, or nil.
func (t *tableau) mover(entries []rationalEntry, direction int) *rationalEntry {
	for i, e := range entries {
		if t.ticks += 10; t.vars[e.v].canMove(direction * e.coef.Sign()) {
			return &entries[i]
		}
	}
	return nil
}

// repair brings every variable within its bounds, or returns the weights of a proof that it cannot.
func (t *tableau) repair() (weights []weight, feasible bool) {
	for !t.exhausted() {
		basic, direction := -1, 0
		for j := 0; j < len(t.vars) && basic < 0; j++ {
			switch v := t.vars[j]; {
			case v.row < 0:
			case v.lo != nil && v.value.Cmp(v.lo) < 0:
				basic, direction = j, 1
			case v.hi != nil && v.value.Cmp(v.hi) > 0:
				basic, direction = j, -1
			}
			t.ticks += 10
		}
		if basic < 0 {
			return nil, true
		}
		v := t.vars[basic]
		e := t.mover(t.rows[v.row].entries, direction)
		if e == nil {
			return t.weights(t.rows[v.row], direction), false
		}
		step := new(big.Rat).Sub(v.end(-direction), v.value)
		t.move(e.v, step.Quo(step, e.coef))
		t.pivot(v.row, e.v)
	}
	return nil, false
}

// push moves a variable as far as it goes in a direction, and returns the weights of the proof.
func (t *tableau) push(target, direction int) (weights []weight, unbounded bool) {
	for !t.exhausted() {
		row := tableauRow{target, []rationalEntry{{target, big.NewRat(1, 1)}}}
		if i := t.vars[target].row; i >= 0 {
			row = t.rows[i]
		}
		e := t.mover(row.entries, direction)
		if e == nil {
			return t.weights(row, direction), false
		}
		step, blocker := t.longestStep(e.v, direction*e.coef.Sign())
		if step == nil {
			return nil, true
		}
		if t.move(e.v, step); blocker != e.v {
			t.pivot(t.vars[blocker].row, e.v)
		}
	}
	return nil, false
}

// longestStep returns how far a variable that is not basic can move, and the first variable
// that stops it. The step is nil if none does.
func (t *tableau) longestStep(entering, direction int) (step *big.Rat, blocker int) {
	consider := func(j int, rate *big.Rat) {
		if end := t.vars[j].end(direction * rate.Sign()); end != nil {
			room := new(big.Rat).Sub(end, t.vars[j].value)
			room.Quo(room, rate)
			if t.ticks += 80; step == nil || cmp.Or(direction*room.Cmp(step), cmp.Compare(j, blocker)) < 0 {
				step, blocker = room, j
			}
		}
	}
	consider(entering, big.NewRat(1, 1))
	for _, r := range t.rows {
		if at, ok := r.find(entering); ok {
			consider(r.basic, r.entries[at].coef)
		}
	}
	return step, blocker
}

func (r tableauRow) find(v int) (int, bool) {
	return slices.BinarySearchFunc(r.entries, v, func(e rationalEntry, v int) int { return cmp.Compare(e.v, v) })
}

// weights reads off a row why its basic variable cannot move in a direction.
func (t *tableau) weights(r tableauRow, direction int) (weights []weight) {
	for _, e := range append(slices.Clip(r.entries), rationalEntry{r.basic, big.NewRat(-1, 1)}) {
		if e.v >= t.columns {
			weights = append(weights, weight{e.v - t.columns, Around(e.coef).Times(Point(float64(direction)))})
		}
	}
	return weights
}

func (t *tableau) move(v int, step *big.Rat) {
	t.vars[v].value = new(big.Rat).Add(t.vars[v].value, step)
	for _, r := range t.rows {
		if at, ok := r.find(v); ok {
			t.vars[r.basic].value = t.plusTimes(t.vars[r.basic].value, r.entries[at].coef, step)
		}
	}
	t.ticks += 6 * int64(len(t.rows))
}

// pivot solves row i for a variable, and substitutes it in the others.
func (t *tableau) pivot(i, entering int) {
	old := t.rows[i]
	at, _ := old.find(entering)
	inverse := new(big.Rat).Inv(old.entries[at].coef)
	solved := t.added([]rationalEntry{{old.basic, inverse}}, new(big.Rat).Neg(inverse), slices.Delete(old.entries, at, at+1))
	t.rows[i], t.vars[entering].row, t.vars[old.basic].row = tableauRow{entering, solved}, i, -1
	for k, r := range t.rows {
		if at, ok := r.find(entering); ok && !t.exhausted() {
			factor := r.entries[at].coef
			t.rows[k].entries = t.added(slices.Delete(r.entries, at, at+1), factor, solved)
		}
	}
}

// added returns a + factor · b.
func (t *tableau) added(a []rationalEntry, factor *big.Rat, b []rationalEntry) []rationalEntry {
	sum, zero := make([]rationalEntry, 0, len(a)+len(b)), new(big.Rat)
	for _, e := range b {
		for len(a) > 0 && a[0].v < e.v {
			sum, a = append(sum, a[0]), a[1:]
		}
		had := zero
		if len(a) > 0 && a[0].v == e.v {
			had, a = a[0].coef, a[1:]
		}
		if e.coef = t.plusTimes(had, factor, e.coef); e.coef.Sign() != 0 {
			sum = append(sum, e)
		}
	}
	return append(sum, a...)
}
