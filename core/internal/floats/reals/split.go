package reals

import (
	"container/heap"
	"math"
	"math/big"
	"slices"
)

// nodes is a heap. The least bound comes first, and among equals the latest.
type nodes []*node

func (h nodes) Len() int      { return len(h) }
func (h nodes) Swap(i, j int) { h[i], h[j] = h[j], h[i] }
func (h *nodes) Push(n any)   { *h = append(*h, n.(*node)) }

func (h nodes) Less(i, j int) bool {
	return h[i].bound < h[j].bound || h[i].bound == h[j].bound && h[i].order > h[j].order
}

func (h *nodes) Pop() any {
	last := (*h)[len(*h)-1]
	*h = slices.Delete(*h, len(*h)-1, len(*h))
	return last
}

func (s *Search) next() *node {
	n := s.current
	if s.current = nil; n == nil {
		n = heap.Pop(&s.open).(*node)
	}
	s.visits++
	s.ticks += 20
	return n
}

const (
	mostCutRounds = 40
	// mostOpenBounds keeps the open nodes within about 256 MB.
	mostOpenBounds = 1 << 24
	// farthest is how far out a variable without a bound is followed.
	farthest = 1e15
)

// visitCurved is a step of spatial branch and bound: it narrows the box, solves the rows with
// the curves' envelopes, and then adds tangents or splits.
func (s *Search) visitCurved(n *node, best float64) []float64 {
	cutoff := s.Cutoff(best)
	if s.visits == 1 {
		// A proof by the rows alone blames fewer integers.
		if a := (&program{box: n.box, rows: s.rows}).approximate(s.goal, &s.meter); a.bound >= cutoff {
			s.proof = append([]weight{}, a.weights...)
			return nil
		}
	}
	if !s.narrow(n.box, cutoff) {
		return nil
	}
	p := s.relaxation(n.box, n.cuts)
	a := s.solve(p, false, best)
	if a.bound < cutoff && n.round == 0 && p.size() <= s.ExactSize && s.isDoubtful(a, n.box) {
		a = s.solve(p, true, best)
	}
	gain := a.bound - n.bound
	if n.bound = max(n.bound, a.bound, s.goal.of(n.box).Lo); n.bound >= cutoff {
		return nil
	}
	found := s.better(a.point, best, false)
	if found == nil && a.point != nil && (s.visits < 16 || s.visits%8 == 0) {
		found = s.project(a.point, n.box, best)
	}
	if n.round++; a.point != nil && n.round < mostCutRounds && s.isWorthCutting(n, gain, cutoff) && s.cut(n, a.point) {
		s.current = n
	} else {
		s.split(n, a.point)
	}
	return found
}

// isDoubtful reports whether floating point has given no point, or one that it cannot keep
// off a strict row, or has had to make up a bound.
func (s *Search) isDoubtful(a answer, box Box) bool {
	return a.point == nil || slices.ContainsFunc(box, func(x Interval) bool { return !x.IsFinite() }) ||
		slices.ContainsFunc(s.rows, func(r *Row) bool { return r.Relation == Below && !r.holds(a.point, 0) })
}

// isWorthCutting reports whether the bound is rising fast enough to reach the cutoff.
func (s *Search) isWorthCutting(n *node, gain, cutoff float64) bool {
	return n.round < 4 || s.visits == n.round || gain > (cutoff-n.bound)/16
}

func (s *Search) narrow(box Box, cutoff float64) bool {
	n := narrowing{System: s.System, box: box}
	defer func() { s.ticks += n.work }()
	return (s.goal.Column == None || n.narrow(s.goal.Column, s.goal.below(cutoff))) && n.run(s.rows, s.Curves)
}

func (s *Search) relaxation(box Box, cuts []*Row) *program {
	p := &program{box: box, rows: slices.Concat(s.rows, cuts)}
	for _, c := range s.Curves {
		p.rows = c.Envelope(p.rows, box)
	}
	s.ticks += 100 * int64(len(s.Curves))
	p.bounds = func(j Column) (lo, hi *big.Rat) {
		lo, hi = s.declared(j)
		if r := new(big.Rat).SetFloat64(box[j].Lo); r != nil && (lo == nil || r.Cmp(lo) > 0) {
			lo = r
		}
		if r := new(big.Rat).SetFloat64(box[j].Hi); r != nil && (hi == nil || r.Cmp(hi) < 0) {
			hi = r
		}
		return lo, hi
	}
	return p
}

