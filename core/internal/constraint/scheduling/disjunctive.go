package scheduling

import (
	"slices"

	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/model"
)

func init() {
	build.Register("portfolio_disjunctive", func(b *build.Builder, c model.Constraint) { postDisjunctive(b, c, false) })
	build.Register("portfolio_disjunctive_strict", func(b *build.Builder, c model.Constraint) { postDisjunctive(b, c, true) })
}

// postDisjunctive adds that no two tasks overlap; unless it is strict, a task of
// length zero is absent. A small resource has a literal for the order of each
// pair, which guards the row startᵢ + lengthᵢ ≤ startⱼ. A large one has the
// time-table instead. Both have the unary propagator for reasoning on sets.
func postDisjunctive(b *build.Builder, c model.Constraint, strict bool) {
	starts, lengths := b.Exprs(c.Vars(0)), b.Exprs(c.Vars(1))
	for _, length := range lengths {
		b.Within(length, 0, engine.MaxValue)
	}
	var tasks []task
	for i, length := range lengths {
		if strict {
			tasks = append(tasks, newTask(b, starts[i], length, build.Constant(1)))
		} else if length.Max(b) > 0 {
			tasks = append(tasks, unaryTask(b, bestStart(b, starts[i], presence(b, length, length)), length, engine.True))
		}
	}
	if !b.Infeasible() && len(tasks) > 1 {
		recordResource(b, tasks, 1)
		postUnary(b, tasks)
	}
}

// unaryTask returns a task that is present if needed holds and its length is positive.
func unaryTask(b *build.Builder, start, length build.Expr, needed engine.Lit) task {
	present := both(b, needed, b.AtLeast(length, 1))
	if isAllOrNothing(b, length) {
		length = build.Constant(length.Max(b))
	}
	return newTask(b, start, length, b.Truth(present))
}

// postUnary adds that, of any two tasks that are present, one ends by the start of the other.
func postUnary(b *build.Builder, tasks []task) {
	if affordPairs(b, len(tasks), 2) {
		postSequencing(b, tasks, orderPairs(b, tasks))
		return
	}
	postTimetable(b, tasks, build.Constant(1))
	postSequencing(b, tasks, nil)
	// The time-table cannot see a task of length zero, which only a strict resource holds present.
	if slices.ContainsFunc(tasks, func(t task) bool { return t.use.Min(b) == 1 && t.length.Min(b) == 0 }) {
		var boxes []box
		for _, t := range tasks {
			boxes = append(boxes, box{
				sides:   [2]build.Task{t.interval(), {Start: build.Constant(0), Duration: build.Constant(1)}},
				present: b.Boolean(b.AtLeast(t.use, 1)),
			})
		}
		postSeparation(b, boxes)
	}
}

// strengthenUnary is postUnary for tasks that a time-table already keeps apart.
func strengthenUnary(b *build.Builder, tasks []task) {
	var precedes []engine.Lit
	if affordPairs(b, len(tasks), 2) {
		precedes = orderPairs(b, tasks)
	}
	postSequencing(b, tasks, precedes)
}

// orderPairs orders each pair of present tasks. At i·n + j it returns a literal
// that implies that j ends by the start of i.
func orderPairs(b *build.Builder, tasks []task) []engine.Lit {
	n, known := len(tasks), ordersOf(b)
	precedes := slices.Repeat([]engine.Lit{engine.False}, n*n)
	intervals, absent := make([]numbered, n), make([]engine.Lit, n)
	for i, t := range tasks {
		intervals[i], absent[i] = known.number(b, t.interval()), b.AtMost(t.use, 0)
		for j := range i {
			if mustAvoid(b, intervals[i].Task, intervals[j].Task) {
				continue
			}
			o := known.of(b, intervals[i], intervals[j], b.IsFalse(absent[i]) && b.IsFalse(absent[j]))
			b.AddRowClause(o.before, o.after, absent[i], absent[j])
			precedes[j*n+i], precedes[i*n+j] = o.before, o.after
		}
	}
	return precedes
}
