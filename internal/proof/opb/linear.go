package opb

import (
	"cmp"
	"math"
	"math/big"
	"slices"
)

type term struct {
	coef int64
	view View
}

type sum []term

func difference(x, y View) sum { return sum{{1, x}, {-1, y}} }

// count returns the sum that says how many of the atoms hold.
func count(atoms []Atom) (s sum) {
	for _, a := range atoms {
		s = append(s, term{1, truth(a)})
	}
	return s
}

// row writes s ≤ bound, given that when holds, with one ramp for each integer and each atom.
// Its bound is kept between −1 and its mass plus 1, past which all bounds say the same.
func (t *translator) row(when Atom, s sum, bound int64) Row {
	var ramps []Ramp
	var magnitude float64
	room := big.NewInt(bound)
	take := func(coef, height int64) { room.Sub(room, new(big.Int).Mul(big.NewInt(coef), big.NewInt(height))) }
	for _, u := range s {
		r := u.view.Ramp
		take(u.coef, u.view.Offset)
		switch {
		case r.Width() == 0 || r.IsStep() && r.Top() == when.Not():
			continue
		case r.IsStep() && r.Top() == when:
			take(u.coef, 1)
			continue
		}
		if magnitude += float64(math.Abs(float64(u.coef)) * float64(max(r.High, -r.Low))); magnitude > limit {
			panic(tooLarge)
		}
		if r.Coef = u.coef; r.Var.IsNeg() {
			take(u.coef, r.Width())
			r = r.Opposite()
			r.Coef = -u.coef
		}
		ramps = append(ramps, r)
	}
	compare := func(p, q Ramp) int {
		return cmp.Or(cmp.Compare(p.Var, q.Var), cmp.Compare(p.Low, q.Low), cmp.Compare(p.High, q.High))
	}
	slices.SortFunc(ramps, compare)
	var row Row
	for i := 0; i < len(ramps); {
		r := ramps[i]
		for i++; i < len(ramps) && compare(r, ramps[i]) == 0; i++ {
			r.Coef += ramps[i].Coef
		}
		if r.Coef < 0 {
			take(r.Coef, r.Width())
			r = r.Opposite()
			r.Coef = -r.Coef
		}
		if r.Coef != 0 {
			row.Ramps = append(row.Ramps, r)
		}
	}
	if row.Bound = row.Mass() + 1; room.Sign() < 0 {
		row.Bound = -1
	} else if room.Cmp(big.NewInt(row.Bound)) < 0 {
		row.Bound = room.Int64()
	}
	return row
}

// height returns what the coefficient of r multiplies.
func height(r Ramp) View { return View{Ramp{1, r.Low, r.High, r.Var}, 0} }

// atomOf returns the atom that says what r does, if there is one.
func (t *translator) atomOf(r Row) (Atom, bool) {
	switch {
	case r.Bound < 0:
		return False, true
	case r.Bound >= r.Mass():
		return True, true
	case len(r.Ramps) == 1:
		return t.atMost(height(r.Ramps[0]), r.Bound/r.Ramps[0].Coef), true
	}
	return False, false
}

// enforce states r if when holds, and reports whether that took a row.
func (t *translator) enforce(when Atom, r Row) bool {
	if when == False {
		return false
	}
	if a, ok := t.atomOf(r); ok {
		t.clause(when.Not(), a)
		return false
	}
	clause, excess := []Atom{when.Not()}, r.Mass()-r.Bound
	for _, ramp := range r.Ramps {
		if !ramp.IsStep() || ramp.Coef < excess {
			t.Constraints = append(t.Constraints, Constraint{When: when, Row: r, Source: t.source})
			return true
		}
		clause = append(clause, ramp.Top().Not())
	}
	t.clause(clause...)
	return false
}

func (t *translator) lessEq(when Atom, s sum, bound int64) { t.enforce(when, t.row(when, s, bound)) }

func (t *translator) lessEqIff(yes, no Atom, s sum, bound int64) {
	t.lessEq(yes, s, bound)
	t.enforce(no, t.row(no, s, bound).Not())
}

// holds returns an atom that is true when s ≤ bound.
func (t *translator) holds(s sum, bound int64) Atom {
	a, ok := t.atomOf(t.row(True, s, bound))
	if !ok {
		a = t.newBool()
		t.lessEqIff(a, a.Not(), s, bound)
	}
	return a
}

// below returns the row Σ < r.Bound.
func below(r Row) Row { return Row{r.Ramps, r.Bound - 1} }