// project looks for a solution near a point. It fixes the curves' arguments one after
// another, which leaves a linear program.
func (s *Search) project(point []float64, box Box, best float64) []float64 {
	n := narrowing{System: s.System, box: slices.Clone(box)}
	defer func() { s.ticks += n.work }()
	isOpen := func(j Column) bool { return n.box[j].width() > max(1, n.box[j].Magnitude())*0x1p-40 }
	propagateEvery := 1 + len(s.Curves)/16
	for i, c := range s.Curves {
		if isOpen(c.X) && (c.F != nil || isOpen(c.Y)) {
			n.box[c.X] = Point(n.box[c.X].clamp(point[c.X]))
			if !n.byCurve(c) || i%propagateEvery == 0 && !n.run(s.rows, s.Curves) {
				return nil
			}
		}
	}
	if !n.run(s.rows, s.Curves) {
		return nil
	}
	return s.better(s.solve(s.relaxation(n.box, nil), false, best).point, best, false)
}

// cut adds the tangents that exclude a point, and reports whether there were any.
func (s *Search) cut(n *node, point []float64) bool {
	had := len(n.cuts)
	for _, c := range s.Curves {
		if c.F == nil || c.violation(point) <= s.Tolerance*accuracy {
			continue
		}
		x := n.box[c.X]
		if side := c.outside(x); side*(point[c.Z]-c.at(point)) > 0 {
			n.cuts = c.appendTangent(slices.Clip(n.cuts), x, side, point[c.X])
		}
	}
	return len(n.cuts) > had
}

// split halves the box, and goes on in the half that holds the point.
func (s *Search) split(n *node, point []float64) {
	j := s.chooseSplit(n.box, point)
	if j == None || len(s.open)*len(n.box) > mostOpenBounds {
		s.Doubt = min(s.Doubt, n.bound)
		return
	}
	x := n.box[j]
	at := splitPoint(x)
	cuts := slices.Clip(n.cuts[max(0, len(n.cuts)-8*len(s.Curves)):])
	low, high := &node{box: n.box, bound: n.bound, cuts: cuts}, &node{box: slices.Clone(n.box), bound: n.bound, cuts: cuts}
	low.box[j].Hi, high.box[j].Lo = at, at
	first, second := low, high
	if x.Lo == -infinity || x.Hi < infinity && point != nil && point[j] > at {
		first, second = high, low
	}
	if s.current, second.order = first, s.visits; !second.box[j].IsFinite() {
		second.order = -s.visits // what lies far out can wait
	}
	heap.Push(&s.open, second)
}

func splitPoint(x Interval) float64 {
	const wide = 1e4
	switch {
	case x.width() < wide:
		return x.middle()
	case x.Lo < 0 && x.Hi > 0:
		return 0
	case x.Hi <= 0:
		return -splitPoint(x.Neg())
	}
	return min(x.middle(), float64(16*x.Lo)+16) // the magnitude comes first
}

// chooseSplit returns the widest argument of the curve that the point is farthest from, or
// None if all are too narrow to be split.
func (s *Search) chooseSplit(box Box, point []float64) Column {
	chosen, worst, widest := None, -1.0, 0.0
	for _, c := range s.Curves {
		violation := 0.0
		if point != nil && c.violation(point) > s.Tolerance*accuracy {
			violation = min(c.violation(point), math.MaxFloat64)
		}
		for _, j := range c.Arguments() {
			x := box[j]
			width := min(x.width(), farthest) / min(s.Box[j].width(), farthest)
			splits := x.Abs().Lo < farthest && (!x.IsFinite() || x.width() > max(x.Magnitude(), 1e-15)*0x1p-44)
			if splits && !s.Variables[j].IsInteger && (violation > worst || violation == worst && width > widest) {
				chosen, worst, widest = j, violation, width
			}
		}
	}
	return chosen
}
