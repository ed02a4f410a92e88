package scheduling

import (
	"math"
	"slices"
)

// part is the rectangle that a task occupies wherever it starts.
type part struct{ from, to, use int64 }

func (p part) isEmpty() bool { return p.from >= p.to || p.use == 0 }

// segment lasts until the next one begins. The same parts cover all of it.
type segment struct {
	from, height int64
	ends         int // how many parts begin or end at from
}

// profile is the sum of parts over time. Its segments reach from −∞ to +∞.
type profile []segment

func newProfile() profile { return profile{{from: math.MinInt64}, {from: math.MaxInt64}} }

// find returns the segment that holds time t.
func (p profile) find(t int64) int {
	i := 0
	for n := len(p); n > 1; {
		half := n >> 1
		if p[i+half].from <= t {
			i += half
		}
		n -= half
	}
	return i
}

// highest returns the highest segment that meets the times from..to−1.
func (p profile) highest(from, to int64) int {
	peak := p.find(from)
	for i := peak + 1; p[i].from < to; i++ {
		if p[i].height > p[peak].height {
			peak = i
		}
	}
	return peak
}

// add lays a part that is not empty, and returns the highest segment under it.
func (p *profile) add(r part) int {
	first := p.cut(p.find(r.from), r.from)
	last := first
	for (*p)[last+1].from <= r.to {
		last++
	}
	last = p.cut(last, r.to)
	peak, segments := first, *p
	for i := first; i < last; i++ {
		if segments[i].height += r.use; segments[i].height > segments[peak].height {
			peak = i
		}
	}
	return peak
}

// remove takes away a part that add laid.
func (p *profile) remove(r part) {
	first := p.find(r.from)
	last := first
	for segments := *p; segments[last].from < r.to; last++ {
		segments[last].height -= r.use
	}
	p.join(last)
	p.join(first)
}

// cut makes a segment begin at t, which lies in segment i, and returns it.
func (p *profile) cut(i int, t int64) int {
	if (*p)[i].from < t {
		*p = append(*p, segment{})
		copy((*p)[i+1:], (*p)[i:])
		i++
		(*p)[i].from, (*p)[i].ends = t, 0
	}
	(*p)[i].ends++
	return i
}

func (p *profile) join(i int) {
	if (*p)[i].ends--; (*p)[i].ends == 0 {
		*p = slices.Delete(*p, i, i+1)
	}
}
