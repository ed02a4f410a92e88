package scheduling

import (
	"slices"

	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
)

// resource is tasks that never use more than a capacity together.
type resource struct {
	tasks    []task
	capacity int64
}

// resources is those of the model.
type resources []resource

// recordResource notes which tasks share a resource, for neighbourhood search and for Strengthen.
func recordResource(b *build.Builder, tasks []task, capacity int64) {
	intervals := make([]build.Task, len(tasks))
	for i, t := range tasks {
		intervals[i] = t.interval()
	}
	b.Tasks = append(b.Tasks, intervals)
	if capacity > 0 && energyFits(b, tasks, capacity) {
		all := build.Shared[resources](b)
		*all = append(*all, resource{tasks, capacity})
	}
}

// Supposer calls look with the bounds that follow from some atoms, if there is time for that.
// It reports false instead if they cannot all hold.
type Supposer func(atoms []engine.Atom, look func()) bool

// Strengthen adds what follows from the resources and the precedences together: further
// resources that are fuller than the model's own, and bounds on the goal, which is minimised.
// The model is loaded, and the store is at a fixpoint.
func Strengthen(b *build.Builder, goal build.Expr, suppose Supposer) {
	const stepsPerTask = 256
	all := build.Shared[resources](b)
	stated, tasks := *all, 0
	*all = nil
	if len(stated) == 0 || b.Infeasible() {
		return
	}
	var implied resources
	if b.Options.ImpliedResources {
		implied = slices.Concat(stated.rounded(b), stated.cliques(b), stated.pools(b, suppose))
	}
	var rows []row // added only once nothing more is supposed, since that needs a fixpoint
	if b.Options.Workload && goal.Scale == 1 && !goal.Fixed(b) && arith.Abs(goal.Offset) < farTail {
		for _, r := range stated {
			tasks += len(r.tasks)
		}
		to := tailsTo(b, goal, stepsPerTask*tasks)
		for _, r := range slices.Concat(stated, implied) {
			rows = append(rows, r.workload(b, goal, to, suppose))
		}
	}
	for _, q := range rows {
		b.LessEq(engine.True, q.terms, q.bound)
	}
	for _, r := range implied {
		if r.capacity == 1 {
			postSequencing(b, r.tasks, nil)
		} else {
			postEnergy(b, r.tasks, build.Constant(r.capacity))
		}
	}
}

// busy returns for how long the tasks would fill the resource, at the least.
func (r resource) busy(b *build.Builder) int64 {
	var energy int64
	for _, t := range r.tasks {
		energy = arith.SatAdd(energy, arith.SatMul(t.length.Min(b), t.use.Min(b)))
	}
	return arith.CeilDiv(energy, r.capacity)
}

// rounded returns, for each resource, the rounding of its uses that makes it fullest, if one does.
func (all resources) rounded(b *build.Builder) (implied resources) {
	const mostUnits = 32
	for _, r := range all {
		if r.capacity < 3 || len(r.tasks) > mostEnergyTasks {
			continue
		}
		var units []int64
		for _, t := range r.tasks {
			if use := t.use.Min(b); use > 0 && use < r.capacity {
				units = append(units, min(use, r.capacity-use+1))
			}
		}
		slices.Sort(units)
		units = slices.Compact(units)
		best, most := resource{}, r.busy(b)+r.busy(b)/50
		for _, unit := range units[max(0, len(units)-mostUnits):] {
			if next := r.round(b, unit); next.busy(b) > most {
				best, most = next, next.busy(b)
			}
		}
		if len(best.tasks) > 2 {
			implied = append(implied, best)
		}
	}
	return implied
}

// round counts uses in halves of a unit: rounded down to whole units, but up for a task that takes
// over half of the capacity. That is a dual feasible function (Carlier, Clautiaux and Moukrim, 2007).
func (r resource) round(b *build.Builder, unit int64) resource {
	whole := r.capacity / unit
	next := resource{capacity: 2 * whole}
	for _, t := range r.tasks {
		use := min(t.use.Min(b), r.capacity)
		switch {
		case 2*use > r.capacity:
			use = 2 * (whole - (r.capacity-use)/unit)
		case 2*use == r.capacity:
			use = whole
		default:
			use = 2 * (use / unit)
		}
		if use > 0 {
			next.tasks = append(next.tasks, newTask(b, t.start, t.length, build.Constant(use)))
		}
	}
	return next
}
