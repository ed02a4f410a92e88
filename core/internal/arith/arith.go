// Package arith is 64-bit arithmetic that never wraps in silence.
package arith

import (
	"math"
	"math/bits"
)

// Add returns a + b, and whether it lies within ±MaxInt64.
func Add(a, b int64) (int64, bool) {
	sum := a + b
	return sum, (sum > a) == (b > 0) && sum != math.MinInt64
}

// Mul returns a · b, and whether it lies within ±MaxInt64.
func Mul(a, b int64) (int64, bool) {
	hi, lo := bits.Mul64(uint64(Abs(a)), uint64(Abs(b)))
	return a * b, hi == 0 && lo <= math.MaxInt64
}

// MulAdd returns a · b + c, and whether both steps lie within ±MaxInt64.
func MulAdd(a, b, c int64) (int64, bool) {
	product, ok := Mul(a, b)
	sum, fits := Add(product, c)
	return sum, ok && fits
}

// SatAdd returns a + b, cut off at ±MaxInt64.
func SatAdd(a, b int64) int64 {
	if sum, ok := Add(a, b); ok {
		return sum
	}
	if a > 0 {
		return math.MaxInt64
	}
	return -math.MaxInt64
}

// SatMul returns a · b, cut off at ±MaxInt64.
func SatMul(a, b int64) int64 {
	if product, ok := Mul(a, b); ok {
		return product
	}
	if (a > 0) == (b > 0) {
		return math.MaxInt64
	}
	return -math.MaxInt64
}

// Abs returns |a|. For MinInt64 that is right only when read as unsigned.
func Abs(a int64) int64 {
	if a < 0 {
		return -a
	}
	return a
}

// FloorDiv returns a / b rounded down.
func FloorDiv(a, b int64) int64 {
	q := a / b
	if a%b != 0 && (a < 0) != (b < 0) {
		q--
	}
	return q
}

// CeilDiv returns a / b rounded up.
func CeilDiv(a, b int64) int64 {
	q := a / b
	if a%b != 0 && (a < 0) == (b < 0) {
		q++
	}
	return q
}

// GCD returns the greatest common divisor of |a| and |b|.
func GCD(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return Abs(a)
}
