package presolve

import (
	"math/big"

	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/internal/model"
)

// leastModulus is the least step between the values of a variable that is worth a variable of its own.
const leastModulus = 64

// findCongruences looks at the equations of three or more terms. If all coefficients but that of x have a large
// common divisor g, the extended gcd gives the residue r of x, and x = r + g·t spares the search the values between.
func (p *Problem) findCongruences() {
	var after []int64 // the common divisor of the terms from each on
	for _, l := range p.Linears {
		if !l.normal || !l.Equality || l.When == False || len(l.Terms) < 3 {
			continue
		}
		after = append(after[:0], make([]int64, len(l.Terms)+1)...)
		for i := len(l.Terms) - 1; i >= 0; i-- {
			after[i] = arith.GCD(l.Terms[i].Coef, after[i+1])
		}
		var before int64
		for i, t := range l.Terms {
			if g, s := arith.GCD(before, after[i+1]), p.span(t.Var); g >= leastModulus && (s.hi-s.lo)/wideFactor >= leastModulus {
				// A normal row has no common divisor, so the inverse exists.
				residue := new(big.Int).ModInverse(big.NewInt(t.Coef), big.NewInt(g))
				residue.Mod(residue.Mul(residue, big.NewInt(l.Bound)), big.NewInt(g))
				multiple := p.newRoot(model.Range(s.lo/g-2, s.hi/g+1))
				p.addImplied(Linear{Guard: Guard{l.When, False}, Terms: []Term{{1, t.Var}, {-g, multiple}}, Bound: residue.Int64(), Equality: true})
			}
			before = arith.GCD(before, t.Coef)
		}
	}
}