// reaches returns the atom that the ramp is worth the given amount.
func (t *translator) reaches(r Ramp, amount int64) Atom {
	if amount%r.Coef != 0 {
		return False
	}
	return t.is(height(r), amount/r.Coef)
}

func (t *translator) equal(when Atom, s sum, value int64) {
	switch r := t.row(when, s, value); {
	case when == False:
	case len(r.Ramps) == 1:
		t.clause(when.Not(), t.reaches(r.Ramps[0], r.Bound))
	default:
		upper := t.enforce(when, r)
		if t.enforce(when, below(r).Not()) && upper {
			t.Constraints[len(t.Constraints)-2].Opens = true
		}
		t.passValues(when, t.bySize(r))
	}
}

// bySize returns r with the ramps that have the fewest values first.
func (t *translator) bySize(r Row) Row {
	r.Ramps = slices.SortedStableFunc(slices.Values(r.Ramps), func(p, q Ramp) int { return cmp.Compare(t.size(height(p)), t.size(height(q))) })
	return r
}

// passValues adds clauses that the equation Σ = r.Bound implies, where its rows would pass on too little: between
// two small variables, and between an index into a small matrix and its row and column.
func (t *translator) passValues(when Atom, r Row) {
	size := func(i int) int64 { return min(t.size(height(r.Ramps[i])), 1<<30) }
	switch {
	case len(r.Ramps) == 2 && size(1) <= t.few/4+2 && r.Mass() > 2:
		for i, p := range r.Ramps {
			for v := range t.values(height(p)) {
				t.clause(when.Not(), t.is(height(p), v).Not(), t.reaches(r.Ramps[1-i], r.Bound-p.Coef*v))
			}
		}
	case len(r.Ramps) == 3 && when == True && r.Ramps[2].Coef == 1 && size(0)*size(1) <= min(64*t.few, 2*size(2)) &&
		r.Ramps[0].Coef != r.Ramps[1].Coef && size(2) <= 4*size(0)*size(1):
		p, q, index := r.Ramps[0], r.Ramps[1], height(r.Ramps[2])
		var rows, columns []int64
		for v := range t.values(height(p)) {
			for w := range t.values(height(q)) {
				cell := r.Bound - p.Coef*v - q.Coef*w
				rows, columns = append(rows, cell, v), append(columns, cell, w)
			}
		}
		t.table([]View{index, height(p)}, rows)
		t.table([]View{index, height(q)}, columns)
	}
}

func (t *translator) notEqual(when Atom, s sum, value int64) {
	switch r := t.bySize(t.row(when, s, value)); {
	case when == False:
	case len(r.Ramps) == 1:
		t.clause(when.Not(), t.reaches(r.Ramps[0], r.Bound).Not())
	case len(r.Ramps) == 2 && t.size(height(r.Ramps[0])) <= t.few:
		p, q := r.Ramps[0], r.Ramps[1]
		for v := range t.values(height(p)) {
			if other := t.reaches(q, r.Bound-p.Coef*v); other != False {
				t.clause(when.Not(), t.is(height(p), v).Not(), other.Not())
			}
		}
	default:
		t.either([]Atom{when.Not()}, below(r), r.Not())
	}
}

func (t *translator) equalIff(yes, no Atom, s sum, value int64) {
	t.equal(yes, s, value)
	t.notEqual(no, s, value)
}

// same returns an atom that is true when x = y.
func (t *translator) same(x, y View) Atom {
	if y.Width() == 0 {
		return t.is(x, y.Min())
	}
	a := t.newBool()
	t.equalIff(a, a.Not(), difference(x, y), 0)
	return a
}

// either states that one of the atoms or one of the rows holds.
func (t *translator) either(atoms []Atom, rows ...Row) {
	atoms = slices.DeleteFunc(slices.Clone(atoms), func(a Atom) bool { return a == False })
	var open []Row
	for _, r := range rows {
		if a, ok := t.atomOf(r); !ok {
			open = append(open, r)
		} else if a != False {
			atoms = append(atoms, a)
		}
	}
	if slices.Contains(atoms, True) {
		return
	}
	for i, r := range open {
		switch {
		case len(atoms) == 0 && len(open) == 1:
			t.enforce(True, r)
			return
		case len(atoms) == 1 && len(open) == 2 && i == 1: // the Boolean of the first row chooses
			t.enforce(atoms[0].Not(), r)
			return
		}
		atoms = append(atoms, t.newBool())
		t.enforce(atoms[len(atoms)-1], r)
	}
	t.clause(atoms...)
}
