package reals

import (
	"math"
	"math/big"
	"slices"

	"example.com/portfolio/core/internal/relax/simplex"
)

// program is a linear program. It reads strict rows as if they were not.
type program struct {
	box  Box
	rows []*Row
	// bounds returns a column's bounds as rationals. They may be wider than the box, by what the rows imply.
	bounds func(Column) (lo, hi *big.Rat)
}

// answer is what is known of a program's least cost.
type answer struct {
	bound     float64   // proved; +∞ if there is no solution
	weights   []weight  // of the rows that prove the bound
	point     []float64 // or nil
	unbounded bool      // proved
}

// weight is the multiplier of a row in a proof. Only an equation's is ever negative.
type weight struct {
	row   int
	value Interval
}

func (p *program) size() (terms int) {
	for _, r := range p.rows {
		terms += len(r.Terms)
	}
	return terms
}

// withMargin adds a column from 0 to 1 by which every strict row must hold, and returns the
// goal of raising it. The rows keep their places.
func (p *program) withMargin() (*program, Goal) {
	margin := Column(len(p.box))
	q := &program{box: append(slices.Clip(p.box), Interval{0, 1}), rows: slices.Clone(p.rows)}
	q.bounds = func(j Column) (lo, hi *big.Rat) {
		if j == margin {
			return new(big.Rat), big.NewRat(1, 1)
		}
		return p.bounds(j)
	}
	for i, r := range q.rows {
		if r.Relation == Below {
			q.rows[i] = &Row{Terms: append(slices.Clip(r.Terms), Term{number(1), margin}), Bound: r.Bound, Guard: r.Guard}
		}
	}
	return q, Goal{Column: margin, Sign: -1}
}

// sum returns the coefficients and the bound of the rows under the weights.
func (p *program) sum(weights []weight) (coefs []Interval, bound Interval) {
	coefs = make([]Interval, len(p.box))
	for _, w := range weights {
		r := p.rows[w.row]
		bound = bound.Plus(r.Bound.Times(w.value))
		for _, t := range r.Terms {
			coefs[t.Column] = coefs[t.Column].Plus(t.Coef.Times(w.value))
		}
	}
	return coefs, bound
}

// provenBound returns the least cost that the weighted rows allow in the box, whatever
// errors the weights have (Neumaier and Shcherbina, "Safe bounds in linear and
// mixed-integer linear programming", 2004).
func (p *program) provenBound(goal Goal, weights []weight) float64 {
	coefs, room := p.sum(weights)
	for j, coef := range coefs {
		if Column(j) != goal.Column {
			room = room.minus(coef.Times(p.box[j]))
		}
	}
	cost, coef := goal.of(p.box), Point(0)
	if goal.Column != None {
		coef = coefs[goal.Column].Times(Point(goal.Sign))
	}
	switch {
	case coef.Times(cost).Lo > room.Hi:
		return infinity
	case coef.Hi < 0:
		return max(cost.Lo, Interval{-infinity, room.Hi}.Over(coef).Lo)
	}
	return cost.Lo
}

// axis maps a column to one of the simplex method: the value is origin + step · u.
type axis struct {
	index        int32 // or −1 if the column is fixed
	origin, step float64
}

// span is the width of every column of the simplex method, whose tolerances are absolute.
const span = 1 << 24

// axes gives a column that lacks a bound one far beyond the program's numbers.
func (p *program) axes(goal Goal) (axes []axis, count int32) {
	largest := 1.0
	for _, r := range p.rows {
		largest = max(largest, r.Bound.Magnitude())
	}
	for _, x := range p.box {
		if x.IsFinite() {
			largest = max(largest, x.Magnitude())
		}
	}
	far := min(float64(largest*0x1p10), 1e100)
	axes, count = make([]axis, len(p.box)), 1 // the first is the goal's
	for j, x := range p.box {
		if zero := x.clamp(0); !(x.Magnitude() < 1e100) {
			x = x.Meet(Interval{zero - far, zero + far})
		}
		switch a := &axes[j]; {
		case x.width() <= x.Magnitude()*0x1p-46:
			*a = axis{-1, x.middle(), 0}
		case Column(j) != goal.Column:
			*a, count = axis{count, x.Lo, x.width() / span}, count+1
		case goal.Sign > 0:
			*a = axis{0, x.Lo, x.width() / span}
		default:
			*a = axis{0, x.Hi, -x.width() / span}
		}
	}
	return axes, count
}

// approximate solves the program in floating point.
func (p *program) approximate(goal Goal, m *meter) answer {
	axes, count := p.axes(goal)
	var given []simplex.Row
	var origin []int // of each given row
	for i, r := range p.rows {
		row, reach := simplex.Row{Hi: r.Bound.middle()}, Point(0)
		for _, t := range r.Terms {
			a, coef := axes[t.Column], t.Coef.middle()
			row.Hi -= float64(coef * a.origin)
			if coef = float64(coef * a.step); math.Abs(coef) > 1e-200 {
				row.Entries = append(row.Entries, simplex.Entry{Index: a.index, Value: coef})
				reach = Interval{reach.Lo + float64(min(coef, 0)*span), reach.Hi + float64(max(coef, 0)*span)}
			}
		}
		if row.Lo = row.Hi; r.Relation != Equal {
			row.Lo = min(reach.Lo, row.Hi) - reach.width()
		}
		if sign := math.Copysign(1, reach.Lo-row.Hi); row.Hi < reach.Lo || row.Lo > reach.Hi {
			if alone := []weight{{i, Point(sign)}}; p.provenBound(goal, alone) == infinity {
				return answer{bound: infinity, weights: alone}
			}
		}
		if len(row.Entries) > 0 && (row.Hi < reach.Hi || r.Relation == Equal) && Point(row.Lo).Plus(reach).IsFinite() {
			given, origin = append(given, row), append(origin, i)
		}
	}
	m.ticks += int64(8*p.size() + 4*len(p.box))
	lp := simplex.New(slices.Repeat([]float64{span}, int(count)), 0, given)
	status := m.solve(lp, p.size())

	var a answer
	for _, e := range lp.Multipliers(status) {
		if i := origin[e.Index]; (e.Value > 0 || p.rows[i].Relation == Equal) && Point(e.Value).IsFinite() {
			a.weights = append(a.weights, weight{i, Point(e.Value)})
		}
	}
	if a.bound = p.provenBound(goal, a.weights); status == simplex.Optimal {
		a.point = make([]float64, len(axes))
		for j, axis := range axes {
			if a.point[j] = axis.origin; axis.index >= 0 {
				a.point[j] = p.box[j].clamp(axis.origin + float64(axis.step*lp.Value(axis.index)))
			}
		}
	}
	return a
}

// meter counts work, and knows when to give up.
type meter struct {
	ticks   int64
	stopped func() bool
}

// solve runs the simplex method on a program of the given size, unless it stalls.
func (m *meter) solve(lp *simplex.Program, size int) simplex.Status {
	const slice, workPerTick = 1 << 22, 12
	var status simplex.Status
	// Ties are broken firmly at first, and then less and less.
	for _, factor := range []float64{0x1p18, 0x1p-9, 0x1p-9} {
		lp.Perturb(factor)
		status = simplex.Unfinished
		for left := 4 + size/20; status == simplex.Unfinished && left > 0 && !m.stopped(); left-- {
			status = lp.Solve(infinity, slice)
			m.ticks, lp.Work = m.ticks+int64(lp.Work/workPerTick), 0
		}
		if status != simplex.Optimal {
			break
		}
	}
	return status
}
