package main

import (
	"math/big"
	"slices"
)

// continuousVars is the most continuous variables that a drawn model has.
const continuousVars = 3

// affine is a constant, and then a coefficient for each continuous variable and one for the cost.
type affine [continuousVars + 2]*big.Rat

const costAxis = continuousVars + 1

func constantForm(r *big.Rat) (a affine) {
	for i := range a {
		a[i] = new(big.Rat)
	}
	a[0] = r
	return a
}

func wholeForm(n int64) affine { return constantForm(big.NewRat(n, 1)) }

func axisForm(i int) affine {
	a := wholeForm(0)
	a[i] = big.NewRat(1, 1)
	return a
}

// plus returns a + k · b.
func (a affine) plus(k *big.Rat, b affine) affine {
	for i := range a {
		if b[i].Sign() != 0 {
			a[i] = new(big.Rat).Add(a[i], new(big.Rat).Mul(k, b[i]))
		}
	}
	return a
}

func (a affine) minus(b affine) affine   { return a.plus(big.NewRat(-1, 1), b) }
func (a affine) times(k *big.Rat) affine { return wholeForm(0).plus(k, a) }
func (a affine) neg() affine             { return wholeForm(0).minus(a) }

func (a affine) isConstant() bool {
	return !slices.ContainsFunc(a[1:], func(r *big.Rat) bool { return r.Sign() != 0 })
}

// halfSpace is affine ≤ 0, or < 0.
type halfSpace struct {
	affine
	strict bool
}

func (h halfSpace) isEmpty() bool {
	return h.isConstant() && (h.affine[0].Sign() > 0 || h.affine[0].Sign() == 0 && h.strict)
}

// world is one case of a model: values for its variables, within a polyhedron.
type world struct {
	values []affine
	spaces []halfSpace
}

// with gives the next variable its value.
func (w world) with(value affine) world { return world{append(slices.Clip(w.values), value), w.spaces} }

// within returns the world cut down to the half-spaces, unless one is plainly empty.
func (w world) within(spaces ...halfSpace) []world {
	if slices.ContainsFunc(spaces, halfSpace.isEmpty) {
		return nil
	}
	return []world{{w.values, slices.Concat(w.spaces, slices.DeleteFunc(spaces, halfSpace.isConstant))}}
}

// where returns the parts of the world in which a stands to 0 as a FlatZinc suffix says.
func (w world) where(a affine, relation string) []world {
	switch relation {
	case "le", "lt":
		return w.within(halfSpace{a, relation == "lt"})
	case "gt", "ge":
		return w.within(halfSpace{a.neg(), relation == "gt"})
	case "eq":
		return w.within(halfSpace{a, false}, halfSpace{a.neg(), false})
	}
	return append(w.where(a, "lt"), w.where(a, "gt")...)
}

// infimum eliminates the continuous variables by Fourier and Motzkin's method. It returns
// whether the world has a point, and the infimum of the cost there, or nil if there is none.
func (w world) infimum(cost affine) (least *big.Rat, feasible bool) {
	spaces := append(slices.Clip(w.spaces), halfSpace{cost.minus(axisForm(costAxis)), false})
	for axis := 1; axis < costAxis; axis++ {
		var kept []halfSpace
		for _, h := range spaces {
			if h.affine[axis].Sign() == 0 {
				kept = append(kept, h)
			}
			for _, g := range spaces {
				if h.affine[axis].Sign() > 0 && g.affine[axis].Sign() < 0 {
					factor := new(big.Rat).Quo(h.affine[axis], g.affine[axis])
					kept = append(kept, halfSpace{h.plus(factor.Neg(factor), g.affine), h.strict || g.strict})
				}
			}
		}
		if slices.ContainsFunc(kept, halfSpace.isEmpty) {
			return nil, false
		}
		spaces = slices.DeleteFunc(kept, halfSpace.isConstant)
	}
	for _, h := range spaces {
		bound := new(big.Rat).Quo(h.affine[0], h.affine[costAxis])
		if bound.Neg(bound); least == nil || bound.Cmp(least) > 0 {
			least = bound
		}
	}
	return least, true
}
