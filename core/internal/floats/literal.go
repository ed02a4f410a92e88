package floats

import (
	"math"
	"math/big"
	"strconv"
	"strings"

	"example.com/portfolio/internal/model"
)

// MiniZinc works out constants in floating point and prints 16 digits, so a third arrives as
// 0.3333333333333333, and 3 · 0.7 as 2.0999999999999996. Read to the letter, those would make
// x / 3 = 1 unsatisfiable.
const (
	// longDigits is the length from which a literal is taken to have been rounded.
	longDigits = 15
	// printingError is the relative error of one product that is printed in 16 digits.
	printingError = 6e-16
	// boundError is that of a bound, which may have been added up from many terms.
	boundError = 1e-13
)

// literal is a float of the model, as a rational.
type literal struct {
	*big.Rat
	isRounded bool // it is long, and no simple fraction is near
}

// read returns the decimal that was written, unless that is long and a rounded simple fraction.
// An infinite literal is read as the greatest float.
func (t *translator) read(code int64) literal {
	l, ok := t.literals[code]
	if !ok {
		f := max(-math.MaxFloat64, min(model.FloatOf(code), math.MaxFloat64))
		l = readWithin(f, math.Abs(f)*printingError)
		t.literals[code] = l
	}
	return l
}

func readWithin(f, slack float64) literal {
	text := strconv.FormatFloat(f, 'e', -1, 64)
	r, _ := new(big.Rat).SetString(text)
	if digits := strings.IndexByte(strings.TrimPrefix(text, "-"), 'e') - 1; digits < longDigits || f == math.Trunc(f) {
		return literal{r, false}
	}
	if simple := simpleFraction(r, slack); simple != nil {
		return literal{simple, false}
	}
	return literal{r, true}
}

// readBounds returns the ends of a range of a domain, or nil for those that are infinite. A
// long end that is no simple fraction is moved outwards.
func readBounds(r model.Interval) (lo, hi *big.Rat) {
	from, to, size := model.FloatOf(r.Min), model.FloatOf(r.Max), 0.0
	for _, end := range []float64{from, to} {
		if math.Abs(end) < math.MaxFloat64 {
			size = max(size, math.Abs(end))
		}
	}
	end := func(f, outwards float64) *big.Rat {
		if math.Abs(f) >= math.MaxFloat64 {
			return nil
		}
		// What cancels in one end has left an error of the size of the other.
		slack := max(float64(math.Abs(f)*boundError), min(float64(size*printingError), model.LeastTolerance/8))
		l := readWithin(f, slack)
		if l.isRounded {
			l.Add(l.Rat, new(big.Rat).SetFloat64(outwards*slack))
		}
		return l.Rat
	}
	return end(from, -1), end(to, 1)
}

// simpleFraction returns the first convergent of r that is within the slack, or nil if that
// has so many digits that it could be there by chance.
func simpleFraction(r *big.Rat, slack float64) *big.Rat {
	p, q, lastP, lastQ := big.NewInt(1), big.NewInt(0), big.NewInt(0), big.NewInt(1)
	for a, b := new(big.Int).Set(r.Num()), new(big.Int).Set(r.Denom()); b.Sign() != 0; {
		whole, rest := new(big.Int).DivMod(a, b, new(big.Int))
		a, b = b, rest
		p, lastP = lastP.Add(lastP, new(big.Int).Mul(whole, p)), p
		q, lastQ = lastQ.Add(lastQ, new(big.Int).Mul(whole, q)), q
		// About q² · slack of all numbers have a fraction this simple so near.
		if size, _ := q.Float64(); size*size*slack > 1e-3 {
			return nil
		}
		fraction := new(big.Rat).SetFrac(p, q)
		if distance, _ := new(big.Rat).Sub(fraction, r).Float64(); math.Abs(distance) <= slack {
			return fraction
		}
	}
	return nil
}

func whole(n int64) *big.Rat         { return big.NewRat(n, 1) }
func product(a, b *big.Rat) *big.Rat { return new(big.Rat).Mul(a, b) }
func negated(a *big.Rat) *big.Rat    { return new(big.Rat).Neg(a) }
func floor(a *big.Rat) *big.Int      { return new(big.Int).Div(a.Num(), a.Denom()) }
func ceiling(a *big.Rat) *big.Int    { return new(big.Int).Neg(floor(negated(a))) }

func quotient(a, b *big.Rat) *big.Rat { return new(big.Rat).Quo(a, b) }

// commonUnit returns the greatest rational of which all the given ones are whole multiples,
// or 1 if all are 0. It gives up, with nil, once the denominator is far past any use.
func commonUnit(numbers []*big.Rat) *big.Rat {
	const mostBits = 2200
	top, bottom := new(big.Int), big.NewInt(1)
	for _, r := range numbers {
		top.GCD(nil, nil, top, r.Num())
		if !r.IsInt() {
			shared := new(big.Int).GCD(nil, nil, bottom, r.Denom())
			if bottom.Mul(bottom, shared.Quo(r.Denom(), shared)); bottom.BitLen() > mostBits {
				return nil
			}
		}
	}
	if top.Sign() == 0 {
		return whole(1)
	}
	return new(big.Rat).SetFrac(top, bottom)
}
