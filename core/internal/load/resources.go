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
	const supposingTicks = 5_000_000
	deadline := l.Counters.Ticks + supposingTicks
	scheduling.Strengthen(l.Builder, cost, func(atoms []engine.Atom, look func()) bool {
		return l.Counters.Ticks > deadline || l.ctx.Err() != nil || l.suppose(atoms, look)
	})
}

// suppose is a scheduling.Supposer. It gives up where propagation takes long.
func (l *loader) suppose(atoms []engine.Atom, look func()) bool {
	defer l.store.Backtrack(0)
	for _, a := range atoms {
		if l.Holds(a.Not()) {
			return false
		} else if l.Holds(a) {
			continue
		}
		l.store.Decide(a)
		if status := l.store.Propagate(); status != engine.Fixpoint {
			return status == engine.Interrupted
		}
	}
	look()
	return true
}
