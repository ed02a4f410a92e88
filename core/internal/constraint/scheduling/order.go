package scheduling

import (
	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
)

// orders has the literals that put one interval before another. All constraints
// share them, so what is learnt of a pair on one resource serves on the others.
type orders struct {
	numbers map[build.Task]intervalID
	pairs   map[[2]intervalID]order
}

type intervalID int32

// order is two literals for intervals i and j: before ⇒ i ends by the start of j,
// and after ⇒ j ends by the start of i.
type order struct{ before, after engine.Lit }

func (o order) reversed() order { return order{o.after, o.before} }

// numbered is an interval that orders knows.
type numbered struct {
	build.Task
	id intervalID
}

func ordersOf(b *build.Builder) *orders {
	o := build.Shared[orders](b)
	if o.numbers == nil {
		*o = orders{map[build.Task]intervalID{}, map[[2]intervalID]order{}}
	}
	return o
}

func (o *orders) number(b *build.Builder, t build.Task) numbered {
	if t.Duration.Fixed(b) {
		t.Duration = build.Constant(t.Duration.Min(b))
	}
	id, ok := o.numbers[t]
	if !ok {
		id = intervalID(len(o.numbers))
		o.numbers[t] = id
	}
	return numbered{t, id}
}

// of returns the order of i and j. If the caller is about to demand that one of
// its literals holds, whatever else does, then one Boolean does for both.
func (o *orders) of(b *build.Builder, i, j numbered, demanded bool) order {
	if i.id > j.id {
		return o.of(b, j, i, demanded).reversed()
	}
	key := [2]intervalID{i.id, j.id}
	pair, ok := o.pairs[key]
	if ok {
		return pair
	}
	pair = order{newPrecedence(b, i.Task, j.Task), engine.False}
	if demanded && b.IsOpen(pair.before) && canPrecede(b, j.Task, i.Task) {
		pair.after = pair.before.Not()
	} else {
		pair.after = newPrecedence(b, j.Task, i.Task)
	}
	b.LessEq(pair.before, gapTerms(i.Task, j.Task), 0)
	b.LessEq(pair.after, gapTerms(j.Task, i.Task), 0)
	if i.Duration.Min(b)+j.Duration.Min(b) > 0 {
		b.AddClause(pair.before.Not(), pair.after.Not())
	}
	o.pairs[key] = pair
	return pair
}

func newPrecedence(b *build.Builder, i, j build.Task) engine.Lit {
	switch {
	case mustPrecede(b, i, j):
		return engine.True
	case !canPrecede(b, i, j):
		return engine.False
	}
	return b.NewBool()
}

func canPrecede(b *build.Builder, i, j build.Task) bool {
	return i.Start.Min(b)+i.Duration.Min(b) <= j.Start.Max(b)
}

func mustPrecede(b *build.Builder, i, j build.Task) bool {
	return i.Start.Max(b)+i.Duration.Max(b) <= j.Start.Min(b)
}

func mustAvoid(b *build.Builder, i, j build.Task) bool {
	return mustPrecede(b, i, j) || mustPrecede(b, j, i)
}

// gapTerms returns the end of i less the start of j.
func gapTerms(i, j build.Task) []build.Term {
	return []build.Term{{Coef: 1, Expr: i.Start}, {Coef: 1, Expr: i.Duration}, {Coef: -1, Expr: j.Start}}
}

// affordPairs reports whether n items may have the given number of precedences per pair.
func affordPairs(b *build.Builder, n, precedences int) bool {
	const literalsPerPrecedence = 8 // a Boolean and its row take as much memory
	return n <= b.Options.OrderLimit && b.Afford(int64(n*(n-1)/2*precedences*literalsPerPrecedence))
}
