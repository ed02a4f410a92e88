package presolve

import (
	"slices"

	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/model"
)

// mostBase is the magnitude from which the base of a square counts as no greater, so that the square fits.
const mostBase = 1<<31 - 1

// completeSquares adds, beside each convex quadratic row, the same as a sum of squares. Its bounds
// reach the least value that real numbers give, and any bound on it confines every variable.
func (p *Problem) completeSquares() {
	all := p.quadratics()
	if len(all) > 0 {
		p.deriveBounds()
	}
	for _, q := range all {
		sign := int64(q.squares[0].weight.Sign())
		rest, fits := narrowed(q.rest, sign)
		bases := make([][]Term, len(q.squares))
		for i, s := range q.squares {
			base, ok := narrowed(s.base, 1)
			bases[i] = base
			fits = fits && ok && p.reach(base) <= engine.MaxValue && int64(s.weight.Sign()) == sign && s.weight.BitLen() < 63
		}
		if !fits || sign < 0 && !q.equality || p.Infeasible {
			continue
		}
		for i, s := range q.squares {
			rest = append(rest, Term{sign * s.weight.Int64(), p.newSquare(bases[i])})
		}
		p.addImplied(Linear{Guard: Guard{True, False}, Terms: rest})
		p.findCentre(q)
	}
}

// Centre is a value of a variable.
type Centre struct {
	Var   Var
	Value int64
}

// findCentre brings each base as near to 0 as its pivot can. Later squares do not have the pivots of earlier ones.
func (p *Problem) findCentre(q quadratic) {
	values := map[Var]int64{}
	nearest := func(x Var, v int64) int64 { s := p.span(x); return max(s.lo, min(v, s.hi)) }
	for _, s := range slices.Backward(q.squares) {
		var coef, others int64
		for _, t := range s.base {
			if t.x == s.pivot {
				coef = t.coef.Int64()
			} else {
				others += t.coef.Int64() * nearest(t.x, values[t.x])
			}
		}
		values[s.pivot] = nearest(s.pivot, arith.FloorDiv(coef/2-others, coef))
		p.Centres = append(p.Centres, Centre{s.pivot, values[s.pivot]})
	}
}

// narrowed returns sign · terms, and whether the coefficients fit.
func narrowed(terms []bigTerm, sign int64) (narrow []Term, fits bool) {
	for _, t := range terms {
		narrow = append(narrow, Term{sign * t.coef.Int64(), t.x})
	}
	return narrow, !slices.ContainsFunc(terms, func(t bigTerm) bool { return t.coef.BitLen() >= 63 })
}

// reach returns a bound on the magnitude of a sum.
func (p *Problem) reach(terms []Term) (most int64) {
	for _, t := range terms {
		most = arith.SatAdd(most, arith.SatMul(arith.Abs(t.Coef), p.span(t.Var).magnitude()))
	}
	return most
}

// newSquare returns a variable that is the square of a sum, or of mostBase if that is less.
func (p *Problem) newSquare(terms []Term) Var {
	call := func(name string, xs ...Var) {
		args := make([][]model.Var, len(xs))
		for i, x := range xs {
			args[i] = []model.Var{x.Model()}
		}
		p.derive(name, args...)
	}
	reach := p.reach(terms)
	base := p.newRoot(model.Range(-reach, reach))
	p.addImplied(Linear{Guard: Guard{True, False}, Terms: append(terms, Term{-1, base}), Equality: true})
	if reach > mostBase {
		size, capped := p.newRoot(model.Range(0, reach)), p.newRoot(model.Range(0, mostBase))
		call("int_abs", base, size)
		call("int_min", size, p.newRoot(model.SetOf(mostBase)), capped)
		base, reach = capped, mostBase
	}
	square := p.newRoot(model.Range(0, reach*reach))
	call("int_times", base, base, square)
	return square
}

// addImplied adds a row that the others imply, and leaves the model's variables as they are.
func (p *Problem) addImplied(l Linear) {
	p.normalise(&l)
	p.Linears = append(p.Linears, l)
}
