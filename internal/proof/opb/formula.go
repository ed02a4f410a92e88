// Package opb translates a model into pseudo-Boolean form. It is the part of a certificate that
// must be trusted, so it reads the model alone, and shares no code with presolve or the engine.
//
// The translation has two stages. [Translate] states each constraint as clauses and rows over
// bounded integers and their atoms, x ≥ v. [Formula.Write] spells an integer as a sum of bits,
// and an atom as a Boolean that two inequalities tie to that sum.
//
// Each solution of the model extends to one of the formula with the same objective, and each
// solution of the formula is such an extension.
package opb

import "example.com/portfolio/internal/model"

// Var is a signed variable: an even number, or the odd one after it for its negation.
type Var int32

// One is a variable that is fixed to 1.
const One Var = 0

// Neg returns −x.
func (x Var) Neg() Var { return x ^ 1 }

// IsNeg reports whether x is the negation of a declared variable.
func (x Var) IsNeg() bool { return x&1 != 0 }

// Abs returns the declared variable of which x is one sign.
func (x Var) Abs() Var { return x &^ 1 }

// Atom is the statement Var ≥ Min.
type Atom struct {
	Var Var
	Min int64
}

// The constant atoms.
var (
	True  = Atom{One, 1}
	False = True.Not()
)

// Not returns the negation of a.
func (a Atom) Not() Atom { return Atom{a.Var.Neg(), 1 - a.Min} }

// Step returns the ramp that is worth coef when a holds.
func (a Atom) Step(coef int64) Ramp { return Ramp{coef, a.Min - 1, a.Min, a.Var} }

// Ramp is a term of a row, with a positive Coef. If its width is 1 it is a step, Coef · [Var ≥ High].
// Otherwise it is Coef · (Var − Low), and Var is known to lie between Low and High.
type Ramp struct {
	Coef      int64
	Low, High int64
	Var       Var
}

// Width returns the most that Coef is multiplied by.
func (r Ramp) Width() int64 { return r.High - r.Low }

// IsStep reports whether r is the truth of the atom Top.
func (r Ramp) IsStep() bool { return r.Width() == 1 }

// Top returns the atom under which r is at its greatest.
func (r Ramp) Top() Atom { return Atom{r.Var, r.High} }

// Opposite returns the ramp that, added to r, always gives Coef · Width.
func (r Ramp) Opposite() Ramp { return Ramp{r.Coef, -r.High, -r.Low, r.Var.Neg()} }

// Row is Σ Ramps ≤ Bound.
type Row struct {
	Ramps []Ramp
	Bound int64
}

// Mass returns the greatest sum of the ramps.
func (r Row) Mass() (mass int64) {
	for _, ramp := range r.Ramps {
		mass += ramp.Coef * ramp.Width()
	}
	return mass
}

// Not returns the row that holds when r does not.
func (r Row) Not() Row {
	not := Row{make([]Ramp, len(r.Ramps)), r.Mass() - r.Bound - 1}
	for i, ramp := range r.Ramps {
		not.Ramps[i] = ramp.Opposite()
	}
	return not
}

// Variable is a Boolean, whose domain is 0..1, or an integer whose bounds are 2 or more apart.
type Variable struct {
	Domain model.Set
	// Owner, if not One, makes this Boolean the value literal [Owner = Value].
	Owner Var
	Value int64
	// Parts, which only a proof's own variables have, make this their sum plus its least value.
	Parts []Ramp
}

// Variables is indexed by Var/2.
type Variables []Variable

// Of returns the declaration of either sign of x.
func (vs Variables) Of(x Var) *Variable { return &vs[x>>1] }

// Min returns the declared lower bound of x.
func (vs Variables) Min(x Var) int64 {
	if x.IsNeg() {
		return -vs.Of(x).Domain.Max()
	}
	return vs.Of(x).Domain.Min()
}

// Max returns the declared upper bound of x.
func (vs Variables) Max(x Var) int64 { return -vs.Min(x.Neg()) }

// Whole returns the ramp that is x, counted from its lower bound.
func (vs Variables) Whole(x Var) Ramp { return Ramp{1, vs.Min(x), vs.Max(x), x} }

// IsBool reports whether x is a sign of a Boolean.
func (vs Variables) IsBool(x Var) bool { return vs.Whole(x).IsStep() }

// Given reports whether the declared bounds imply a.
func (vs Variables) Given(a Atom) bool { return a.Min <= vs.Min(a.Var) }

// ValueClauses returns the definition of the value literal e.
func (vs Variables) ValueClauses(e Var) [3][]Atom {
	x, v, is := vs.Of(e).Owner, vs.Of(e).Value, Atom{e, 1}
	from, past := Atom{x, v}, Atom{x, v + 1}
	return [3][]Atom{{is.Not(), from}, {is.Not(), past.Not()}, {is, from.Not(), past}}
}

// Constraint is a row that holds if When does or, if it has no ramps, a clause.
type Constraint struct {
	Clause []Atom
	When   Atom
	Row
	// Opens marks a row that forms an equation with the next.
	Opens bool
	// Source is the index of the model's constraint, or one of the constants below.
	Source int32
}

// The sources that are no constraint of the model.
const (
	Channel  = -1 // a gap in a domain, or the definition of a value literal
	Declared = -2 // the domain of a variable that is a view of another
)

// IsClause reports whether c is no row.
func (c *Constraint) IsClause() bool { return len(c.Ramps) == 0 }

// Unconditional returns a row with its condition as one more term.
func (c *Constraint) Unconditional() Row {
	if c.When == True {
		return c.Row
	}
	mass := c.Mass()
	return Row{append([]Ramp{c.When.Step(mass - c.Bound)}, c.Ramps...), mass}
}

// View is Offset plus a ramp whose Coef is 1. Its width is 0 if it is a constant.
type View struct {
	Ramp
	Offset int64
}

func constant(v int64) View { return View{Ramp{1, 1, 1, One}, v} }

// truth returns the view that is 1 when a holds, and else 0.
func truth(a Atom) View {
	if a.Var.Abs() == One {
		return constant(int64(1 - a.Var))
	}
	return View{a.Step(1), 0}
}

// Min returns the least value of v.
func (v View) Min() int64 { return v.Offset }

// Max returns the greatest value of v.
func (v View) Max() int64 { return v.Offset + v.Width() }

func (v View) neg() View { return View{v.Opposite(), -v.Max()} }

func (v View) plus(c int64) View { return View{v.Ramp, v.Offset + c} }

// Formula is a model as clauses and rows.
type Formula struct {
	Model *model.Model
	Variables
	Constraints []Constraint
	// Views gives each variable of the model.
	Views []View
	// Cost is the objective, negated if it is maximised, and 0 if there is none.
	Cost View
	// Atoms are the bounds of integers that the formula mentions, the declared ones included.
	// The file defines them first, so the i-th is constraint i+1, and the Constraints follow.
	Atoms []Atom
}
