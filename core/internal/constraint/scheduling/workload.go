package scheduling

import (
	"math"

	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
)

// tails says of some variables x, and of some sums of two, that x + tail ≤ the goal.
type tails struct {
	ofVar map[engine.Var]int64
	// ofStart has the rows start + length + tail ≤ goal.
	ofStart map[engine.Var][]lengthTail
}

type lengthTail struct {
	length engine.Var
	tail   int64
}

// farTail bounds the numbers in tails, so that their sums cannot overflow.
const farTail = 1 << 40

// tailsTo follows the precedences back from a goal, for so many steps. A path that is not the longest is still true.
func tailsTo(b *build.Builder, goal build.Expr, steps int) tails {
	t := tails{map[engine.Var]int64{goal.Var: goal.Offset}, map[engine.Var][]lengthTail{}}
	queue, queued := []engine.Var{goal.Var}, map[engine.Var]bool{}
	for ; len(queue) > 0 && steps > 0; queue = queue[1:] {
		later := queue[0]
		queued[later] = false
		for d := range b.Differences(later.Neg()) {
			steps--
			beyond := arith.SatAdd(t.ofVar[later], -d.Bound)
			tail := arith.SatAdd(beyond, b.Min(d.Third))
			if !b.IsTrue(d.Condition) || max(arith.Abs(beyond), arith.Abs(tail)) > farTail {
				continue
			}
			if d.Third != engine.One {
				t.ofStart[d.Other] = append(t.ofStart[d.Other], lengthTail{d.Third, beyond})
			}
			if known, ok := t.ofVar[d.Other]; !ok || tail > known {
				if t.ofVar[d.Other] = tail; !queued[d.Other] {
					queue, queued[d.Other] = append(queue, d.Other), true
				}
			}
		}
	}
	return t
}

// after returns the time that must pass from the end of a task to the goal, or a negative number.
func (t tails) after(s *engine.Domains, task task) int64 {
	tail, ok := t.ofVar[task.start.Var]
	if !ok || task.start.Scale != 1 {
		return -1
	}
	tail -= task.length.Max(s)
	for _, sum := range t.ofStart[task.start.Var] {
		if sum.length == task.length.Var && task.length.Scale == 1 {
			tail = max(tail, arith.SatAdd(sum.tail, -task.length.Offset))
		} else {
			tail = max(tail, arith.SatAdd(sum.tail+s.Min(sum.length), -task.length.Max(s)))
		}
	}
	return arith.SatAdd(tail, -task.start.Offset)
}

// row is Σ terms ≤ bound.
type row struct {
	terms []build.Term
	bound int64
}

// workload returns the row that the energy of the tasks which precede the goal fits in before it. Unlike a
// check of windows, the row raises the goal, and tells the relaxation what each choice of a task costs.
func (r resource) workload(b *build.Builder, goal build.Expr, to tails, suppose Supposer) row {
	var terms []build.Term
	release, tail := int64(math.MaxInt64), int64(math.MaxInt64)
	for _, t := range r.tasks {
		first, after := t.start.Min(b), to.after(&b.Domains, t)
		if _, precedes := to.ofVar[t.start.Var]; precedes && t.optional && !t.use.Fixed(b) {
			suppose([]engine.Atom{t.use.AtLeast(1)}, func() { first, after = t.start.Min(b), to.after(&b.Domains, t) })
		}
		if after < 0 || t.use.Max(b) == 0 {
			continue
		}
		release, tail = min(release, first), min(tail, after)
		length := t.length.Min(b)
		terms = append(terms, build.Term{Coef: length, Expr: t.use}, build.Term{Coef: t.use.Min(b), Expr: t.length.Plus(-length)})
	}
	// The row must also hold if no task is present.
	idle := min(arith.SatAdd(release, tail), goal.Min(b))
	bound, ok := arith.Mul(-idle, r.capacity)
	if !ok {
		return row{}
	}
	return row{append(terms, build.Term{Coef: -r.capacity, Expr: goal}), bound}
}
