package exact

import (
	"math/big"

	"example.com/portfolio/core/internal/arith"
)

type constraint interface{ propagate(s *System) }

// agenda is the constraints, and those of them that are due.
type agenda struct {
	readers [][]*posted  // by column
	queues  [3][]*posted // short constraints, long ones, and very long sums
	// postponing leaves the last queue alone.
	postponing bool
	steps      []steps // by Var
	round      int
}

type posted struct {
	constraint
	size int
	due  bool
}

// steps counts the rises of a bound in one round of propagation.
type steps struct{ round, count int }

const (
	longConstraint = 8 // waits for the shorter ones
	veryLongSum    = 32
	mostSteps      = 8   // after which a bound is taken to creep, and left to the simplex method
	mostBits       = 512 // of a bound, which repeated squaring would blow up
)

func (s *System) post(c constraint, xs ...Var) {
	p := &posted{constraint: c, size: len(xs)}
	for _, x := range xs {
		s.readers[x.column()] = append(s.readers[x.column()], p)
	}
	s.schedule(p)
}

func (s *System) schedule(p *posted) {
	q := &s.queues[min(p.size/longConstraint, 1)]
	if _, isSum := p.constraint.(inequality); isSum && p.size >= veryLongSum {
		q = &s.queues[2]
	}
	if !p.due {
		p.due, *q = true, append(*q, p)
	}
}

func (s *System) wake(x Var) {
	s.work -= int64(len(s.readers[x.column()]) >> 3)
	for _, p := range s.readers[x.column()] {
		s.schedule(p)
	}
}

// propagate empties the queues, and reports whether nothing has failed.
func (s *System) propagate() bool {
	s.round++
	for q := s.nextQueue(); q != nil; q = s.nextQueue() {
		p := (*q)[0]
		if *q, p.due = (*q)[1:], false; !s.failed && s.work > 0 {
			s.work -= int64(p.size)
			p.propagate(s)
		}
	}
	return !s.failed
}

func (s *System) nextQueue() *[]*posted {
	for i := range s.queues {
		if len(s.queues[i]) > 0 && (i < 2 || !s.postponing) {
			return &s.queues[i]
		}
	}
	return nil
}

// push is set for bounds that arithmetic makes, which need not come to an end.
func (s *System) push(x Var, least *big.Int, under cases) {
	a, taken := Atom{x, least}, &s.steps[x]
	if s.holds(a) {
		return
	}
	if taken.round != s.round {
		*taken = steps{round: s.round}
	}
	if taken.count++; taken.count <= mostSteps && least.BitLen() <= mostBits || s.isFalse(a) {
		s.set(a, under)
	}
}

// clause says that one of its atoms holds.
type clause []Atom

func (c clause) propagate(s *System) {
	open, under := -1, cases(0)
	for i, a := range c {
		switch {
		case s.isFalse(a):
			under |= s.bounds[a.Var.Neg()].under
		case open >= 0:
			return
		default:
			open = i
		}
	}
	if open < 0 {
		s.fail(under)
	} else {
		s.set(c[open], under)
	}
}

// inequality is Σ terms ≤ 0, with positive coefficients and distinct variables.
type inequality []Term

func (q inequality) propagate(s *System) {
	free, under := -1, cases(0)
	for i, t := range q {
		if s.Min(t.Var) == nil && free >= 0 {
			return
		} else if s.Min(t.Var) == nil {
			free = i
		}
	}
	least, part := new(big.Int), new(big.Int)
	for i, t := range q {
		if i != free {
			least.Add(least, part.Mul(t.Coef, s.Min(t.Var)))
			under |= s.bounds[t.Var].under
		}
	}
	if free >= 0 {
		s.push(q[free].Var.Neg(), arith.Ceiling(least, q[free].Coef), under)
		return
	}
	s.work -= 2 * int64(len(q))
	for _, t := range q {
		others := arith.Ceiling(least, t.Coef)
		s.push(t.Var.Neg(), others.Sub(others, s.Min(t.Var)), under)
	}
}
