package model

import "math/bits"

// wide is a 192-bit integer in two's complement: room for any sum of products of
// 64-bit values that a model can hold.
type wide struct{ lo, mid, hi uint64 }

func widen(v int64) wide {
	sign := uint64(v >> 63)
	return wide{uint64(v), sign, sign}
}

// product returns a·b.
func product(a, b int64) wide {
	mid, lo := bits.Mul64(uint64(a), uint64(b))
	mid -= uint64(a>>63&b) + uint64(b>>63&a) // from the unsigned product to the signed
	return wide{lo, mid, uint64(int64(mid) >> 63)}
}

func (w wide) plus(x wide) wide {
	lo, carry := bits.Add64(w.lo, x.lo, 0)
	mid, carry := bits.Add64(w.mid, x.mid, carry)
	return wide{lo, mid, w.hi + x.hi + carry}
}

func (w wide) atMost(x wide) bool {
	_, borrow := bits.Sub64(x.lo, w.lo, 0)
	_, borrow = bits.Sub64(x.mid, w.mid, borrow)
	return int64(x.hi-w.hi-borrow) >= 0
}

func (w wide) equals(v int64) bool { return w == widen(v) }

// endsBy reports whether start + length ≤ limit.
func endsBy(start, length, limit int64) bool {
	return widen(start).plus(widen(length)).atMost(widen(limit))
}

// position returns where index lies in an array of n elements that starts at base.
func position(index, base int64, n int) (int, bool) {
	offset := uint64(index) - uint64(base)
	return int(offset), index >= base && offset < uint64(n)
}
