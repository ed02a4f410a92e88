package scheduling

import (
	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
)

// separation keeps boxes apart in linear memory. When a box has moved, it looks
// for another from which it has only one way left to lie apart, and enforces that
// way; a run costs O(n) per box that moved. An explanation holds, for each way that
// is closed, the weakest bounds that close it.
type separation struct {
	boxes []box

	started bool
	extents []extent // by box, as of the start of the run
	moved   []bool
	reason  []engine.Atom
}

// extent has, for each axis, the latest start and the earliest end of a box.
type extent [2]struct{ lastStart, firstEnd int64 }

// way is one of the four ways for boxes i and j to lie apart: the axis, and
// which of the two comes first on it.
type way uint8

const (
	ways  way = 4
	noWay     = ways
)

func postSeparation(b *build.Builder, boxes []box) {
	p := &separation{boxes: boxes, extents: make([]extent, len(boxes)), moved: make([]bool, len(boxes))}
	id := b.Post(p, engine.Medium)
	for i, r := range boxes {
		b.Track(id, engine.Var(r.present), engine.Tag(i))
		for _, side := range r.sides {
			for _, x := range []engine.Var{side.Start.Var, side.Start.Var.Neg(), side.Duration.Var} {
				b.Track(id, x, engine.Tag(i))
			}
		}
	}
}

func (p *separation) Fork() engine.Propagator {
	n := len(p.boxes)
	return &separation{boxes: p.boxes, started: p.started, extents: make([]extent, n), moved: make([]bool, n)}
}

func (p *separation) Propagate(s *engine.Propagation) bool {
	for i := range p.boxes {
		p.moved[i] = !p.started
		for axis := range 2 {
			side, e := &p.boxes[i].sides[axis], &p.extents[i][axis]
			e.lastStart, e.firstEnd = side.Start.Max(s), side.Start.Min(s)+side.Duration.Min(s)
		}
	}
	s.Spend(len(p.boxes))
	p.started = true
	for _, i := range s.Changes() {
		p.moved[i] = true
	}
	for i, moved := range p.moved {
		if moved && !s.IsFalse(p.boxes[i].present) && !p.separate(s, i) {
			return false
		}
	}
	return true
}

func (p *separation) separate(s *engine.Propagation, i int) bool {
	s.Spend(len(p.boxes) >> 1)
	e := p.extents[i]
	for j := range p.extents {
		f := &p.extents[j]
		open, only := 0, noWay
		for axis := range way(2) {
			if e[axis].firstEnd <= f[axis].lastStart {
				open, only = open+1, 2*axis
			}
			if f[axis].firstEnd <= e[axis].lastStart {
				open, only = open+1, 2*axis+1
			}
		}
		if open < 2 && i != j && !p.enforce(s, &p.boxes[i], &p.boxes[j], only) {
			return false
		}
	}
	return true
}

// sides returns the sides of two boxes in the order in which w puts them.
func (w way) sides(r, q *box) (first, second *build.Task) {
	if w&1 == 0 {
		return &r.sides[w>>1], &q.sides[w>>1]
	}
	return &q.sides[w>>1], &r.sides[w>>1]
}

// enforce acts on two boxes that have only the given way left, or none.
func (p *separation) enforce(s *engine.Propagation, r, q *box, only way) bool {
	if !s.IsTrue(r.present) {
		r, q, only = q, r, only.reversed()
	}
	if !s.IsTrue(r.present) || s.IsFalse(q.present) {
		return true
	}
	if only == noWay {
		return s.Assign(q.present.Not(), s.Because(0, p.closedWays(s, r, q, only)...))
	}
	if !s.IsTrue(q.present) {
		return true
	}
	first, second := only.sides(r, q)
	start, size, limit := first.Start.Min(s), first.Duration.Min(s), second.Start.Max(s)
	begun, sized, limited := atLeast(first.Start, start), atLeast(first.Duration, size), atMost(second.Start, limit)
	for _, rule := range [...]struct{ push, because, and engine.Atom }{
		{atLeast(second.Start, start+size), begun, sized},
		{atMost(first.Start, limit-size), limited, sized},
		{atMost(first.Duration, limit-start), limited, begun},
	} {
		if s.Holds(rule.push) {
			continue
		}
		p.reason = append(p.closedWays(s, r, q, only), s.Atom(q.present), rule.because, rule.and)
		if !s.Push(rule.push, s.Because(0, p.reason...)) {
			return false
		}
	}
	return true
}

// reversed returns the same way with the two boxes exchanged.
func (w way) reversed() way { return min(w^1, noWay) }

// closedWays returns why r is present, and why all ways but one are closed.
func (p *separation) closedWays(s *engine.Propagation, r, q *box, open way) []engine.Atom {
	s.Spend(8)
	p.reason = append(p.reason[:0], s.Atom(r.present))
	for w := range ways {
		if w != open {
			first, second := w.sides(r, q)
			size, limit := first.Duration.Min(s), second.Start.Max(s)
			p.reason = append(p.reason, atLeast(first.Start, limit+1-size), atLeast(first.Duration, size), atMost(second.Start, limit))
		}
	}
	return p.reason
}
