package cores

import (
	"math"
	"slices"

	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/load"
	"example.com/portfolio/internal/model"
)

// costSum is the cost, as offset + Σ weight · x. Cores rewrite it, over new
// variables that are sums of older ones, so that the least values of its terms add
// up to more. It equals the cost in every solution.
type costSum struct {
	terms  []costTerm
	places map[engine.Var]int // of each term's variable in terms
	offset int64
	costProof
}

type costTerm struct {
	x       engine.Var
	weight  int64 // never negative
	waiting bool  // a new sum, which is not assumed before the next round
}

// newCostSum reports false if the sums that cores make might overflow.
func newCostSum(p *load.Program, store *engine.Store) (costSum, bool) {
	c := costSum{places: map[engine.Var]int{}, offset: p.CostOffset}
	magnitude := arith.Abs(max(c.offset, -math.MaxInt64))
	for _, t := range p.CostTerms {
		x, coef := t.Expr.Var, max(t.Coef, -math.MaxInt64)
		size := arith.SatAdd(arith.SatMul(t.Expr.Scale, max(store.Max(x), -store.Min(x), 1)), arith.Abs(t.Expr.Offset))
		if magnitude = arith.SatAdd(magnitude, arith.SatMul(arith.Abs(coef), size)); magnitude > engine.MaxValue/4 {
			return c, false
		}
		c.offset += coef * t.Expr.Offset
		c.add(x, coef*t.Expr.Scale)
	}
	return c, true
}

// add keeps one term for a variable, under the sign that makes its weight positive.
func (c *costSum) add(x engine.Var, weight int64) {
	i, known := c.places[x.Abs()]
	if !known {
		i, c.places[x.Abs()], c.terms = len(c.terms), len(c.terms), append(c.terms, costTerm{x: x})
	}
	t := &c.terms[i]
	if t.x != x {
		weight = -weight
	}
	if t.weight += weight; t.weight < 0 {
		t.x, t.weight = t.x.Neg(), -t.weight
	}
}

// rotate makes the i-th term the first. Neighbours, which share cores, stay together.
func (c *costSum) rotate(i int) {
	c.terms = slices.Concat(c.terms[i:], c.terms[:i])
	for i, t := range c.terms {
		c.places[t.x.Abs()] = i
	}
}

func (c *costSum) term(x engine.Var) *costTerm { return &c.terms[c.places[x.Abs()]] }

func (c *costSum) least(store *engine.Store) int64 {
	store.Spend(len(c.terms))
	least := c.offset
	for _, t := range c.terms {
		least += t.weight * store.Min(t.x)
	}
	return least
}

// relax takes upper bounds of terms of which at most so many hold, and moves the weight that
// those terms share to their sum. It reports false if the root,
// where the store is, has by now decided one of the bounds.
func (c *costSum) relax(store *engine.Store, core []engine.Atom, holding int) (sum engine.Var, ok bool) {
	var least, most int64
	weight, rise := int64(math.MaxInt64), int64(math.MaxInt64)
	row := make([]engine.Term, 0, len(core)+1)
	for _, a := range core {
		if !isOpen(store, a) {
			return 0, false
		}
		x := a.Var.Neg()
		least, most = least+store.Min(x), most+store.Max(x)
		weight, rise = min(weight, c.term(x).weight), min(rise, a.Not().Min-store.Min(x))
		row = append(row, engine.Term{Coef: 1, Var: x})
	}
	for _, t := range row {
		c.term(t.Var).weight -= weight
	}
	sum = store.Loader().NewInt(model.Range(least, most))
	store.Analysis().WitnessSum(sum, row)
	if c.log != nil {
		defer c.defineSum(store, sum, row, core, holding)(weight)
	}
	row = append(row, engine.Term{Coef: 1, Var: sum.Neg()})
	store.Loader().AddInequality(engine.True, row, 0)
	for i := range row {
		row[i].Var = row[i].Var.Neg()
	}
	store.Loader().AddInequality(engine.True, row, 0)
	store.Raise(sum, least+rise*int64(len(core)-holding), engine.Given)
	c.add(sum, weight)
	return sum, true
}
