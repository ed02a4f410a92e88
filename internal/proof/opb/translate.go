package opb

import (
	"context"
	"errors"
	"fmt"

	"example.com/portfolio/internal/model"
)

// limit bounds every value, and the sum of the magnitudes in a row, so that nothing overflows.
const limit = 1 << 59

// refusal is the panic that carries the reason why a model has no translation.
type refusal string

const tooLarge refusal = "its numbers are too large: the values in one sum must stay within ±2^59 together"

type translator struct {
	Formula
	// few is the most values of a variable for which a constraint is stated value by value.
	few      int64
	source   int32
	literals map[Atom]Atom // [x = v], under the key x ≥ v
}

// Translate returns the formula of m, or the reason why it has none.
func Translate(ctx context.Context, m *model.Model) (*Formula, error) { return translate(ctx, m, 64) }

func translate(ctx context.Context, m *model.Model, few int64) (f *Formula, err error) {
	if err := admit(m); err != nil {
		return nil, err
	}
	t := &translator{few: few, literals: map[Atom]Atom{}}
	t.Model, t.Variables, t.Cost = m, Variables{{Domain: model.Range(1, 1)}}, constant(0)
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case refusal:
			f, err = nil, fmt.Errorf("%s: %s", t.describe(t.source), cause)
		default:
			panic(cause)
		}
	}()
	t.bindVariables()
	for i := 0; i < m.NumConstraints() && ctx.Err() == nil; i++ {
		t.source = int32(i)
		t.translate(m.Constraint(i))
	}
	switch m.Goal {
	case model.Minimize:
		t.Cost = t.Views[m.Objective]
	case model.Maximize:
		t.Cost = t.Views[m.Objective].neg()
	}
	t.listAtoms()
	return &t.Formula, ctx.Err()
}

func admit(m *model.Model) error {
	switch {
	case m.HasFloats():
		return errors.New("the model has floats")
	case len(m.Customs) > 0:
		return errors.New("the model has a propagator of its own")
	case len(m.Later) > 0:
		return errors.New("the model has several goals in order")
	}
	for x := range model.Var(m.NumVars()) {
		switch d := m.Domain(x); {
		case len(d) == 0:
		case d.Min() == model.NoMin || d.Max() == model.NoMax:
			return fmt.Errorf("the variable %s has no bounds", Name(m, x))
		case d.Min() < -limit || d.Max() > limit:
			return fmt.Errorf("the variable %s has values outside ±2^59", Name(m, x))
		}
	}
	return nil
}

// bindVariables gives each variable of the model its view. One that an enforced constraint makes
// a shift of another, or the truth of a comparison with a constant, gets no variable of its own.
// That constraint is translated like any other, and then says nothing.
func (t *translator) bindVariables() {
	m := t.Model
	t.Views, t.source = make([]View, m.NumVars()), Declared
	for _, define := range []func(model.Constraint){t.defineShift, t.defineComparison, t.defineCopy} {
		for i := range m.NumConstraints() {
			define(m.Constraint(i))
		}
	}
	for x := range model.Var(m.NumVars()) {
		t.view(x)
	}
}

func (t *translator) isFree(x model.Var) bool {
	return t.Views[x] == View{} && t.Model.Domain(x).Size() > 1
}

func (t *translator) view(x model.Var) View {
	if t.Views[x] == (View{}) {
		t.Views[x] = t.newVariable(t.Model.Domain(x))
	}
	return t.Views[x]
}

func (t *translator) views(xs []model.Var) []View {
	views := make([]View, len(xs))
	for i, x := range xs {
		views[i] = t.view(x)
	}
	return views
}

// define makes v the view of x, unless x has one.
func (t *translator) define(x model.Var, v View) {
	if t.isFree(x) && v.Min() >= -limit && v.Max() <= limit {
		t.Views[x] = v
		t.within(True, v, t.Model.Domain(x))
	}
}

func (t *translator) defineShift(c model.Constraint) {
	if c.Predicate.Definition().Name != "int_lin_eq" || c.Mode != model.Enforced || len(c.Vars(1)) != 2 {
		return
	}
	coefs, xs, sum := c.Ints(0), c.Vars(1), c.Int(2)
	for i, a := range coefs {
		if b := coefs[1-i]; (a == 1 || a == -1) && (b == a || b == -a) && -limit <= sum && sum <= limit && t.isFree(xs[i]) {
			other := t.view(xs[1-i])
			if a == b {
				other = other.neg()
			}
			t.define(xs[i], other.plus(a*sum))
		}
	}
}

