package reals

import (
	"math"
	"math/big"
)

// Interval is the real numbers from Lo to Hi, which may be infinite. Its arithmetic rounds
// outwards, and only where a result is inexact.
type Interval struct{ Lo, Hi float64 }

var infinity = math.Inf(1)

// All returns the whole line.
func All() Interval { return Interval{-infinity, infinity} }

// Point returns the interval that holds only v.
func Point(v float64) Interval { return Interval{v, v} }

// Integers returns an interval that covers lo..hi. The ends of int64 stand for no bound.
func Integers(lo, hi int64) Interval {
	const exact = 1 << 53
	x := Interval{float64(lo), float64(hi)}
	if lo <= -math.MaxInt64 {
		x.Lo = -infinity
	} else if math.Abs(x.Lo) >= exact {
		x.Lo = below(x.Lo)
	}
	if hi == math.MaxInt64 {
		x.Hi = infinity
	} else if math.Abs(x.Hi) >= exact {
		x.Hi = above(x.Hi)
	}
	return x
}

// Around returns a narrow interval that holds r.
func Around(r *big.Rat) Interval {
	f, exact := r.Float64()
	if exact {
		return Point(f)
	}
	return Interval{below(f), above(f)}
}

func below(v float64) float64 { return math.Nextafter(v, -infinity) }
func above(v float64) float64 { return math.Nextafter(v, infinity) }

// IsEmpty reports whether x holds no number.
func (x Interval) IsEmpty() bool { return !(x.Lo <= x.Hi) || x.Lo == infinity || x.Hi == -infinity }

// IsFinite reports whether x has both bounds.
func (x Interval) IsFinite() bool { return x.Magnitude() < infinity }

// Magnitude returns the greatest size of a number in x.
func (x Interval) Magnitude() float64 { return max(math.Abs(x.Lo), math.Abs(x.Hi)) }

func (x Interval) width() float64          { return x.Hi - x.Lo }
func (x Interval) middle() float64         { return float64(x.Lo/2) + float64(x.Hi/2) }
func (x Interval) has(v float64) bool      { return x.Lo <= v && v <= x.Hi }
func (x Interval) clamp(v float64) float64 { return min(max(v, x.Lo), x.Hi) }

// Meet returns the intersection.
func (x Interval) Meet(y Interval) Interval { return Interval{max(x.Lo, y.Lo), min(x.Hi, y.Hi)} }

// Hull returns the least interval that holds both.
func (x Interval) Hull(y Interval) Interval { return Interval{min(x.Lo, y.Lo), max(x.Hi, y.Hi)} }

// Neg returns −x.
func (x Interval) Neg() Interval { return Interval{-x.Hi, -x.Lo} }

// Abs returns |x|.
func (x Interval) Abs() Interval { return Interval{max(x.Lo, -x.Hi, 0), x.Magnitude()} }

// Plus returns x + y.
func (x Interval) Plus(y Interval) Interval {
	return Interval{sumDown(x.Lo, y.Lo), -sumDown(-x.Hi, -y.Hi)}
}

func (x Interval) minus(y Interval) Interval { return x.Plus(y.Neg()) }

// Times returns x · y.
func (x Interval) Times(y Interval) Interval {
	switch {
	case x.Lo >= 0 && y.Lo >= 0:
		return Interval{productDown(x.Lo, y.Lo), -productDown(-x.Hi, y.Hi)}
	case x.Hi <= 0 && x.Lo < 0:
		return x.Neg().Times(y).Neg()
	case y.Hi <= 0 && y.Lo < 0:
		return x.Times(y.Neg()).Neg()
	}
	return Interval{min(productDown(x.Lo, y.Hi), productDown(x.Hi, y.Lo)), -min(productDown(-x.Lo, y.Lo), productDown(-x.Hi, y.Hi))}
}

// inverse returns 1/x, leaving out x = 0.
func (x Interval) inverse() Interval {
	switch {
	case x.Lo >= 0:
		return Interval{max(0, below(1/math.Abs(x.Hi))), above(1 / math.Abs(x.Lo))}
	case x.Hi <= 0:
		return x.Neg().inverse().Neg()
	}
	return All()
}

// Over returns x / y, where y does not hold 0.
func (x Interval) Over(y Interval) Interval {
	if y.Lo == y.Hi && math.Abs(y.Lo) == 1 {
		return x.Times(y)
	}
	return x.Times(y.inverse())
}

// sumDown returns a + b rounded down. The error is found as in Knuth's two-sum.
func sumDown(a, b float64) float64 {
	sum := a + b
	if math.IsNaN(sum) || sum == -infinity {
		return -infinity
	}
	if part := sum - a; !((a-(sum-part))+(b-part) >= 0) {
		return below(sum)
	}
	return sum
}

// productDown returns a · b rounded down, where 0 · ∞ = 0. The error is found as by Dekker,
// "A floating-point technique for extending the available precision", 1971.
func productDown(a, b float64) float64 {
	if a == 0 || b == 0 {
		return 0
	}
	product := float64(a * b)
	a1, a2 := halves(a)
	b1, b2 := halves(b)
	lost := float64(a1*b1) - product + float64(a1*b2) + float64(a2*b1) + float64(a2*b2)
	switch size := math.Abs(product); {
	case size > 1e-280 && size < 1e280 && lost >= 0, size == 0 && (a > 0) == (b > 0):
		return product
	}
	return below(product)
}

// halves splits v into two parts of at most 26 bits.
func halves(v float64) (high, low float64) {
	scaled := float64(v * (1<<27 + 1))
	high = scaled - (scaled - v)
	return high, v - high
}
