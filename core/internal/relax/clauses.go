package relax

import (
	"cmp"
	"slices"

	"example.com/portfolio/core/internal/engine"
)

// clauseReader turns the model's clauses into fewer and stronger rows, by knowing that a
// variable takes one value.
type clauseReader struct {
	rx         *Relaxation
	x          *linearProgram
	rows       []exactRow
	entries    int
	exclusions []exclusion
	q          engine.Inequality
	lacked     []int64
}

// exclusion says that a variable does not take a value if an atom holds.
type exclusion struct {
	when  engine.Atom
	owner engine.Var
	value engine.Lit
}

// isClause reports whether q says that not all of some atoms hold.
func isClause(q *engine.Inequality) bool {
	return len(q.Terms)+len(q.If) == 0 && q.Bound == int64(len(q.Indicators)-1) &&
		!slices.ContainsFunc(q.Indicators, func(i engine.Indicator) bool { return i.Coef != 1 || len(i.All) != 1 })
}

// ownerOf returns the variable that an atom gives a value, or denies one if denied is set.
func (r *clauseReader) ownerOf(a engine.Atom, denied bool) (owner engine.Var, value int64, ok bool) {
	if s := r.rx.s; s.Kind(a.Var) == engine.ValueLiteral && a.Var.IsNeg() == denied && !s.Fixed(a.Var) {
		owner, value = s.ValueOf(engine.Lit(a.Var))
		return owner, value, true
	}
	return 0, 0, false
}

func (r *clauseReader) read(q *engine.Inequality) {
	var open []engine.Atom
	for _, i := range q.Indicators {
		if !r.rx.s.Holds(i.All[0]) {
			open = append(open, i.All[0])
		}
	}
	r.rx.s.Spend(4 + 2*len(open))
	filed := false
	if len(open) == 2 {
		for k, a := range open {
			if owner, _, ok := r.ownerOf(a, false); ok {
				r.exclusions, r.entries, filed = append(r.exclusions, exclusion{open[1-k], owner, engine.Lit(a.Var)}), r.entries+1, true
			}
		}
	}
	if !filed && !r.readSupport(open) {
		r.add(q)
	}
}

// readSupport files the clause that an atom needs one of most of a variable's values, as
// exclusions of the others.
func (r *clauseReader) readSupport(atoms []engine.Atom) bool {
	if len(atoms) < 3 {
		return false
	}
	s, when, others := r.rx.s, engine.Never, 0
	owner, _, _ := r.ownerOf(atoms[0], true)
	if second, _, _ := r.ownerOf(atoms[1], true); second != owner {
		owner, _, _ = r.ownerOf(atoms[2], true)
	}
	r.lacked = r.lacked[:0]
	for _, a := range atoms {
		if v, value, ok := r.ownerOf(a, true); ok && v == owner {
			r.lacked = append(r.lacked, value)
		} else {
			when, others = a, others+1
		}
	}
	if others != 1 || s.Size(owner) >= 2*int64(len(r.lacked)) {
		return false
	}
	slices.Sort(r.lacked)
	before := len(r.exclusions)
	for lo, hi := range s.Runs(owner) {
		for value := lo; value <= hi; value++ {
			l, named := s.FindEquals(owner, value)
			if !named {
				r.exclusions = r.exclusions[:before]
				return false
			}
			if _, supports := slices.BinarySearch(r.lacked, value); !supports {
				r.exclusions = append(r.exclusions, exclusion{when, owner, l})
			}
		}
	}
	r.entries += len(r.exclusions) - before
	return true
}

func (r *clauseReader) add(q *engine.Inequality) {
	if row, ok := r.rx.rowOf(r.x, q); ok {
		r.rows, r.entries = append(r.rows, row), r.entries+len(row.entries)
	}
}

// finish makes one row of all the values that an atom excludes from a variable, and returns all the rows.
func (r *clauseReader) finish() []exactRow {
	compare := func(e, f exclusion) int {
		return cmp.Or(cmp.Compare(e.when.Var, f.when.Var), cmp.Compare(e.when.Min, f.when.Min), cmp.Compare(e.owner, f.owner))
	}
	slices.SortFunc(r.exclusions, func(e, f exclusion) int { return cmp.Or(compare(e, f), cmp.Compare(e.value, f.value)) })
	r.rx.s.Spend(16 * len(r.exclusions))
	for rest, q := slices.Compact(r.exclusions), &r.q; len(rest) > 0; {
		first := rest[0]
		q.Reset()
		q.Bound = 1
		q.AddIndicator(1, first.when)
		for ; len(rest) > 0 && compare(rest[0], first) == 0; rest = rest[1:] {
			q.AddBool(1, rest[0].value)
		}
		r.rx.s.CheckInequality(q)
		r.add(q)
	}
	return r.rows
}

// addClauses adds the rows of clauses to a program that has all its other rows. A Boolean
// that only clauses speak of can mostly be a half, so its rows cost much and say little,
// and probing finds what follows through it. If they are many they are returned instead.
func (x *linearProgram) addClauses(s *engine.Analysis, clauses []exactRow, twins map[uint64]int, many int) (doubtful []exactRow) {
	anchored := make([]bool, len(x.columns))
	x.markLabels(s, anchored)
	for _, r := range x.rows {
		for _, e := range r.entries {
			anchored[e.column] = true
		}
	}
	for _, r := range clauses {
		if slices.ContainsFunc(r.entries, func(e exactEntry) bool { return !anchored[e.column] }) {
			doubtful, many = append(doubtful, r), many-len(r.entries)
		} else {
			x.merge(r, twins)
		}
	}
	if many < 0 {
		return doubtful
	}
	for _, r := range doubtful {
		x.merge(r, twins)
	}
	return nil
}
