package exact

import (
	"math/big"

	"example.com/portfolio/core/internal/arith"
)

// product is z = x · y.
type product struct{ x, y, z Var }

// fewValues is the widest factor for each of whose values a product is stated as a sum.
const fewValues = 16

// Times returns a variable that equals x · y. It uses the bounds that the factors have so far.
func (s *System) Times(x, y Var) Var {
	factors := [2]Var{min(x, y), max(x, y)}
	if z, known := s.timesOf[factors]; known {
		return z
	}
	if s.timesOf == nil {
		s.timesOf = map[[2]Var]Var{}
	}
	p := product{x, y, s.NewVar()}
	s.timesOf[factors], s.definitions[p.z.column()].factors = p.z, factors[:]
	s.products = append(s.products, p)
	s.post(p, x, y, p.z)
	for _, m := range p.mirrors() {
		if k, l := s.Min(m.x), s.Min(m.y); k != nil && l != nil {
			// McCormick's plane: (x − k)(y − l) ≥ 0.
			plane := s.Sum(Term{one, m.z}, Term{l, m.x.Neg()}, Term{k, m.y.Neg()})
			s.Require(Atom{plane, arith.Negation(arith.Product(k, l))})
		}
	}
	for range 2 {
		if width := s.width(x); width != nil && width.Cmp(big.NewInt(fewValues)) < 0 {
			for i := range width.Int64() + 1 {
				v := arith.Sum(s.Min(x), big.NewInt(i))
				s.vanish(s.Sum(Term{v, y}, Term{one, p.z.Neg()}), Atom{x, v}.Not(), Atom{x, arith.Sum(v, one)})
			}
			break
		}
		x, y = y, x
	}
	return p.z
}

// mirrors returns the same constraint under each choice of signs.
func (p product) mirrors() [4]product {
	return [4]product{p, {p.x.Neg(), p.y, p.z.Neg()}, {p.x, p.y.Neg(), p.z.Neg()}, {p.x.Neg(), p.y.Neg(), p.z}}
}

func (p product) propagate(s *System) {
	s.work -= 32
	// The splits are read at each push, as the one before may have added to them.
	push := func(x Var, least *big.Int) { s.push(x, least, s.under(p.x)|s.under(p.y)|s.under(p.z)) }
	for _, m := range p.mirrors() {
		m.bound(s, push)
		product{m.y, m.x, m.z}.bound(s, push)
		if m.x == m.y {
			m.boundSquare(s, push)
		}
	}
}

func (p product) bound(s *System, push func(Var, *big.Int)) {
	x, y, z := p.x, p.y, p.z
	natural := s.holds(Atom{y, zero})
	if natural && s.holds(Atom{x, zero}) {
		push(z, arith.Product(s.Min(x), s.Min(y)))
	}
	if mostX, mostY := s.Max(x), s.Max(y); mostX != nil && mostY != nil && mostX.Sign() >= 0 && mostY.Sign() >= 0 {
		most := arith.Product(mostX, mostY)
		if natural {
			push(z.Neg(), arith.Negation(most))
		} else if s.Min(x) != nil && s.Min(y) != nil {
			if negatives := arith.Product(s.Min(x), s.Min(y)); negatives.Cmp(most) > 0 {
				most = negatives
			}
			push(z.Neg(), arith.Negation(most))
		}
	}
	if mostZ := s.Max(z); mostZ != nil && mostZ.Sign() >= 0 && s.holds(Atom{y, one}) {
		push(x.Neg(), arith.Ceiling(arith.Negation(mostZ), s.Min(y)))
	}
	if natural && s.holds(Atom{z, one}) {
		push(x, one)
		if mostY := s.Max(y); mostY != nil && mostY.Sign() > 0 {
			push(x, arith.Ceiling(s.Min(z), mostY))
		}
	}
}

func (p product) boundSquare(s *System, push func(Var, *big.Int)) {
	push(p.z, zero)
	if most := s.Max(p.z); most != nil && most.Sign() >= 0 {
		push(p.x, arith.Negation(most.Sqrt(most)))
	}
	if s.holds(Atom{p.z, one}) {
		if below := new(big.Int).Sqrt(arith.Difference(s.Min(p.z), one)); s.holds(Atom{p.x, arith.Negation(below)}) {
			push(p.x, arith.Sum(below, one))
		}
	}
}

// splitSign returns a case that tells the sign of a factor.
func (p product) splitSign(s *System) (Atom, bool) {
	for _, x := range [...]Var{p.x, p.x.Neg(), p.y, p.y.Neg()} {
		if positive := (Atom{x, one}); !s.holds(positive) && !s.isFalse(positive) {
			return positive, true
		}
	}
	return Atom{}, false
}

// splitRange returns a half of the range of a factor.
func (p product) splitRange(s *System) (Atom, bool) {
	for _, x := range [...]Var{p.x, p.y} {
		if width := s.width(x); width != nil && width.Sign() > 0 {
			return Atom{x, arith.Sum(s.Min(x), arith.Ceiling(width, big.NewInt(2)))}, true
		}
	}
	return Atom{}, false
}

// Divide returns new variables for n / d, rounded towards zero, and its remainder. It requires d ≠ 0.
func (s *System) Divide(n, d Var) (quotient, remainder Var) {
	quotient = s.NewVar()
	multiple := s.Times(quotient, d)
	remainder = s.Minus(n, multiple)
	s.Require(AtLeast(d, 1), AtMost(d, -1))
	for sign := range Var(2) {
		s.Require(AtMost(n^sign, -1), AtLeast(remainder^sign, 0))
		s.Require(AtMost(n^sign, -1), AtLeast(multiple^sign, 0))
		s.Require(AtMost(d^sign, 0), AtLeast(s.Minus(d^sign, remainder), 1))
		s.Require(AtMost(d^sign, 0), AtLeast(s.Minus(d^sign, remainder.Neg()), 1))
	}
	return quotient, remainder
}

// Maximum adds z = max(xs).
func (s *System) Maximum(z Var, xs ...Var) {
	reached := make([]Atom, len(xs))
	for i, x := range xs {
		excess := s.Minus(z, x)
		s.Require(AtLeast(excess, 0))
		reached[i] = AtMost(excess, 0)
	}
	s.Require(reached...)
}
