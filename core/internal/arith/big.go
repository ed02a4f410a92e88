package arith

import "math/big"

// These return new numbers and leave their arguments alone, so big integers can be shared as values are.

// Sum returns a + b.
func Sum(a, b *big.Int) *big.Int { return new(big.Int).Add(a, b) }

// Difference returns a − b.
func Difference(a, b *big.Int) *big.Int { return new(big.Int).Sub(a, b) }

// Product returns a · b.
func Product(a, b *big.Int) *big.Int { return new(big.Int).Mul(a, b) }

// Negation returns −a.
func Negation(a *big.Int) *big.Int { return new(big.Int).Neg(a) }

// Ceiling returns a / b rounded up, for b > 0.
func Ceiling(a, b *big.Int) *big.Int {
	q := Negation(a)
	return q.Neg(q.Div(q, b))
}

// Clip returns the number within ±limit that is nearest to a.
func Clip(a *big.Int, limit int64) int64 {
	if !a.IsInt64() {
		return int64(a.Sign()) * limit
	}
	return max(-limit, min(a.Int64(), limit))
}

// FirstInWindow returns the least t ≥ 0 with (a·t + c) mod m ≤ width, or nil if there is none.
func FirstInWindow(a, c, m, width *big.Int) *big.Int {
	c = new(big.Int).Mod(c, m)
	switch {
	case width.Sign() < 0:
		return nil
	case c.Cmp(width) <= 0:
		return new(big.Int)
	}
	from := Difference(m, c)
	return firstBetween(new(big.Int).Mod(a, m), m, from, Sum(from, width))
}

// firstBetween returns the least t with from ≤ a·t mod m ≤ to, for 0 < from ≤ to < m. If the multiples
// of a step over the window, it asks how often they must wrap: the same question, one step of Euclid on.
func firstBetween(a, m, from, to *big.Int) *big.Int {
	if a.Sign() == 0 {
		return nil
	}
	if t := Ceiling(from, a); Product(a, t).Cmp(to) <= 0 {
		return t
	}
	residue := func(v *big.Int) *big.Int { return new(big.Int).Mod(v, a) }
	wraps := firstBetween(residue(m), a, residue(Negation(to)), residue(Negation(from)))
	if wraps == nil {
		return nil
	}
	return Ceiling(Sum(from, Product(m, wraps)), a)
}
