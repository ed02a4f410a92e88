package presolve

import (
	"iter"
	"slices"

	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/internal/model"
)

// The passes towards a fixpoint may visit this many terms in all, but at least one is made.
const (
	fixpointWork = 1_000_000
	mostPasses   = 12
)

// reachFixpoint repeats the steps that feed each other until none fixes or merges
// a variable. If it gets there, p.changed is false: every constraint is stated
// over open roots, which the steps that follow rely on.
func (p *Problem) reachFixpoint() {
	p.simplify()
	for range min(max(fixpointWork/(p.size()+1), 1), mostPasses) {
		if p.Infeasible {
			return
		}
		if p.opts.Bounds {
			p.propagateBounds()
			p.Calls = slices.DeleteFunc(p.Calls, func(i int32) bool { return p.linearise(p.Model.Constraint(int(i))) })
		}
		progress := p.changed
		if p.simplify(); p.opts.Dual && p.mayDrop() {
			p.fixDually()
		}
		if !progress && !p.changed {
			return
		}
		p.simplify()
	}
}

// isSettled reports whether every constraint is stated over open roots.
func (p *Problem) isSettled() bool { return !p.changed && !p.Infeasible }

// mayDrop reports whether a step that keeps only some best solution may run now.
func (p *Problem) mayDrop() bool { return p.wantsOne && p.isSettled() && !p.Clamped() }

func (p *Problem) isOpen(root Var) bool {
	_, fixed := p.fixed(root)
	return !fixed
}

func (p *Problem) openRoots() iter.Seq[Var] {
	return func(yield func(Var) bool) {
		for x, v := range p.views {
			if v.Root == Var(x) && p.isOpen(v.Root) && !yield(v.Root) {
				return
			}
		}
	}
}

// size counts the constraints and their terms.
func (p *Problem) size() int {
	size := len(p.Members) + len(p.Clauses) + len(p.Linears) + 3*len(p.Calls)
	for i := range p.Clauses {
		size += len(p.Clauses[i].Lits)
	}
	for i := range p.Linears {
		size += len(p.Linears[i].Terms)
	}
	return size
}

// activity returns the bounds of a sum, which must be small.
func (p *Problem) activity(terms []Term) span {
	var sum span
	for _, t := range terms {
		s := p.span(t.Var)
		a, b := t.Coef*s.lo, t.Coef*s.hi
		sum = span{sum.lo + min(a, b), sum.hi + max(a, b)}
	}
	return sum
}

// propagateBounds makes one pass of bounds reasoning, and replaces the conditions that it decides.
func (p *Problem) propagateBounds() {
	for i := range p.Linears {
		l := &p.Linears[i]
		if !p.isSmall(l) || !p.resolveGuard(&l.Guard) {
			continue
		}
		switch sum := p.activity(l.Terms); {
		case sum.lo > l.Bound, l.Equality && sum.hi < l.Bound:
			p.become(&l.Guard, False)
		case sum.hi <= l.Bound && (!l.Equality || sum.lo == sum.hi):
			p.become(&l.Guard, True)
		default:
			p.boundByLinear(l)
		}
	}
	p.sweep()
}

// linearise restates a call as an equation if an argument is fixed that makes it one.
func (p *Problem) linearise(c model.Constraint) bool {
	constant := func(arg int) (int64, bool) {
		s := p.span(Of(c.Var(arg)))
		return s.lo, s.lo == s.hi && arith.Abs(s.lo) <= viewLimit
	}
	equate := func(result int, coef int64, x Var) bool {
		p.addLinear(Guard{True, False}, equal, append(p.terms.take(2), Term{-1, Of(c.Var(result))}, Term{coef, x}), 0)
		p.changed = true
		return true
	}
	switch c.Predicate.Definition().Name {
	case "int_times":
		for arg := range 2 {
			if factor, ok := constant(arg); ok {
				return equate(2, factor, Of(c.Var(1-arg)))
			}
		}
	case "array_var_int_element", "array_var_bool_element":
		if i, ok := constant(0); ok && i >= 1 && i <= int64(len(c.Vars(1))) {
			return equate(2, 1, Of(c.Vars(1)[i-1]))
		}
	case "int_max", "int_min":
		for arg := range 2 {
			if p.span(Of(c.Var(arg))).lo < p.span(Of(c.Var(1-arg))).hi {
				continue
			}
			if c.Predicate.Definition().Name == "int_min" {
				arg = 1 - arg
			}
			return equate(2, 1, Of(c.Var(arg)))
		}
	}
	return false
}
