package exact

import (
	"math/big"
	"slices"

	"example.com/portfolio/core/internal/arith"
)

const (
	mostRelated   = 10 // products, each pair of which may get an identity
	mostRatios    = 4  // of squares that are shown to be irrational
	mostRatioBits = 32
)

func (p product) isSquare() bool { return p.x == p.y }

// relate adds the identities that tie products to each other, which their bounds alone do not show.
func (s *System) relate() {
	if s.thorough = true; len(s.products) > mostRelated {
		return
	}
	stated := slices.Clone(s.products)
	for i, p := range stated {
		for _, q := range stated[:i] {
			s.subtract(p, q)
		}
		xx, hasXX := s.timesOf[[2]Var{p.x, p.x}]
		if yy, hasYY := s.timesOf[[2]Var{p.y, p.y}]; hasXX && hasYY && !p.isSquare() {
			for sign := range Var(2) {
				gap := s.Minus(p.x, p.y^sign)
				s.Equate(s.Times(gap, gap), s.Sum(Term{one, xx}, Term{big.NewInt(-2), p.z ^ sign}, Term{one, yy}))
			}
		}
	}
}

// subtract states the difference of two products as a product, if it is one.
func (s *System) subtract(p, q product) {
	if p.isSquare() && q.isSquare() {
		s.Equate(s.Minus(p.z, q.z), s.Times(s.Minus(p.x, q.x), s.Minus(p.x, q.x.Neg())))
		return
	}
	for _, p := range [...]product{p, {p.y, p.x, p.z}} {
		for _, q := range [...]product{q, {q.y, q.x, q.z}} {
			if p.x == q.x {
				s.Equate(s.Minus(p.z, q.z), s.Times(p.x, s.Minus(p.y, q.y)))
				return
			}
		}
	}
}

// forbidRatio looks for two squares whose ratio, in the tableau's solution, is not the square of a
// fraction. No positive squares have it, so it adds that, and reports whether it did.
func (s *System) forbidRatio() bool {
	if !s.thorough || s.ratios == mostRatios {
		return false
	}
	var before []product
	for _, p := range s.products[:min(len(s.products), mostRelated)] {
		if !p.isSquare() || !s.meets(Atom{p.z, one}) {
			continue
		}
		for _, q := range before {
			ratio := new(big.Rat).Quo(s.fraction(p.z), s.fraction(q.z))
			both := arith.Product(ratio.Num(), ratio.Denom())
			if root := new(big.Int).Sqrt(both); both.BitLen() <= mostRatioBits && arith.Product(root, root).Cmp(both) != 0 {
				gap := s.Sum(Term{ratio.Denom(), p.z}, Term{ratio.Num(), q.z.Neg()})
				s.Require(AtMost(p.z, 0), AtLeast(gap, 1), AtMost(gap, -1))
				s.ratios++
				return true
			}
		}
		before = append(before, p)
	}
	return false
}
