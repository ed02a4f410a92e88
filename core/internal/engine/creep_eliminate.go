package engine

import (
	"math/big"
	"slices"

	"example.com/portfolio/core/internal/arith"
)

// denseRule is Σ coefs[i] · riser i + base ≤ 0. Only its own riser can have a negative coefficient.
type denseRule struct {
	coefs []*big.Int
	base  *big.Int
}

// eliminate solves the rules as a linear system, once for each choice of cases, and returns the weakest
// of the results. That takes cubic time, so it waits until the creeping has cost about as much.
func (c *creep) eliminate() []Atom {
	s, n := c.store, int64(len(c.risers))
	choices := int64(1)
	for _, x := range c.risers {
		choices = arith.SatMul(choices, int64(len(x.cases)))
	}
	cost := arith.SatMul(choices, arith.SatMul(4*n*n, n+4))
	if cost > min(s.cycle.credit, mostElimination) {
		return nil
	}
	s.cycle.credit -= cost
	s.Spend(int(cost))
	bounds, readsBounds := make([]Atom, n), false
	for i := range bounds {
		bounds[i] = Atom{c.event(i).Var, MaxValue + 1}
	}
	for choice := range choices {
		rules := c.choose(choice)
		if stuck := triangulate(rules); stuck != nil {
			// No coefficient is negative, so the bounds can only break it further.
			current := func(i int) *big.Int { return big.NewInt(c.event(i).Min) }
			if stuck.total(len(rules), current).Sign() <= 0 {
				return nil
			}
			readsBounds = readsBounds || slices.ContainsFunc(stuck.coefs, func(a *big.Int) bool { return a.Sign() != 0 })
			continue
		}
		least := make([]*big.Int, n)
		for i, r := range rules {
			least[i] = arith.Ceiling(r.total(i, func(j int) *big.Int { return least[j] }), arith.Negation(r.coefs[i]))
			bounds[i].Min = min(bounds[i].Min, arith.Clip(least[i], MaxValue+1))
		}
	}
	if !slices.ContainsFunc(bounds, c.isLeap) {
		return nil
	}
	for i := 0; readsBounds && i < len(bounds); i++ {
		c.conditions = append(c.conditions, c.event(i).Atom())
	}
	return bounds
}

// mostElimination is the most ticks of one elimination, during which the search is deaf.
const mostElimination = 1 << 23

// choose returns one rule for each riser, by the digits of choice.
func (c *creep) choose(choice int64) []denseRule {
	rules := make([]denseRule, len(c.risers))
	for i, x := range c.risers {
		r := x.cases[choice%int64(len(x.cases))]
		choice /= int64(len(x.cases))
		coefs := slices.Repeat([]*big.Int{new(big.Int)}, len(rules))
		coefs[i] = arith.Negation(r.own)
		for _, feed := range r.feeds {
			j := c.index[feed.Var]
			coefs[j] = arith.Sum(coefs[j], big.NewInt(feed.Coef))
		}
		rules[i] = denseRule{coefs, r.base}
	}
	return rules
}

// triangulate removes each riser from the rules before its own. It stops at a rule that has come
// to feed its riser at least as much as it demands of it, and returns that.
func triangulate(rules []denseRule) *denseRule {
	for k := len(rules) - 1; k >= 0; k-- {
		pivot := &rules[k]
		if pivot.coefs[k].Sign() >= 0 {
			return pivot
		}
		for i := range rules[:k] {
			if rules[i].coefs[k].Sign() > 0 {
				rules[i].cancel(k, pivot)
			}
		}
	}
	return nil
}

func (r *denseRule) cancel(k int, pivot *denseRule) {
	ours, theirs, divisor := arith.Negation(pivot.coefs[k]), r.coefs[k], new(big.Int)
	combine := func(a, b *big.Int) *big.Int { return arith.Sum(arith.Product(a, ours), arith.Product(b, theirs)) }
	for j := range k + 1 {
		r.coefs[j] = combine(r.coefs[j], pivot.coefs[j])
		divisor.GCD(nil, nil, divisor, r.coefs[j])
	}
	if r.base = combine(r.base, pivot.base); divisor.Sign() > 0 {
		for _, coef := range r.coefs[:k] {
			coef.Quo(coef, divisor)
		}
		r.base = arith.Ceiling(r.base, divisor)
	}
}

// total adds up the base and the first n terms.
func (r *denseRule) total(n int, value func(i int) *big.Int) *big.Int {
	sum := r.base
	for i, coef := range r.coefs[:n] {
		sum = arith.Sum(sum, arith.Product(coef, value(i)))
	}
	return sum
}
