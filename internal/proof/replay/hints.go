package replay

import (
	"slices"

	"example.com/portfolio/internal/proof/opb"
	"example.com/portfolio/internal/proof/veripb"
)

// use is a literal that a hint reads, and that follows from the stronger bound of an event.
type use struct {
	opb.Atom
	at time
}

// link is one hint of a chain: a sum of constraints, and of the definitions of the bounds that it uses.
type link struct {
	uses, sum [2]int32 // ranges in the chain's lists
}

// chain gathers the hints that lead to a conflict, from the last to the first.
type chain struct {
	links []link
	uses  []use
	sum   []veripb.Multiple
	open  int    // events that are seen, and not yet explained
	facts []time // those of the root

	times []time // by ramp of the row that is being explained
}

// see puts an event into the chain.
func (r *replay) see(t time) {
	if e := &r.trail[t]; t != 0 && !e.seen {
		if e.seen = true; t < r.root {
			r.facts = append(r.facts, t)
		} else {
			r.open++
		}
	}
}

func (r *replay) useLiteral(a opb.Atom) {
	t := r.timeOf(a)
	if r.see(t); t != 0 && r.trail[t].Min != a.Min {
		r.uses = append(r.uses, use{Atom: a, at: t})
	}
}

// useBound adds coef times the bound of x that event t gave.
func (r *replay) useBound(coef int64, x opb.Var, t time) {
	r.see(t)
	r.add(coef, veripb.Definition(opb.Atom{Var: x, Min: r.minAfter(x, t)}))
}

func (r *replay) add(weight int64, ref veripb.Ref) {
	r.sum = append(r.sum, veripb.Multiple{Weight: weight, Ref: ref})
}

// endLink makes one hint of what has been added and used since the last.
func (r *replay) endLink() {
	var last link
	if n := len(r.links); n > 0 {
		last = r.links[n-1]
	}
	r.links = append(r.links, link{[2]int32{last.uses[1], int32(len(r.uses))}, [2]int32{last.sum[1], int32(len(r.sum))}})
}

func (r *replay) linkClause(c *clause, pushed opb.Atom) {
	for _, a := range c.atoms {
		if a != pushed {
			r.useLiteral(a.Not())
		}
	}
	if r.need(&c.constraint) {
		r.detach(&c.constraint, 2)
		r.attachClause(c)
	}
	r.add(1, c.ref)
	r.endLink()
}

func (r *replay) needRow(w *row) veripb.Ref {
	if r.need(&w.constraint) && (w.holds > 0 || !w.recorded) {
		r.detach(&w.constraint, len(w.Ramps))
		r.attachRow(w)
	}
	return w.ref
}

// linkRow explains the push that e describes or, if its ramp is −1, the violation of its row. What
// the row has to spare goes into earlier bounds: first in place of those above the root, then of any.
func (r *replay) linkRow(e event) {
	w := e.row
	r.add(1, r.needRow(w))
	spare := -w.Bound - 1
	r.times = r.times[:0]
	for i, ramp := range w.Ramps {
		t := r.lastBefore(ramp.Var, e.since)
		least := r.minAfter(ramp.Var, t)
		if int32(i) == e.ramp {
			least = e.Not().Min
		}
		spare, r.times = spare+ramp.Coef*height(ramp, least), append(r.times, t)
	}
	for _, floor := range [2]time{r.root, 1} {
		for i := len(w.Ramps) - 1; i >= 0 && spare > 0; i-- {
			ramp := w.Ramps[i]
			for t := r.times[i]; t >= floor && int32(i) != e.ramp && !r.trail[t].seen; t = r.times[i] {
				loss := height(ramp, r.trail[t].Min) - height(ramp, r.trail[t].old)
				if loss > spare/ramp.Coef {
					break
				}
				spare, r.times[i] = spare-loss*ramp.Coef, r.trail[t].previous
			}
		}
	}
	for i, ramp := range w.Ramps {
		switch t := r.times[i]; {
		case int32(i) == e.ramp && !ramp.IsStep():
			r.add(ramp.Coef, veripb.Definition(e.Not()))
		case int32(i) == e.ramp:
		case !ramp.IsStep():
			r.useBound(ramp.Coef, ramp.Var, t)
		case r.minAfter(ramp.Var, t) >= ramp.High:
			r.useLiteral(ramp.Top())
		case ramp.Top() == e.Atom:
			// The step would cancel against the push, and tell the checker more than the store knew.
			r.add(ramp.Coef, veripb.Axiom(e.Atom))
		}
	}
	r.endLink()
}

