package opb

import (
	"cmp"
	"iter"
	"slices"

	"example.com/portfolio/internal/model"
)

func (t *translator) declare(v Variable) Var {
	t.Variables = append(t.Variables, v)
	return Var(2*len(t.Variables) - 2)
}

var boolDomain = model.Range(0, 1)

func (t *translator) newBool() Atom { return Atom{t.declare(Variable{Domain: boolDomain}), 1} }

func (t *translator) newInt(lo, hi int64) View { return t.newVariable(model.Range(lo, hi)) }

func (t *translator) newVariable(domain model.Set) View {
	if len(domain) == 0 {
		t.clause()
		return constant(0)
	}
	switch lo, hi := domain.Min(), domain.Max(); {
	case lo < -limit || hi > limit:
		panic(tooLarge)
	case lo == hi:
		return constant(lo)
	case lo+1 == hi:
		return truth(t.newBool()).plus(lo)
	}
	x := t.declare(Variable{Domain: domain})
	for i, run := range domain[1:] {
		t.addClause(Channel, []Atom{Atom{x, domain[i].Max + 1}.Not(), {x, run.Min}})
	}
	return View{t.Whole(x), domain.Min()}
}

// atLeast returns the atom v ≥ value. Those that a gap makes equivalent are the same.
func (t *translator) atLeast(v View, value int64) Atom {
	switch {
	case value <= v.Min():
		return True
	case value > v.Max():
		return False
	case v.IsStep():
		return v.Top()
	case v.Var.IsNeg():
		return t.atLeast(v.neg(), 1-value).Not()
	}
	least := value - v.Offset + v.Low
	return Atom{v.Var, max(least, t.Of(v.Var).Domain.From(least).Min())}
}

func (t *translator) atMost(v View, value int64) Atom {
	return t.atLeast(v, min(value, v.Max())+1).Not()
}

// is returns the atom v = value.
func (t *translator) is(v View, value int64) Atom {
	switch {
	case value < v.Min() || value > v.Max():
		return False
	case v.Width() <= 1 && value == v.Min():
		return t.atMost(v, value)
	case v.Width() <= 1:
		return v.Top()
	case v.Var.IsNeg():
		return t.is(v.neg(), -value)
	}
	key := Atom{v.Var, value - v.Offset + v.Low}
	if !t.Of(v.Var).Domain.Contains(key.Min) {
		return False
	}
	if _, made := t.literals[key]; !made {
		e := t.declare(Variable{Domain: boolDomain, Owner: v.Var, Value: key.Min})
		t.literals[key] = Atom{e, 1}
		for _, clause := range t.ValueClauses(e) {
			t.addClause(Channel, clause)
		}
	}
	return t.literals[key]
}

// size returns the number of values of v.
func (t *translator) size(v View) int64 {
	if v.Width() <= 1 {
		return v.Width() + 1
	}
	return t.Of(v.Var).Domain.Size()
}

// values yields each value of v.
func (t *translator) values(v View) iter.Seq[int64] {
	if v.Width() <= 1 {
		return model.Range(v.Min(), v.Max()).Values()
	}
	return func(yield func(int64) bool) {
		for value := range t.Of(v.Var).Domain.Values() {
			if v.Var.IsNeg() {
				value = -value
			}
			if !yield(value - v.Low + v.Offset) {
				return
			}
		}
	}
}

func (t *translator) clause(atoms ...Atom) { t.addClause(t.source, atoms) }

func (t *translator) addClause(source int32, atoms []Atom) {
	kept := make([]Atom, 0, len(atoms))
	for _, a := range atoms {
		if t.Given(a) {
			return
		}
		if !t.Given(a.Not()) {
			kept = append(kept, a)
		}
	}
	slices.SortFunc(kept, func(a, b Atom) int { return cmp.Or(cmp.Compare(a.Var, b.Var), cmp.Compare(a.Min, b.Min)) })
	kept = slices.CompactFunc(kept, func(weakest, a Atom) bool { return weakest.Var == a.Var })
	for i := 1; i < len(kept); i++ {
		if not := kept[i].Not(); not.Var == kept[i-1].Var && not.Min >= kept[i-1].Min {
			return
		}
	}
	t.Constraints = append(t.Constraints, Constraint{Clause: kept, When: True, Source: source})
}

func negated(atoms []Atom) []Atom {
	not := make([]Atom, len(atoms))
	for i, a := range atoms {
		not[i] = a.Not()
	}
	return not
}

// anyIff states that some atom holds if yes does, and none if no does.
func (t *translator) anyIff(yes, no Atom, atoms []Atom) {
	t.clause(append([]Atom{yes.Not()}, atoms...)...)
	for _, a := range atoms {
		t.clause(no.Not(), a.Not())
	}
}

// or returns an atom that holds when one of the given ones does.
func (t *translator) or(atoms ...Atom) Atom {
	open := slices.DeleteFunc(slices.Clone(atoms), func(a Atom) bool { return a == False })
	switch {
	case slices.Contains(open, True):
		return True
	case len(open) <= 1:
		return append(open, False)[0]
	}
	some := t.newBool()
	t.anyIff(some, some.Not(), open)
	return some
}

func (t *translator) and(atoms ...Atom) Atom { return t.or(negated(atoms)...).Not() }

// within states that v is in the set if when holds.
func (t *translator) within(when Atom, v View, set model.Set) {
	for _, gap := range model.Range(v.Min(), v.Max()).Intersect(set.Complement()) {
		if gap.Min == gap.Max && v.Min() < gap.Min && gap.Max < v.Max() && when != False {
			t.clause(when.Not(), t.is(v, gap.Min).Not())
		} else {
			t.clause(when.Not(), t.atMost(v, gap.Min-1), t.atLeast(v, gap.Max+1))
		}
	}
}
