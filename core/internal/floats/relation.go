package floats

import (
	"math/big"
	"slices"
	"strings"

	"example.com/portfolio/internal/model"
)

// operator compares a sum with 0.
type operator uint8

const (
	atMost operator = iota
	less
	equal
	unequal
)

var operators = map[string]operator{"le": atMost, "lt": less, "eq": equal, "ne": unequal}

// relation is Σ terms op 0.
type relation struct {
	terms []term
	op    operator
}

// term is coef · x, where x is an integer or a float. The constant term has translator.one.
type term struct {
	coef literal
	x    model.Var
}

func plus(x model.Var) term  { return term{literal{Rat: whole(1)}, x} }
func minus(x model.Var) term { return term{literal{Rat: whole(-1)}, x} }

func (u term) neg() term { return term{literal{negated(u.coef.Rat), u.coef.isRounded}, u.x} }

func (t *translator) number(r *big.Rat) term { return term{literal{Rat: r}, t.one} }

func negatedTerms(terms []term) []term {
	negatives := make([]term, len(terms))
	for i, u := range terms {
		negatives[i] = u.neg()
	}
	return negatives
}

// without returns the coefficient of x, and the other terms.
func (r relation) without(x model.Var) (own *big.Rat, others []term) {
	own = new(big.Rat)
	for _, u := range r.terms {
		if u.x == x {
			own.Add(own, u.coef.Rat)
		} else {
			others = append(others, u)
		}
	}
	return own, others
}

func operatorOf(c model.Constraint) (operator, bool) {
	name := c.Predicate.Definition().Name
	if name == "int2float" || name == "float_plus" {
		return equal, true
	}
	op, ok := operators[name[strings.LastIndexByte(name, '_')+1:]]
	return op, ok
}

// isComparison reports whether c is one linear relation.
func isComparison(c model.Constraint) bool {
	_, ok := operatorOf(c)
	return ok
}

func (t *translator) relationOf(c model.Constraint) relation {
	op, _ := operatorOf(c)
	switch params := c.Predicate.Definition().Params; {
	case len(params) == 2:
		return relation{[]term{plus(c.Var(0)), minus(c.Var(1))}, op}
	case params[0] == model.VarFloat:
		return relation{[]term{plus(c.Var(0)), plus(c.Var(1)), minus(c.Var(2))}, op}
	}
	terms := []term{term{t.read(c.Int(2)), t.one}.neg()}
	for i, x := range c.Vars(1) {
		terms = append(terms, term{t.read(c.Ints(0)[i]), x})
	}
	return relation{terms, op}
}

func (t *translator) ratios(terms []term) []ratio {
	rs := make([]ratio, len(terms))
	for i, u := range terms {
		rs[i] = t.ratioOf(u.x).scaled(u.coef.Rat)
	}
	return rs
}

// require adds a relation: to the integer model if it can, and else as rows on real numbers.
func (t *translator) require(g guard, op operator, terms ...term) {
	if !slices.ContainsFunc(terms, func(u term) bool { return !t.isExact(u.x) }) &&
		t.fits(func() { t.compareRatios(g, t.ratios(terms), op) }) {
		return
	}
	t.requireReal(g.holding(), op, terms)
	if g.mode != model.Reified {
		return
	}
	if op < equal {
		terms = negatedTerms(terms)
	}
	t.requireReal(when(t.not(g.control)), [...]operator{atMost: less, less: atMost, equal: unequal, unequal: equal}[op], terms)
}

func (t *translator) requireReal(g guard, op operator, terms []term) {
	if op != unequal {
		t.addRow(g, op, terms)
		return
	}
	below, above := t.Integers.NewBool(), t.Integers.NewBool()
	t.someOf(g, below, above)
	t.someOf(always, t.not(below), t.not(above))
	t.addRow(when(below), less, terms)
	t.addRow(when(above), less, negatedTerms(terms))
}

// holds returns a Boolean that is true just if the relation is.
func (t *translator) holds(op operator, terms ...term) model.Var {
	b := t.Integers.NewBool()
	t.require(guard{model.Reified, b}, op, terms...)
	return b
}

// between requires lo ≤ x ≤ hi, under a guard that is not Reified. A nil bound is none.
func (t *translator) between(g guard, x model.Var, lo, hi *big.Rat) {
	if lo != nil {
		t.require(g, atMost, t.number(lo), minus(x))
	}
	if hi != nil {
		t.require(g, atMost, plus(x), t.number(hi).neg())
	}
}

// member ties a guard to x lying in one of the ranges.
func (t *translator) member(g guard, x model.Var, ends []int64) {
	var within []model.Var
	for r := range slices.Chunk(ends, 2) {
		inside := t.Integers.NewBool()
		within = append(within, inside)
		lo, hi := readBounds(model.Interval{Min: r[0], Max: r[1]})
		if g.mode != model.Reified {
			t.between(when(inside), x, lo, hi)
			continue
		}
		var sides []model.Var
		if lo != nil {
			sides = append(sides, t.holds(atMost, t.number(lo), minus(x)))
		}
		if hi != nil {
			sides = append(sides, t.holds(atMost, plus(x), t.number(hi).neg()))
		}
		t.call(guard{model.Reified, inside}, "array_bool_and", t.vars(sides...))
	}
	t.someOf(g, within...)
}
