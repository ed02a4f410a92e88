package load

import (
	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/constraint/scheduling"
	"example.com/portfolio/core/internal/engine"
)

// postResources adds reasoning on sets of tasks to the disjunctives that presolve has found.
func (l *loader) postResources() {
	for _, r := range l.problem.Resources {
		if l.stopped() {
			return
		}
		tasks, after := make([]build.Task, len(r.Tasks)), make([]engine.Lit, len(r.After))
		for i, t := range r.Tasks {
			length := build.Constant(0)
			if t.Length != 0 {
				length = l.Expr(t.Length.Model())
			}
			length.Offset += t.Extra
			tasks[i] = build.Task{Start: l.Expr(t.Start.Model()), Duration: length}
		}
		for i, lit := range r.After {
			after[i] = l.lit(lit)
		}
		scheduling.Sequence(l.Builder, tasks, after)
	}
}
