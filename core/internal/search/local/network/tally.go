package network

import (
	"slices"

	"example.com/portfolio/internal/model"
)

// mostIndicators limits the terms of the tallies that stand for one constraint.
const mostIndicators = 1 << 18

// tallies splits a constraint that counts values into a node for each value, if it can.
// A move then wakes only two of them, and each has a weight and a result of its own.
func (n *Network) tallies(c model.Constraint) (all []linear, ok bool) {
	if c.Mode != model.Enforced {
		return nil, false
	}
	switch c.Predicate.Definition().Name {
	case "portfolio_count":
		if n.isFixed(c.Var(1)) {
			return []linear{n.equate(n.tally(c.Vars(0), nil, n.Domain(c.Var(1)).Min()), c.Var(2))}, true
		}
	case "portfolio_global_cardinality":
		cover := c.Ints(1)
		if len(cover)*len(c.Vars(0)) > mostIndicators || model.SetOf(cover...).Size() < int64(len(cover)) {
			return nil, false
		}
		for i, v := range cover {
			all = append(all, n.equate(n.tally(c.Vars(0), nil, v), c.Vars(2)[i]))
		}
		return all, true
	case "portfolio_bin_packing_load":
		loads, bins, base := c.Vars(0), c.Vars(1), c.Int(3)
		if len(loads)*len(bins) > mostIndicators || !model.Range(base, base+int64(len(loads))-1).Includes(n.valuesOf(bins)) {
			return nil, false
		}
		for i, load := range loads {
			all = append(all, n.equate(n.tally(bins, c.Ints(2), base+int64(i)), load))
		}
		return all, true
	case "portfolio_all_different":
		values := n.valuesOf(c.Vars(0))
		if values.Size() > int64(mostIndicators/16/max(len(c.Vars(0)), 1)) {
			return nil, false
		}
		for v := range values.Values() {
			once := n.tally(c.Vars(0), nil, v)
			once.bound++
			all = append(all, once)
		}
		return all, true
	}
	return nil, false
}

func (n *Network) valuesOf(xs []model.Var) model.Set {
	var parts []model.Interval
	for _, x := range xs {
		parts = append(parts, n.Domain(x)...)
	}
	return model.Union(parts)
}

// tally returns Σ weight · [x = value] ≤ 0. Without weights each is 1.
func (n *Network) tally(xs []model.Var, weights []int64, value int64) linear {
	l := linear{control: noVar, sought: value}
	for i, x := range xs {
		weight := int64(1)
		if len(weights) > 0 {
			weight = weights[i]
		}
		switch {
		case weight == 0 || !n.Domain(x).Contains(value):
		case n.isFixed(x):
			l.bound -= weight
		default:
			l.terms = append(l.terms, term{weight, x})
		}
	}
	l.indicators = int32(len(l.terms))
	return l
}

// equate makes a tally equal to a variable.
func (n *Network) equate(l linear, total model.Var) linear {
	if l.relation = equal; n.isFixed(total) {
		l.bound += n.Domain(total).Min()
	} else {
		l.terms = append(slices.Clip(l.terms), term{-1, total})
	}
	return l
}
