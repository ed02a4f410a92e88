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
	s.sweep(xs, 0)
	s.postponing = false
	s.propagate()
	s.sweep(xs, 0)
	if !s.failed && s.refutes(work/4) {
		s.fail(0)
	}
	s.sweep(xs, work/attemptsPerBudget)
}

// sweep goes to and fro while it finds bounds, as one may follow from another.
func (s *System) sweep(xs []Var, effort int64) {
	for found := true; found; slices.Reverse(xs) {
		found = false
		for _, x := range xs {
			if s.failed || s.work <= 0 {
				return
			}
			if !s.isFalse(Atom{x, rung(farthest)}) && s.refutes(effort, Atom{x, rung(farthest)}) {
				before := s.work
				s.bisect(x, effort)
				s.work, found = min(s.work+reward, before), true
			}
		}
	}
}

// rung returns the i-th of …, −4, −2, 0, 2, 4, …
func rung(i int) *big.Int {
	return new(big.Int).Lsh(big.NewInt(int64(max(-1, min(i, 1)))), uint(max(i, -i)))
}

// bisect bounds x by the least value that it can refute, given that it has refuted the farthest.
func (s *System) bisect(x Var, effort int64) {
	past, within := rung(farthest), rung(-farthest)
	try := func(v *big.Int) bool {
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
	s.explore(0)
	s.work += kept
	return s.failed
}

// explore splits cases until the system fails, or it has no more ideas. It skips the
// other side of a split that a failure does not rest on.
func (s *System) explore(depth int) {
	for s.propagate() && s.work > 0 && s.relax() && s.divides() && depth < mostDepth {
		a, ok := s.split()
		if !ok {
			return
		}
		length, this := len(s.trail), cases(1)<<depth
		s.set(a, this)
		if s.explore(depth + 1); !s.failed || s.conflict&this == 0 {
			return
		}
		s.undo(length)
		s.set(a.Not(), s.conflict&^this)
	}
}

// split returns an open atom, either side of which brings the tableau's solution nearer to a real one.
func (s *System) split() (Atom, bool) {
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
	for _, p := range s.products {
		if a, ok := p.split(s); ok && !p.isMet(s) {
			return a, true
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
	value := func(x Var) *big.Rat { return new(big.Rat).SetFrac(s.value(x)) }
	x := value(p.x)
	s.work -= 8
	return x.Mul(x, value(p.y)).Cmp(value(p.z)) == 0
}