// linkOpposed begins a chain with two atoms that hold, and exclude each other.
func (r *replay) linkOpposed(a, b opb.Atom) {
	r.useLiteral(a)
	r.useLiteral(b)
	if a != b.Not() {
		r.add(1, veripb.Definition(a))
		r.add(1, veripb.Definition(b))
	}
	r.endLink()
}

// hintConflict writes the hints that lead to the store's conflict.
func (r *replay) hintConflict() {
	switch c := r.conflict; {
	case c.clause != nil:
		r.linkClause(c.clause, opb.True)
	case c.row != nil:
		r.linkRow(event{row: c.row, ramp: -1, since: r.now()})
	default:
		last := r.trail[r.now()-1].Atom
		r.linkOpposed(last, opb.Atom{Var: last.Var.Neg(), Min: r.min[last.Var.Neg()]})
	}
	r.hintChain()
}

// hintChain explains all that the chain's first link uses, and writes the hints in the order of the trail.
func (r *replay) hintChain() {
	assumed := -1 // the link of the earliest assumption
	for t := r.now() - 1; r.open > 0; t-- {
		e := &r.trail[t]
		if !e.seen {
			continue
		}
		switch e.seen, r.open = false, r.open-1; {
		case e.clause != nil:
			r.linkClause(e.clause, e.Atom)
		case e.row != nil:
			r.linkRow(*e)
		default:
			assumed = len(r.links)
			r.endLink()
		}
	}
	for _, t := range r.facts {
		e := &r.trail[t]
		if e.seen = false; e.lemma == 0 {
			e.lemma = r.newLemma()
		}
		r.script.Hint(veripb.Lemma(e.lemma))
	}
	for i, l := range slices.Backward(r.links) {
		for _, u := range r.uses[l.uses[0]:l.uses[1]] {
			r.script.HintSum(once(veripb.Definition(r.trail[u.at].Atom)), once(veripb.Definition(u.Not())))
		}
		switch sum := r.sum[l.sum[0]:l.sum[1]]; {
		case i == assumed:
			r.script.Hint(veripb.Negation)
		case len(sum) == 1:
			r.script.Hint(sum[0].Ref)
		case len(sum) > 1:
			r.script.HintSum(sum...)
		}
	}
	r.links, r.uses, r.sum, r.facts = r.links[:0], r.uses[:0], r.sum[:0], r.facts[:0]
}

func once(ref veripb.Ref) veripb.Multiple { return veripb.Multiple{Weight: 1, Ref: ref} }

// proveClause derives a clause by propagating the given tiers, and reports whether they sufficed.
func (r *replay) proveClause(name veripb.Ref, atoms []opb.Atom, last tier) bool {
	defer r.restore(r.save())
	if i := slices.IndexFunc(atoms, r.holds); i >= 0 {
		r.useLiteral(atoms[i])
		r.add(1, veripb.Negation)
		r.endLink()
		r.hintChain()
		r.script.Clause(name, atoms)
		return true
	}
	opposed := false
	for _, a := range atoms {
		if opposed = r.holds(a); !r.holds(a.Not()) {
			r.push(a.Not(), nil)
		}
		if opposed {
			r.conflict = conflict{}
			break
		}
	}
	if !opposed && r.propagate(last) {
		return false
	}
	r.hintConflict()
	r.script.Clause(name, atoms)
	return true
}
