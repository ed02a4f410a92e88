package scheduling

import (
	"slices"

	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
)

// operation is optional tasks with one start.
type operation []task

// operations returns the tasks that are still optional, by start, and the others.
func operations(b *build.Builder, tasks []task) (all []operation, others []task) {
	index := map[build.Expr]int{}
	for _, t := range tasks {
		if !t.optional || t.use.Fixed(b) {
			others = append(others, t)
		} else if i, known := index[t.start]; known {
			all[i] = append(all[i], t)
		} else {
			index[t.start], all = len(all), append(all, operation{t})
		}
	}
	return all, others
}

// isNeeded reports whether propagation shows that one of the tasks must be present.
func (o operation) isNeeded(suppose Supposer) bool {
	var absent []engine.Atom
	for _, t := range o {
		absent = append(absent, t.use.AtMost(0))
	}
	return len(o) > 1 && !suppose(absent, func() {})
}

// appendParts appends one task for what all alternatives take, and optional ones for what each takes beyond that.
func (o operation) appendParts(b *build.Builder, dst []task) []task {
	start, length, use := o[0].start, o[0].length.Min(b), o[0].use.Max(b)
	for _, t := range o {
		length, use = min(length, t.length.Min(b)), min(use, t.use.Max(b))
	}
	dst = append(dst, newTask(b, start, build.Constant(length), build.Constant(use)))
	for _, t := range o {
		if more := t.length.Min(b) - length; more > 0 {
			dst = append(dst, newTask(b, start.Plus(length), build.Constant(more), t.use))
		}
		if more := t.use.Max(b) - use; more > 0 && b.IsBool(t.use.Var) {
			dst = append(dst, newTask(b, start, build.Constant(length), timesTruth(more, engine.Lit(t.use.Var))))
		}
	}
	return dst
}

// pools joins the resources among which operations choose. An operation then takes room
// before its choice is made, which on each resource alone it does not.
func (all resources) pools(b *build.Builder, suppose Supposer) (implied resources) {
	pools := make(resources, len(all))
	for i, first := range all.connect(b, suppose) {
		pools[first] = resource{append(pools[first].tasks, all[i].tasks...), arith.SatAdd(pools[first].capacity, all[i].capacity)}
	}
	for _, joined := range pools {
		if len(joined.tasks) > mostEnergyTasks || !energyFits(b, joined.tasks, joined.capacity) {
			continue
		}
		ops, tasks := operations(b, joined.tasks)
		gains := false
		for _, o := range ops {
			if o.isNeeded(suppose) {
				tasks, gains = o.appendParts(b, tasks), true
			} else {
				tasks = append(tasks, o...)
			}
		}
		if gains && canOverload(b, tasks, build.Constant(joined.capacity)) {
			implied = append(implied, resource{tasks, joined.capacity})
		}
	}
	return implied
}

// connect returns, for each resource, the first of its pool. An operation that is
// sure to be on some one resource joins none.
func (all resources) connect(b *build.Builder, suppose Supposer) []int {
	var loose []task
	homes := map[build.Expr][]int{}
	poolOf := make([]int, len(all))
	for i, r := range all {
		poolOf[i] = i
		ops, _ := operations(b, r.tasks)
		for _, o := range ops {
			if !o.isNeeded(suppose) {
				loose, homes[o[0].start] = append(loose, o...), append(homes[o[0].start], i)
			}
		}
	}
	ops, _ := operations(b, loose)
	for _, o := range ops {
		var pools []int
		for _, i := range homes[o[0].start] {
			pools = append(pools, poolOf[i])
		}
		if first := slices.Min(pools); first < slices.Max(pools) && o.isNeeded(suppose) {
			for i := range poolOf {
				if slices.Contains(pools, poolOf[i]) {
					poolOf[i] = first
				}
			}
		}
	}
	return poolOf
}
