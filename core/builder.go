package core

import (
	"cmp"
	"errors"
	"fmt"

	"example.com/portfolio/internal/model"
)

// NewModel returns an empty model that refuses an unset [Var], and one of another model.
// The zero Model cannot: it numbers its variables 0, 1, 2 and so on, which programs may rely on.
func NewModel() *Model {
	m := new(Model)
	m.open().Numbering = model.NewNumbering()
	return m
}

func (m *Model) open() *model.Model { return model.Open((*model.Handle)(m)) }

// edit opens the model to add to it.
func (m *Model) edit() *model.Model {
	inner := m.open()
	inner.NoteEdit()
	return inner
}

var errCopied = errors.New("the model was copied, and a copy was then changed; pass a *Model, or use Clone")

// Err returns the first mistake made in building the model, if any. Solving
// returns it too, so the calls that build need no checks of their own.
func (m *Model) Err() error {
	if m.open().Stale() {
		return cmp.Or(m.open().Err, errCopied)
	}
	return m.open().Err
}

func (m *Model) refuse(what string, err error) {
	if err != nil && m.Err() == nil {
		m.open().Err = fmt.Errorf("%s: %w", what, err)
	}
}

// Clone returns a model that can be changed apart from m. The variables made so far
// belong to both, and those made later to one.
func (m *Model) Clone() *Model {
	clone, inner := new(Model), m.open().Clone()
	inner.Err, inner.Numbering = m.Err(), inner.Numbering.Fork(inner.NumVars())
	*clone.open() = *inner
	return clone
}

// NewInt adds a variable with the values from lo to hi.
func (m *Model) NewInt(lo, hi int64) Var { return m.output(m.edit().NewInt(model.Range(lo, hi))) }

// NewIntOf adds a variable with the given values.
func (m *Model) NewIntOf(values ...int64) Var {
	return m.output(m.edit().NewInt(model.SetOf(values...)))
}

// NewBool adds a variable with the values 0 (false) and 1 (true).
func (m *Model) NewBool() Var { return m.output(m.edit().NewBool()) }

// Constant returns a variable whose only value is v.
func (m *Model) Constant(v int64) Var { return m.public(m.edit().Constant(v)) }

// output makes enumeration tell solutions apart by x.
func (m *Model) output(x model.Var) Var {
	m.open().Outputs = append(m.open().Outputs, x)
	return m.public(x)
}

func (m *Model) public(x model.Var) Var { return Var(m.open().Numbering.Number(x)) }

// index returns the model's own index of x, or says why it has none.
func (m *Model) index(x Var) (model.Var, error) {
	numbering := m.open().Numbering
	inner, ok := numbering.Var(int32(x), m.open().NumVars())
	switch {
	case x == 0 && (numbering != nil || !ok):
		return 0, errors.New("the variable is unset: it is the zero Var, as from a missing key of a map")
	case !ok:
		return 0, fmt.Errorf("variable %d is not of this model", x)
	}
	return inner, nil
}

// inner is index for an integer, or for a Boolean.
func (m *Model) inner(x Var, boolean bool) (model.Var, error) {
	inner, err := m.index(x)
	if err != nil {
		return 0, err
	}
	switch domain := m.open().Domain(inner); {
	case m.open().IsFloat(inner):
		return 0, fmt.Errorf("variable %d is a float", inner)
	case boolean && len(domain) > 0 && (domain.Min() < 0 || domain.Max() > 1):
		return 0, fmt.Errorf("variable %d is not a Boolean: its values are %v", inner, domain)
	}
	return inner, nil
}
