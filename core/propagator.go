package core

import (
	"errors"
	"fmt"

	"example.com/portfolio/internal/model"
)

// Propagator is a constraint of the caller's own. Its methods run on many goroutines at
// once and are told of no backtrack, so they must keep no state.
type Propagator interface {
	// Holds is the constraint's meaning, given a value for each variable that it was posted on.
	Holds(values []int64) bool
	// Propagate is called whenever a bound of those variables has moved. It may infer
	// as little as it likes. The reasons that it gives are learned from, so a wrong one
	// loses solutions: test them with [Model.CheckPropagators].
	Propagate(b *Bounds)
}

// Post adds a constraint on xs that p defines.
func (m *Model) Post(p Propagator, xs ...Var) {
	if p == nil {
		m.refuse("Post", errors.New("the propagator is nil"))
		return
	}
	custom := model.Custom{Name: fmt.Sprintf("propagator %d (%T)", len(m.open().Customs)+1, p), Holds: p.Holds}
	posted := map[Var]model.Var{}
	for _, x := range xs {
		inner, err := m.inner(x, false)
		if m.refuse("Post", err); err != nil {
			return
		}
		custom.Vars, posted[x] = append(custom.Vars, inner), inner
	}
	custom.Propagate = func(n model.Narrower) { p.Propagate(&Bounds{narrower: n, posted: posted, name: custom.Name}) }
	m.edit().Customs = append(m.open().Customs, custom)
}

// Bounds is what a [Propagator] reads and narrows. It is valid during one call, and
// only for the variables that the propagator was posted on.
type Bounds struct {
	narrower model.Narrower
	posted   map[Var]model.Var
	name     string
	reason   []model.Bound
}

// Min returns the least value that x has left.
func (b *Bounds) Min(x Var) int64 {
	lo, _ := b.narrower.Range(b.inner(x))
	return lo
}

// Max returns the greatest value that x has left.
func (b *Bounds) Max(x Var) int64 {
	_, hi := b.narrower.Range(b.inner(x))
	return hi
}

// Infer makes c hold. The conditions after it must hold now, and must imply c in every
// solution of this constraint alone. After a conflict it reports false, and does nothing more.
func (b *Bounds) Infer(c Condition, because ...Condition) bool {
	return b.narrower.Infer(model.Bound{Var: b.inner(c.Var), Min: c.Min, Max: c.Max}, b.bounds(because))
}

// Fail reports a conflict: the conditions hold now, and no solution of the constraint meets them all.
func (b *Bounds) Fail(because ...Condition) { b.narrower.Fail(b.bounds(because)) }

func (b *Bounds) inner(x Var) model.Var {
	inner, ok := b.posted[x]
	if !ok {
		panic(b.name + " uses a variable that it was not posted on")
	}
	return inner
}

func (b *Bounds) bounds(conditions []Condition) []model.Bound {
	b.reason = b.reason[:0]
	for _, c := range conditions {
		b.reason = append(b.reason, model.Bound{Var: b.inner(c.Var), Min: c.Min, Max: c.Max})
	}
	return b.reason
}
