// Package draw makes seeded random models, in a form that can be edited.
package draw

import (
	"iter"
	"slices"

	"example.com/portfolio/internal/model"
)

// Spec is a model that can be edited, to shrink it or to disguise it.
type Spec struct {
	Vars      []Variable
	Calls     []Call
	Goal      model.Goal
	Objective model.Var
	Search    model.Search
	Outputs   []model.Var
}

// Variable is a declaration, with the value around which the model was drawn.
type Variable struct {
	Domain model.Set
	IsBool bool
	Hidden int64
	// Box, if set, is where an oracle is to look for the values of a variable that has no bounds.
	Box model.Set
}

// Call is a constraint.
type Call struct {
	Predicate   model.PredicateID
	Mode        model.Mode
	Control     model.Var
	WantsDomain bool
	Args        []Arg
}

// Arg is an argument, of which only the field that suits its parameter is used.
type Arg struct {
	Vars []model.Var
	Ints []int64
	Set  model.Set
}

// Name returns the name of the call's predicate.
func (c *Call) Name() string { return c.Predicate.Definition().Name }

// Build adds the spec to an empty model, or says why a call is not valid.
func (s *Spec) Build(m *model.Model) error {
	for _, v := range s.Vars {
		if !v.IsBool {
			m.NewInt(v.Domain)
		} else if x := m.NewBool(); v.Domain.Size() != 2 {
			m.Restrict(x, v.Domain)
		}
	}
	for _, c := range s.Calls {
		if err := c.addTo(m); err != nil {
			return err
		}
	}
	m.Goal, m.Objective, m.Search, m.Outputs = s.Goal, s.Objective, s.Search, s.Outputs
	for _, phase := range s.Search.Phases {
		m.Arrays = append(m.Arrays, phase.Vars)
	}
	return nil
}

func (c *Call) addTo(m *model.Model) error {
	args := make([]model.Arg, len(c.Args))
	for i, param := range c.Predicate.Definition().Params {
		switch {
		case param.HoldsVars():
			args[i] = m.VarsArg(c.Args[i].Vars...)
		case param == model.ParSet:
			args[i] = m.SetArg(c.Args[i].Set)
		default:
			args[i] = m.IntsArg(c.Args[i].Ints...)
		}
	}
	err := m.Add(c.Predicate, c.Mode, c.Control, args...)
	if err == nil && c.WantsDomain {
		m.AskForDomain()
	}
	return err
}

// Hidden returns the values around which the model was drawn.
func (s *Spec) Hidden() []int64 {
	values := make([]int64, len(s.Vars))
	for i, v := range s.Vars {
		values[i] = v.Hidden
	}
	return values
}

// Clone returns a copy that shares nothing but sets, which never change.
func (s *Spec) Clone() *Spec {
	t := *s
	t.Vars, t.Calls, t.Outputs = slices.Clone(s.Vars), slices.Clone(s.Calls), slices.Clone(s.Outputs)
	for i, c := range s.Calls {
		t.Calls[i].Args = make([]Arg, len(c.Args))
		for j, a := range c.Args {
			t.Calls[i].Args[j] = Arg{slices.Clone(a.Vars), slices.Clone(a.Ints), a.Set}
		}
	}
	search := &t.Search
	search.Phases, search.Hints, search.Relax = slices.Clone(search.Phases), slices.Clone(search.Hints), slices.Clone(search.Relax)
	for i, phase := range search.Phases {
		search.Phases[i].Vars = slices.Clone(phase.Vars)
	}
	for i, relax := range search.Relax {
		search.Relax[i].Vars = slices.Clone(relax.Vars)
	}
	return &t
}

// Mentions yields every place where the spec names a variable.
func (s *Spec) Mentions() iter.Seq[*model.Var] {
	var places []*model.Var
	each := func(xs []model.Var) {
		for i := range xs {
			places = append(places, &xs[i])
		}
	}
	for i, c := range s.Calls {
		for _, a := range c.Args {
			each(a.Vars)
		}
		if c.Mode != model.Enforced {
			places = append(places, &s.Calls[i].Control)
		}
	}
	if s.Goal != model.Satisfy {
		places = append(places, &s.Objective)
	}
	for _, phase := range s.Search.Phases {
		each(phase.Vars)
	}
	for _, relax := range s.Search.Relax {
		each(relax.Vars)
	}
	for i := range s.Search.Hints {
		places = append(places, &s.Search.Hints[i].Var)
	}
	each(s.Outputs)
	return slices.Values(places)
}

// Renumber keeps the given variables, in that order. They must include all that are mentioned.
func (s *Spec) Renumber(order []model.Var) {
	number, kept := make([]model.Var, len(s.Vars)), make([]Variable, len(order))
	for i, x := range order {
		number[x], kept[i] = model.Var(i), s.Vars[x]
	}
	for x := range s.Mentions() {
		*x = number[*x]
	}
	s.Vars = kept
}

// NewCall returns an enforced call of the named predicate.
func NewCall(name string, args ...Arg) Call {
	id, ok := model.ByName(name)
	if !ok {
		panic("draw: no predicate is called " + name)
	}
	return Call{Predicate: id, Args: args}
}

// Vars returns an argument that is one variable, or an array of them.
func Vars(xs ...model.Var) Arg { return Arg{Vars: slices.Clone(xs)} }

// Ints returns an argument that is one constant, or an array of them.
func Ints(values ...int64) Arg { return Arg{Ints: slices.Clone(values)} }
