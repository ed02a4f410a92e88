package scheduling

import (
	"cmp"
	"slices"

	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/model"
)

func init() { build.Register("portfolio_cumulative", postCumulative) }

// postCumulative adds that the tasks running at any time use at most the capacity.
// The time-table enforces it, and time-table edge finding adds reasoning on energy.
// Tasks of which no two fit side by side also form a disjunctive resource.
func postCumulative(b *build.Builder, c model.Constraint) {
	starts, lengths, uses := b.Exprs(c.Vars(0)), b.Exprs(c.Vars(1)), b.Exprs(c.Vars(2))
	capacity := b.Expr(c.Var(3))
	for i := range starts {
		for _, e := range []build.Expr{lengths[i], uses[i], capacity} {
			b.Within(e, 0, engine.MaxValue)
		}
	}
	var tasks []task
	for i := 0; i < len(starts) && !b.Infeasible(); i++ {
		length, use := lengths[i], uses[i]
		if length.Max(b) == 0 || use.Max(b) == 0 {
			continue
		}
		runs := b.AtLeast(length, 1)
		b.LessEq(runs, []build.Term{{Coef: 1, Expr: use}, {Coef: -1, Expr: capacity}}, 0)
		if isAllOrNothing(b, length) && use.Fixed(b) {
			// With a constant length an optional task has a compulsory part to be tested on.
			length, use = build.Constant(length.Max(b)), timesTruth(use.Min(b), b.Boolean(runs))
		}
		tasks = append(tasks, newTask(b, bestStart(b, starts[i], presence(b, length, use)), length, use))
	}
	if b.Infeasible() || len(tasks) < 2 {
		return
	}
	recordResource(b, tasks, capacity.Max(b))
	if !canOverload(b, tasks, capacity) {
		return
	}
	clique := exclusiveTasks(b, tasks, capacity.Max(b))
	if len(clique) == len(tasks) && capacity.Fixed(b) && !slices.ContainsFunc(tasks, func(t task) bool {
		return !t.use.Fixed(b) && !isAllOrNothing(b, t.use)
	}) {
		postUnary(b, clique)
		return
	}
	postTimetable(b, tasks, capacity)
	postEnergy(b, tasks, capacity)
	if len(clique) > 2 {
		strengthenUnary(b, clique)
	}
}

func canOverload(b *build.Builder, tasks []task, capacity build.Expr) bool {
	room := capacity.Min(b)
	for _, t := range tasks {
		if room -= t.use.Max(b); room < 0 {
			return true
		}
	}
	return false
}

// exclusiveTasks returns, as the tasks of a disjunctive resource, the heaviest
// tasks for as long as no two fit side by side. One that may use nothing is optional.
func exclusiveTasks(b *build.Builder, tasks []task, capacity int64) []task {
	weight := func(t task) int64 {
		if isAllOrNothing(b, t.use) {
			return t.use.Max(b)
		}
		return t.use.Min(b)
	}
	sorted := slices.Clone(tasks)
	slices.SortStableFunc(sorted, func(t, u task) int { return cmp.Compare(weight(u), weight(t)) })
	n := 1
	for n < len(sorted) && weight(sorted[n]) > 0 && weight(sorted[n-1])+weight(sorted[n]) > capacity {
		n++
	}
	if n == 1 {
		return nil
	}
	for i, t := range sorted[:n] {
		sorted[i] = unaryTask(b, t.start, t.length, b.AtLeast(t.use, 1))
	}
	return sorted[:n]
}
