package presolve

import (
	"context"
	"slices"

	"example.com/portfolio/core/internal/presolve/exact"
	"example.com/portfolio/internal/model"
)

// Narrow reasons exactly on the model's solutions that lie within the given bounds, for up to about so many
// operations. It returns those bounds, narrowed, or false if there is no such solution, and the operations
// that it took. It starts again from the model, and only reads p.
func (p *Problem) Narrow(bounds []model.Bound, work int64) (narrowed []model.Bound, feasible bool, spent int64) {
	q := lower(context.Background(), p.Model, p.opts)
	spent = int64(q.size())
	for _, b := range bounds {
		if !q.Infeasible {
			q.restrict(Of(b.Var), model.Range(b.Min, b.Max))
		}
	}
	if q.simplify(); q.Infeasible {
		return nil, false, spent
	}
	var wide []Var
	for _, b := range bounds {
		if x := q.View(Of(b.Var)).Root; q.isWide(x) {
			wide = append(wide, x)
		}
	}
	slices.Sort(wide)
	wide = slices.Compact(wide)
	t := q.translate(wide, true)
	spent += workPerTerm*int64(t.size) + t.Narrow(t.sidesOf(wide), work)
	if t.takeBounds(wide); q.Infeasible {
		return nil, false, spent
	}
	for _, b := range bounds {
		s := q.span(Of(b.Var))
		narrowed = append(narrowed, model.Bound{Var: b.Var, Min: max(s.lo, b.Min), Max: min(s.hi, b.Max)})
	}
	return narrowed, true, spent
}

func (p *Problem) isWide(x Var) bool {
	s := p.span(x)
	return s.hi/2-s.lo/2 >= wideFactor/2
}

// mostPaired is the most variables of a global that is translated pair by pair.
const mostPaired = 12

// addAllDifferent states that no two of xs take the same value, unless it is excepted.
func (t *translation) addAllDifferent(xs []exact.Var, except model.Set) {
	if !t.pairs || len(xs) > mostPaired {
		return
	}
	t.size += len(xs) * len(xs)
	for i, x := range xs {
		var excepted []exact.Atom
		if len(except) > 0 {
			excepted = []exact.Atom{exact.AtLeast(t.NewVar(), 1)}
			t.addMember(x, except, excepted[0].Not())
		}
		for _, y := range xs[:i] {
			gap := t.Minus(x, y)
			t.Require(append([]exact.Atom{exact.AtLeast(gap, 1), exact.AtMost(gap, -1)}, excepted...)...)
		}
	}
}

// addCumulative states that the capacity holds as each task starts.
func (t *translation) addCumulative(starts, lengths, uses []exact.Var, capacity exact.Var) {
	if !t.pairs || len(starts) > mostPaired {
		return
	}
	t.size += 3 * len(starts) * len(starts)
	for j, start := range starts {
		room := t.Minus(capacity, uses[j])
		for i := range starts {
			if i == j {
				continue
			}
			taken, since := t.NewVar(), t.Minus(start, starts[i])
			t.Require(exact.AtLeast(taken, 0))
			t.Require(exact.AtMost(since, -1), exact.AtLeast(t.Minus(since, lengths[i]), 0), exact.AtLeast(t.Minus(taken, uses[i]), 0))
			room = t.Minus(room, taken)
		}
		t.Require(exact.AtLeast(room, 0), exact.AtMost(lengths[j], 0))
	}
}
