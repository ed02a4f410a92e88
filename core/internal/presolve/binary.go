package presolve

import "slices"

// pair is a binary clause, its lesser literal in the high half.
type pair uint64

func pairOf(a, b Lit) pair { return pair(min(a, b))<<32 | pair(max(a, b)) }

func (c pair) lits() (Lit, Lit) { return Lit(c >> 32), Lit(uint32(c)) }

// binary returns the two literals of an enforced binary clause.
func (p *Problem) binary(c *Clause) (a, b Lit, ok bool) {
	if c.When != True || len(c.Lits) != 2 {
		return 0, 0, false
	}
	a, b = p.resolve(c.Lits[0]), p.resolve(c.Lits[1])
	return a, b, a > False && b > False && a.Var() != b.Var()
}

func (p *Problem) binaryClauses() []pair {
	var pairs []pair
	for i := range p.Clauses {
		if a, b, ok := p.binary(&p.Clauses[i]); ok {
			pairs = append(pairs, pairOf(a, b))
		}
	}
	slices.Sort(pairs)
	return slices.Compact(pairs)
}

// mergeEquivalentLiterals merges a with ¬b where both a ∨ b and ¬a ∨ ¬b are clauses.
func (p *Problem) mergeEquivalentLiterals() {
	pairs := p.binaryClauses()
	for _, c := range pairs {
		if a, b := c.lits(); !a.IsNeg() {
			if _, found := slices.BinarySearch(pairs, pairOf(a.Not(), b.Not())); found {
				p.mergeLits(a, b.Not())
			}
		}
	}
}

// smallestGroup is the size from which one row beats its binary clauses.
const smallestGroup = 5

// findAtMostOnes replaces each greedy clique of mutually exclusive literals by
// one row, which is smaller, and which the linear analysis can count with.
func (p *Problem) findAtMostOnes() {
	pairs := p.binaryClauses()
	if len(pairs) < smallestGroup*(smallestGroup-1)/2 {
		return
	}
	covered, work := make([]bool, len(pairs)), 16*len(pairs)
	find := func(a, b Lit) (int, bool) {
		work--
		return slices.BinarySearch(pairs, pairOf(a, b))
	}
	// A group holds the literals of the clauses, of which at most one is false.
	var group []Lit
	var end int
	for start := 0; start < len(pairs) && work > 0; start = end {
		first, _ := pairs[start].lits()
		for end = start; end < len(pairs) && pairs[end]>>32 == pair(first); {
			end++
		}
		for seed := start; seed <= end-(smallestGroup-1) && work > 0; seed++ {
			group = append(group[:0], first)
			for i := seed; i < end && !covered[seed]; i++ {
				_, next := pairs[i].lits()
				if !covered[i] && !slices.ContainsFunc(group[1:], func(l Lit) bool { _, ok := find(l, next); return !ok }) {
					group = append(group, next)
				}
			}
			if len(group) < smallestGroup {
				continue
			}
			for i, a := range group {
				for _, b := range group[:i] {
					at, _ := find(a, b)
					covered[at] = true
				}
			}
			p.addAtMostOneFalse(group)
		}
	}
	for i := range p.Clauses {
		if a, b, ok := p.binary(&p.Clauses[i]); ok {
			if at, _ := find(a, b); covered[at] {
				p.Clauses[i].Guard = dropped
			}
		}
	}
	p.sweep()
}

func (p *Problem) addAtMostOneFalse(lits []Lit) {
	row := Linear{Guard: Guard{True, False}, Terms: p.terms.take(len(lits)), Bound: 1}
	for _, l := range lits {
		if l.IsNeg() {
			row.Terms = append(row.Terms, Term{1, l.Var()})
		} else {
			row.Terms, row.Bound = append(row.Terms, Term{-1, l.Var()}), row.Bound-1
		}
	}
	p.Linears = append(p.Linears, row)
}
