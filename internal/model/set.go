package model

import (
	"cmp"
	"iter"
	"math"
	"slices"
)

// NoMin and NoMax stand for the missing bounds of an unbounded variable.
const (
	NoMin = math.MinInt64
	NoMax = math.MaxInt64
)

// Interval is the integers from Min to Max, both included.
type Interval struct{ Min, Max int64 }

// Set is a set of integers: non-empty intervals in ascending order, with a gap
// between each two. Sets are never changed in place, so they can be shared.
type Set []Interval

// Range returns the set lo..hi, which is empty if lo > hi.
func Range(lo, hi int64) Set {
	if lo > hi {
		return nil
	}
	return Set{{lo, hi}}
}

// SetOf returns the set of the given values.
func SetOf(values ...int64) Set {
	parts := make([]Interval, len(values))
	for i, v := range values {
		parts[i] = Interval{v, v}
	}
	return Union(parts)
}

// Union returns the union of intervals in any order. It reuses their storage.
func Union(parts []Interval) Set {
	slices.SortFunc(parts, func(a, b Interval) int { return cmp.Compare(a.Min, b.Min) })
	set := Set(parts[:0])
	for _, p := range parts {
		last := len(set) - 1
		switch {
		case p.Min > p.Max:
		case last >= 0 && (p.Min <= set[last].Max || p.Min-1 == set[last].Max):
			set[last].Max = max(set[last].Max, p.Max)
		default:
			set = append(set, p)
		}
	}
	return set
}

// Min returns the least value of a non-empty set.
func (s Set) Min() int64 { return s[0].Min }

// Max returns the greatest value of a non-empty set.
func (s Set) Max() int64 { return s[len(s)-1].Max }

// From returns the intervals that end at v or later.
func (s Set) From(v int64) Set {
	i, _ := slices.BinarySearchFunc(s, v, func(p Interval, v int64) int { return cmp.Compare(p.Max, v) })
	return s[i:]
}

// Contains reports whether v is in the set.
func (s Set) Contains(v int64) bool {
	rest := s.From(v)
	return len(rest) > 0 && rest[0].Min <= v
}

// Includes reports whether every value of t is in s.
func (s Set) Includes(t Set) bool {
	for _, p := range t {
		if s = s.From(p.Min); len(s) == 0 || s[0].Min > p.Min || s[0].Max < p.Max {
			return false
		}
	}
	return true
}

// Size returns the number of values, or math.MaxInt64 if there are more.
func (s Set) Size() int64 {
	var size uint64
	for _, p := range s {
		width := uint64(p.Max) - uint64(p.Min)
		if width >= math.MaxInt64-size {
			return math.MaxInt64
		}
		size += width + 1
	}
	return int64(size)
}

// Values yields the values in ascending order.
func (s Set) Values() iter.Seq[int64] {
	return func(yield func(int64) bool) {
		for _, p := range s {
			for v := p.Min; ; v++ {
				if !yield(v) {
					return
				}
				if v == p.Max {
					break
				}
			}
		}
	}
}

// Intersect returns the values that are in both sets.
func (s Set) Intersect(t Set) Set {
	var both Set
	for len(s) > 0 && len(t) > 0 {
		if lo, hi := max(s[0].Min, t[0].Min), min(s[0].Max, t[0].Max); lo <= hi {
			both = append(both, Interval{lo, hi})
		}
		if s[0].Max < t[0].Max {
			s = s[1:]
		} else {
			t = t[1:]
		}
	}
	return both
}

// Complement returns the 64-bit integers that are not in the set.
func (s Set) Complement() Set {
	var rest Set
	next := int64(NoMin)
	for _, p := range s {
		if p.Min > next {
			rest = append(rest, Interval{next, p.Min - 1})
		}
		if p.Max == NoMax {
			return rest
		}
		next = p.Max + 1
	}
	return append(rest, Interval{next, NoMax})
}
