package presolve

import (
	"cmp"
	"slices"
)

// neighbours is how many of the following constraints on the same sum each one is compared with.
const neighbours = 3

// compareRows relates the linear constraints that have the same left side. It
// drops those that another implies, and ties together their Booleans: the two
// orders of a pair of tasks, say, exclude each other.
func (p *Problem) compareRows() {
	type entry struct {
		hash  uint64
		index int32
	}
	var entries []entry
	for i := range p.Linears {
		if l := &p.Linears[i]; l.normal && len(l.Terms) > 1 {
			entries = append(entries, entry{hashTerms(l.Terms), int32(i)})
		}
	}
	slices.SortFunc(entries, func(a, b entry) int {
		if a.hash != b.hash {
			return cmp.Compare(a.hash, b.hash)
		}
		return cmp.Or(cmp.Compare(p.Linears[a.index].Bound, p.Linears[b.index].Bound), cmp.Compare(a.index, b.index))
	})
	for i, e := range entries {
		for _, f := range entries[i+1 : min(i+1+neighbours, len(entries))] {
			if a, b := &p.Linears[e.index], &p.Linears[f.index]; e.hash == f.hash && slices.Equal(a.Terms, b.Terms) {
				p.relate(a, b)
			}
		}
	}
	p.sweep()
}

func hashTerms(terms []Term) uint64 {
	var hash uint64
	for _, t := range terms {
		hash = (hash ^ hash>>29 ^ uint64(t.Var) ^ uint64(t.Coef)<<32) * 0x9e3779b97f4a7c15
	}
	return hash
}

// relate compares two conditions on one sum, of which a has no greater bound.
func (p *Problem) relate(a, b *Linear) {
	same := a.Bound == b.Bound
	if same && a.Equality == b.Equality && p.opts.Merge && a.Reified() && b.Reified() {
		p.mergeLits(a.When, b.When)
		b.Guard = dropped
		return
	}
	if !b.Equality || same && a.Equality {
		p.implies(a, b)
	}
	if same && (b.Equality || !a.Equality) {
		p.implies(b, a)
	}
	if !same && b.Equality {
		p.exclude(a.When, b.When)
	}
}

// implies uses that the condition of a implies that of b.
func (p *Problem) implies(a, b *Linear) {
	p.exclude(a.When, b.Else)
	if a.When == True || a.When == b.When {
		b.When = False
	}
	if b.Else == True || b.Else == a.Else {
		a.Else = False
	}
}

func (p *Problem) exclude(a, b Lit) {
	if a != False && b != False && a != b.Not() {
		p.addClause(a.Not(), b.Not())
		p.changed = true
	}
}