func (t *translator) defineComparison(c model.Constraint) {
	name := c.Predicate.Definition().Name
	if c.Mode != model.Reified || !t.isFree(c.Control) || name != "int_eq" && name != "int_ne" && name != "int_le" {
		return
	}
	x, y := t.view(c.Var(0)), t.view(c.Var(1))
	if x.Width() == 0 {
		x, y = y.neg(), x.neg()
	}
	switch v := y.Min(); {
	case y.Width() > 0:
	case name == "int_le":
		t.define(c.Control, truth(t.atMost(x, v)))
	case name == "int_eq":
		t.define(c.Control, truth(t.is(x, v)))
	default:
		t.define(c.Control, truth(t.is(x, v).Not()))
	}
}

func (t *translator) defineCopy(c model.Constraint) {
	switch c.Predicate.Definition().Name {
	case "bool2int":
		t.define(c.Var(1), t.view(c.Var(0)))
	case "bool_not":
		t.define(c.Var(1), t.view(c.Var(0)).neg().plus(1))
	}
}

// translate states that the constraint holds if yes does, and fails if no does.
func (t *translator) translate(c model.Constraint) {
	yes, no := True, False
	if c.Mode != model.Enforced {
		yes = t.atLeast(t.view(c.Control), 1)
	}
	if c.Mode == model.Reified {
		no = yes.Not()
	}
	arg := func(i int) View { return t.view(c.Var(i)) }
	switch name := c.Predicate.Definition().Name; name {
	case "int_eq", "bool_eq", "bool2int":
		t.equalIff(yes, no, difference(arg(0), arg(1)), 0)
	case "int_ne", "bool_xor", "bool_not":
		t.equalIff(no, yes, difference(arg(0), arg(1)), 0)
	case "int_le", "bool_le":
		t.lessEqIff(yes, no, difference(arg(0), arg(1)), 0)
	case "int_lt", "bool_lt":
		t.lessEqIff(yes, no, difference(arg(0), arg(1)), -1)
	case "int_lin_eq":
		t.equalIff(yes, no, t.weighted(c), c.Int(2))
	case "int_lin_ne":
		t.equalIff(no, yes, t.weighted(c), c.Int(2))
	case "int_lin_le", "bool_lin_le":
		t.lessEqIff(yes, no, t.weighted(c), c.Int(2))
	case "bool_lin_eq":
		t.equal(True, append(t.weighted(c), term{-1, arg(2)}), 0)
	case "int_plus":
		t.equal(True, sum{{1, arg(0)}, {1, arg(1)}, {-1, arg(2)}}, 0)
	case "set_in":
		t.within(yes, arg(0), c.Set(1))
		t.within(no, arg(0), c.Set(1).Complement())
	case "bool_clause":
		t.anyIff(yes, no, append(t.truths(c.Vars(0)...), negated(t.truths(c.Vars(1)...))...))
	case "bool_or":
		t.anyIff(yes, no, t.truths(c.Var(0), c.Var(1)))
	case "array_bool_or":
		t.anyIff(yes, no, t.truths(c.Vars(0)...))
	case "bool_and":
		t.anyIff(no, yes, negated(t.truths(c.Var(0), c.Var(1))))
	case "array_bool_and":
		t.anyIff(no, yes, negated(t.truths(c.Vars(0)...)))
	default:
		if c.Mode != model.Enforced || !t.translateFunction(name, c) && !t.translateGlobal(name, c) {
			panic(refusal("this predicate has no translation"))
		}
	}
}

func (t *translator) weighted(c model.Constraint) (s sum) {
	for i, x := range c.Vars(1) {
		s = append(s, term{c.Ints(0)[i], t.view(x)})
	}
	return s
}

func (t *translator) truths(xs ...model.Var) (atoms []Atom) {
	for _, x := range xs {
		atoms = append(atoms, t.atLeast(t.view(x), 1))
	}
	return atoms
}

func (t *translator) listAtoms() {
	listed := map[Atom]bool{}
	list := func(a Atom) {
		if a.Var.Abs() != One && !t.IsBool(a.Var) && !listed[a] {
			listed[a], listed[a.Not()], t.Atoms = true, true, append(t.Atoms, a, a.Not())
		}
	}
	for x := Var(2); int(x) < 2*len(t.Variables); x++ {
		if !t.IsBool(x) {
			t.Atoms = append(t.Atoms, Atom{x, t.Min(x)})
		}
	}
	for _, v := range t.Views {
		if v.IsStep() {
			list(v.Top())
		}
	}
	for i := range t.Constraints {
		c := &t.Constraints[i]
		list(c.When)
		for _, a := range c.Clause {
			list(a)
		}
		for _, r := range c.Ramps {
			if r.IsStep() {
				list(r.Top())
			}
		}
	}
}
