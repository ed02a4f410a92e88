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

// strengthenResources adds what follows from all resources together.
func (l *loader) strengthenResources(cost build.Expr) {
	if len(l.Tasks) == 0 {
		return
	}
	l.settle()
	deadline := l.Counters.Ticks + maxProbeTicks
	scheduling.Strengthen(l.Builder, cost, func(a engine.Atom, look func()) {
		if l.Counters.Ticks < deadline && l.ctx.Err() == nil {
			if l.store.Decide(a); l.store.Propagate() != engine.Failed {
				look()
			}
			l.store.Backtrack(0)
		}
	})
}
