package exact

import (
	"cmp"
	"math/big"
	"slices"

	"example.com/portfolio/core/internal/arith"
)

// tableau holds the sums as equations, for the simplex method of Dutertre and de Moura ("A fast
// linear-arithmetic solver for DPLL(T)", 2006). Only bounds change between its runs, so it is never undone.
type tableau struct {
	rows   []equation
	values []*big.Int  // by column; those of basic columns are stale
	rowOf  map[int]int // by basic column
}

// equation is Σ entries = 0. Its basic column is in no other, and has a positive coefficient.
type equation struct {
	entries row
	basic   int
}

// row is entries in the order of their columns, none of them zero.
type row []entry

type entry struct {
	column int
	coef   *big.Int
}

func (r row) coef(column int) *big.Int {
	if i, found := slices.BinarySearchFunc(r, column, func(e entry, column int) int { return cmp.Compare(e.column, column) }); found {
		return r[i].coef
	}
	return nil
}

func (r row) times(factor *big.Int) row {
	scaled := make(row, len(r))
	for i, e := range r {
		scaled[i] = entry{e.column, arith.Product(e.coef, factor)}
	}
	return scaled
}

// merged puts any entries in order.
func merged(entries []entry) (r row) {
	slices.SortFunc(entries, func(a, b entry) int { return cmp.Compare(a.column, b.column) })
	for _, e := range entries {
		if last := len(r) - 1; last >= 0 && r[last].column == e.column {
			r[last].coef = arith.Sum(r[last].coef, e.coef)
		} else {
			r = append(r, e)
		}
	}
	return slices.DeleteFunc(r, func(e entry) bool { return e.coef.Sign() == 0 })
}

// without returns a positive multiple of r, less the multiple of the equation that removes its basic column.
func (r row) without(q equation) row {
	sum := merged(append(r.times(q.entries.coef(q.basic)), q.entries.times(arith.Negation(r.coef(q.basic)))...))
	divisor := new(big.Int)
	for _, e := range sum {
		if divisor.GCD(nil, nil, divisor, e.coef).Cmp(one) == 0 {
			return sum
		}
	}
	for _, e := range sum {
		e.coef.Quo(e.coef, divisor)
	}
	return sum
}

// define adds sum = Σ terms, and returns that equation as it was stated.
func (t *tableau) define(sum Var, terms []Term) row {
	entries := []entry{{sum.column(), one}}
	for _, term := range terms {
		if term.Var&1 == 0 {
			term.Coef = arith.Negation(term.Coef)
		}
		entries = append(entries, entry{term.Var.column(), term.Coef})
	}
	stated := merged(entries)
	r := stated
	for _, e := range stated {
		if i, isBasic := t.rowOf[e.column]; isBasic {
			r = r.without(t.rows[i])
		}
	}
	if t.rowOf == nil {
		t.rowOf = map[int]int{}
	}
	t.rowOf[sum.column()], t.rows = len(t.rows), append(t.rows, equation{r, sum.column()})
	return stated
}

// value returns the value of x in the tableau's solution, as a fraction.
func (s *System) value(x Var) (numerator, denominator *big.Int) {
	t := &s.tableau
	numerator, denominator = t.values[x.column()], one
	if i, isBasic := t.rowOf[x.column()]; isBasic {
		numerator = new(big.Int)
		var part big.Int
		for _, e := range t.rows[i].entries {
			if e.column == x.column() {
				denominator = e.coef
			} else {
				numerator.Sub(numerator, part.Mul(e.coef, t.values[e.column]))
			}
		}
		s.work -= int64(len(t.rows[i].entries))
	}
	if x&1 != 0 {
		numerator = arith.Negation(numerator)
	}
	return numerator, denominator
}

// meets reports whether the tableau's solution satisfies a, as it does a missing bound.
func (s *System) meets(a Atom) bool {
	if s.work--; a.Min == nil {
		return true
	}
	numerator, denominator := s.value(a.Var)
	return numerator.Cmp(arith.Product(a.Min, denominator)) >= 0
}

func (s *System) putAtMin(x Var) {
	if s.tableau.values[x.column()] = s.Min(x); x&1 != 0 {
		s.tableau.values[x.column()] = arith.Negation(s.Min(x))
	}
}

// relax looks for real values that satisfy the sums and the bounds, by Bland's rule. It reports
// whether it has found them. If not, the system has failed or the work has run out.
func (s *System) relax() bool {
	isBasic := func(x Var) bool { _, is := s.tableau.rowOf[x.column()]; return is }
	for x := range Var(len(s.bounds)) {
		if !isBasic(x) && !s.meets(Atom{x, s.Min(x)}) {
			s.putAtMin(x)
		}
	}
	for s.work > 0 && !s.failed {
		low := Var(0)
		for int(low) < len(s.bounds) && (!isBasic(low) || s.meets(Atom{low, s.Min(low)})) {
			low++
		}
		if int(low) == len(s.bounds) {
			return true
		}
		s.raise(low)
	}
	return false
}

// raise brings a basic variable up to its bound, or fails if all that could help it is at a bound itself.
func (s *System) raise(low Var) {
	t := &s.tableau
	i, under := t.rowOf[low.column()], s.bounds[low].under
	for _, e := range t.rows[i].entries {
		if e.column == low.column() {
			continue
		}
		falling := Var(2*e.column) ^ low&1
		if e.coef.Sign() < 0 {
			falling = falling.Neg()
		}
		if least := s.Min(falling); least == nil || s.meets(Atom{falling, arith.Sum(least, one)}) {
			s.pivot(i, e)
			s.putAtMin(low)
			return
		}
		under |= s.bounds[falling].under
	}
	s.fail(under)
}

func (s *System) pivot(i int, entering entry) {
	t := &s.tableau
	delete(t.rowOf, t.rows[i].basic)
	t.rowOf[entering.column] = i
	t.rows[i] = equation{t.rows[i].entries.times(big.NewInt(int64(entering.coef.Sign()))), entering.column}
	for j := range t.rows {
		if r := &t.rows[j].entries; j != i && r.coef(entering.column) != nil {
			s.work -= int64((len(*r) + len(t.rows[i].entries)) * (2 + entering.coef.BitLen()>>6))
			*r = r.without(t.rows[i])
		}
	}
	s.work -= int64(len(t.rows) >> 2)
}

// divides fails, and reports false, if the open terms of an equation have a common divisor that the rest lacks.
func (s *System) divides() bool {
	for _, q := range s.tableau.rows {
		divisor, rest, under := new(big.Int), new(big.Int), cases(0)
		for _, e := range q.entries {
			s.work--
			if x := Var(2 * e.column); s.isFixed(x) {
				rest.Add(rest, arith.Product(e.coef, s.Min(x)))
				under |= s.under(x)
			} else if divisor.GCD(nil, nil, divisor, e.coef).Cmp(one) == 0 {
				break
			}
		}
		if divisor.Sign() > 0 && rest.Mod(rest, divisor).Sign() != 0 {
			s.fail(under)
			return false
		}
	}
	return true
}
