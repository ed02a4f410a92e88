package exact

import (
	"math/big"
	"slices"
	"sort"

	"example.com/portfolio/core/internal/arith"
)

const (
	mostDepth = 64 // the splits that a set of cases can hold
	// farthest is the exponent of the least bound that is of no use.
	farthest = 62
	// wideBits is the length of the widest range that is not worth narrowing.
	wideBits = 10
	// refinements is the number of binary digits to which a bound is found.
	refinements = 16
	// reward is the work that a bound may take for free, so that many cheap ones are all found.
	reward = 4000
	// attemptsPerBudget keeps one hopeless refutation from taking all the work.
	attemptsPerBudget = 16
)

// Bound looks for the upper bounds that the given variables lack, or for a contradiction,
// within about so many operations. Propagation alone goes first, being cheap.
func (s *System) Bound(xs []Var, work int64) {
	s.work, xs = work, slices.Clone(xs)
	s.propagate()
	// A sum of many costs would be added up again for each attempt at one of them.
	s.postponing = true
	s.sweep(xs, 0, tooFar)
	s.postponing = false
	s.propagate()
	s.sweep(xs, 0, tooFar)
	s.refuteAll(work / 4)
	s.sweep(xs, work/attemptsPerBudget, tooFar)
	if !s.failed && len(s.products) > 0 && slices.ContainsFunc(xs, func(x Var) bool { return s.Max(x) == nil }) {
		s.work = work / 2
		s.relate()
		s.refuteAll(work / 4)
		s.sweep(xs, work/attemptsPerBudget, tooFar)
	}
}

// Narrow looks for a contradiction, or for upper bounds that at least halve the wide ranges of
// the given variables, within about so many operations. It returns the number that it took.
func (s *System) Narrow(xs []Var, work int64) (spent int64) {
	s.work = work
	s.propagate()
	s.refuteAll(work / 4)
	if !s.failed && len(s.products) > 0 {
		s.relate()
		s.refuteAll(work / 4)
	}
	s.sweep(slices.Clone(xs), work/attemptsPerBudget, s.upperHalf)
	return work - s.work
}

func tooFar(Var) *big.Int { return rung(farthest) }

// upperHalf returns the middle of a wide range, and else a value that is past it.
func (s *System) upperHalf(x Var) *big.Int {
	width := s.width(x)
	if width == nil || width.BitLen() <= wideBits {
		return rung(farthest)
	}
	return width.Add(s.Min(x), width.Rsh(width, 1))
}

func (s *System) refuteAll(effort int64) {
	if s.propagate() && s.refutes(effort) {
		s.fail(0)
	}
}

// sweep goes to and fro while it finds bounds, as one may follow from another. It seeks
// a bound only if it can refute the aim.
func (s *System) sweep(xs []Var, effort int64, aim func(Var) *big.Int) {
	for found := true; found; slices.Reverse(xs) {
		found = false
		for _, x := range xs {
			if s.failed || s.work <= 0 {
				return
			}
			if far := (Atom{x, aim(x)}); !s.isFalse(far) && s.refutes(effort, far) {
				before := s.work
				s.bisect(x, far.Min, effort)
				s.work, found = min(s.work+reward, before), true
			}
		}
	}
}

// rung returns the i-th of …, −4, −2, 0, 2, 4, …
func rung(i int) *big.Int {
	return new(big.Int).Lsh(big.NewInt(int64(max(-1, min(i, 1)))), uint(max(i, -i)))
}

// bisect bounds x by the least value that it can refute, given that it has refuted past.
func (s *System) bisect(x Var, past *big.Int, effort int64) {
	within := rung(-farthest)
	try := func(v *big.Int) bool {
		if v.Cmp(past) >= 0 {
			return true
		}
		refuted := s.refutes(effort, Atom{x, v})
		if refuted {
			past = v
		} else {
			within = v
		}
		return refuted
	}
	sort.Search(2*farthest, func(i int) bool { return try(rung(i - farthest)) })
	for i := 0; i < refinements && arith.Difference(past, within).Cmp(one) > 0; i++ {
		middle := arith.Sum(past, within)
		try(middle.Rsh(middle, 1))
	}
	s.set(Atom{x, past}.Not(), 0)
	s.propagate()
}

// refutes reports whether no solution satisfies the assumptions. Beyond propagation, it spends the given effort.
func (s *System) refutes(effort int64, assumptions ...Atom) bool {
	defer s.undo(len(s.trail))
	for _, a := range assumptions {
		s.set(a, 0)
	}
	if s.work--; !s.propagate() {
		return true
	}
	kept := max(s.work-effort, 0)
	s.work -= kept
	s.explore(0, len(assumptions) == 0)
	s.work += kept
	return s.failed
}

// explore splits cases until the system fails, or it has no more ideas. It skips the
// other side of a split that a failure does not rest on. With residues, it
// looks at those once the clauses are met, before it splits a range.
func (s *System) explore(depth int, residues bool) {
	for s.propagate() && s.work > 0 && s.relax() && s.divides() && depth < mostDepth {
		a, ok := s.splitClause()
		if !ok && residues && !s.hasResidues() {
			return
		}
		if !ok {
			if residues = false; s.forbidRatio() {
				continue
			}
			if a, ok = s.splitRange(); !ok {
				return
			}
		}
		length, this := len(s.trail), cases(1)<<depth
		s.set(a, this)
		if s.explore(depth+1, residues); !s.failed || s.conflict&this == 0 {
			return
		}
		s.undo(length)
		s.set(a.Not(), s.conflict&^this)
	}
}

// splitClause returns an open atom of a clause that the tableau's solution does not meet.
func (s *System) splitClause() (Atom, bool) {
	// What the latest changes touch is likeliest to matter.
	const recent = 32
	for _, change := range slices.Backward(s.trail[max(len(s.trail)-recent, 0):]) {
		for _, p := range s.readers[change.x.column()] {
			if c, isClause := p.constraint.(clause); isClause {
				if a, ok := c.split(s); ok {
					return a, true
				}
			}
		}
	}
	for _, c := range s.clauses {
		if a, ok := c.split(s); ok {
			return a, true
		}
	}
	return Atom{}, false
}

// splitRange returns an open atom, either side of which brings the tableau's solution nearer to the products, or to integers.
func (s *System) splitRange() (Atom, bool) {
	for _, split := range [...]func(product, *System) (Atom, bool){product.splitSign, product.splitRange} {
		for _, p := range s.products {
			if a, ok := split(p, s); ok && !p.isMet(s) {
				return a, true
			}
		}
	}
	for _, q := range s.tableau.rows {
		x := Var(2 * q.basic)
		if above := (Atom{x, arith.Ceiling(s.value(x))}); !s.meets(above) {
			return above, true
		}
	}
	return Atom{}, false
}

func (c clause) split(s *System) (Atom, bool) {
	open := slices.IndexFunc(c, func(a Atom) bool { return !s.isFalse(a) })
	if open < 0 || slices.ContainsFunc(c, s.meets) {
		return Atom{}, false
	}
	return c[open], true
}

func (p product) isMet(s *System) bool {
	x := s.fraction(p.x)
	s.work -= 8
	return x.Mul(x, s.fraction(p.y)).Cmp(s.fraction(p.z)) == 0
}

func (s *System) fraction(x Var) *big.Rat { return new(big.Rat).SetFrac(s.value(x)) }
