package relax

import "example.com/portfolio/core/internal/engine"

// literal says that a column of width one is 1, or, if it is odd, that it is 0.
type literal int32

// The constants, which have no column.
const (
	always literal = -2
	never  literal = -1
)

func literalOf(column int32) literal { return literal(2 * column) }

func (l literal) not() literal  { return l ^ 1 }
func (l literal) column() int32 { return int32(l >> 1) }

// addLiteral adds coef · l to the left side.
func (u *sum) addLiteral(coef int64, l literal) {
	switch {
	case l == never:
	case l == always:
		u.bound -= coef
	case l&1 == 0:
		u.addEntry(coef, l.column())
	default:
		u.addEntry(-coef, l.column())
		u.bound -= coef
	}
}

// literalFor returns a Boolean of the store, or its negation, if that is decided or has a column.
func (x *linearProgram) literalFor(s *engine.Analysis, l engine.Lit) (literal, bool) {
	a := s.Atom(l)
	switch j := x.whole(a.Var); {
	case s.RootMin(a.Var) >= a.Min:
		return always, true
	case s.RootMax(a.Var) < a.Min:
		return never, true
	case j < 0 || !s.IsBool(a.Var):
		return never, false
	case x.columns[j].Var == a.Var:
		return literalOf(j), true
	default:
		return literalOf(j).not(), true
	}
}

// valueLiteral returns [v = value], if that is decided or has a column.
func (x *linearProgram) valueLiteral(s *engine.Analysis, v engine.Var, value int64) (literal, bool) {
	if l, ok := s.FindEquals(v, value); ok {
		return x.literalFor(s, l)
	}
	return never, false
}

// atomOf returns what a literal that is no ghost says in the store.
func (x *linearProgram) atomOf(l literal) engine.Atom {
	c := &x.columns[l.column()]
	if l&1 == 0 {
		return engine.AtLeast(c.Var, c.High)
	}
	return engine.AtMost(c.Var, c.Low)
}
