package model

import (
	"cmp"
	"errors"
	"slices"
)

var packingGlobals = []Predicate{
	{
		// (start, duration, use, capacity): no duration or use is negative, and at
		// every time t the tasks with start ≤ t < start + duration together use at
		// most the capacity. So a task of length zero uses nothing, and the capacity
		// is not negative, unless there is no task at all.
		Name: "portfolio_cumulative", Params: []Param{VarInts, VarInts, VarInts, VarInt},
		Validate: sameLengths(0, 1, 2), Holds: staysWithinCapacity,
	},
	{
		// (start, duration): no duration is negative, and of any two tasks with
		// positive durations one ends before the other starts, or just then.
		Name: "portfolio_disjunctive", Params: []Param{VarInts, VarInts}, Validate: sameLengths(0, 1),
		Holds: func(c Constraint, v []int64) bool { return runInSequence(c, v, false) },
	},
	{
		// As above for any two tasks: one of length zero may not lie inside another.
		Name: "portfolio_disjunctive_strict", Params: []Param{VarInts, VarInts}, Validate: sameLengths(0, 1),
		Holds: func(c Constraint, v []int64) bool { return runInSequence(c, v, true) },
	},
	{
		// (x, y, dx, dy): for any two boxes i and j, x[i] + dx[i] ≤ x[j], or the
		// same with i and j exchanged, or either in y. Sizes may be zero or negative.
		Name: "portfolio_diffn", Params: []Param{VarInts, VarInts, VarInts, VarInts}, Validate: sameLengths(0, 1, 2, 3),
		Holds: func(c Constraint, v []int64) bool { return lieApart(c, v, true) },
	},
	{
		// As above, but a box with dx = 0 or dy = 0 may lie anywhere.
		Name: "portfolio_diffn_nonstrict", Params: []Param{VarInts, VarInts, VarInts, VarInts}, Validate: sameLengths(0, 1, 2, 3),
		Holds: func(c Constraint, v []int64) bool { return lieApart(c, v, false) },
	},
	{
		// (load, bin, weight, base): each bin[i] is an index of load, whose first is
		// base, and a load is the weight of the items in that bin. No weight is negative.
		Name: "portfolio_bin_packing_load", Params: []Param{VarInts, VarInts, ParInts, ParInt},
		Validate: allOf(sameLengths(1, 2), validBases(3), validWeights), Holds: hasLoads,
	},
}

func staysWithinCapacity(c Constraint, v []int64) bool {
	type change struct{ time, use int64 }
	starts, durations, uses, capacity := c.Vars(0), c.Vars(1), c.Vars(2), v[c.Var(3)]
	changes := make([]change, 0, 2*len(starts))
	for i := range starts {
		start, duration, use := v[starts[i]], v[durations[i]], v[uses[i]]
		if duration < 0 || use < 0 || capacity < 0 {
			return false
		}
		if duration > 0 {
			changes = append(changes, change{start, use})
			if endsBy(start, duration, NoMax) { // nothing starts after a later end
				changes = append(changes, change{start + duration, -use})
			}
		}
	}
	slices.SortFunc(changes, func(a, b change) int { return cmp.Or(cmp.Compare(a.time, b.time), cmp.Compare(a.use, b.use)) })
	free := capacity
	for _, ch := range changes {
		if free -= ch.use; free < 0 {
			return false
		}
	}
	return true
}

// extent is a task in time, or a box along one axis.
type extent struct{ start, length int64 }

func (e extent) precedes(f extent) bool { return endsBy(e.start, e.length, f.start) }

func (e extent) avoids(f extent) bool { return e.precedes(f) || f.precedes(e) }

func (e extent) compare(f extent) int {
	return cmp.Or(cmp.Compare(e.start, f.start), cmp.Compare(e.length, f.length))
}

func runInSequence(c Constraint, v []int64, strict bool) bool {
	starts, durations := c.Vars(0), c.Vars(1)
	tasks := make([]extent, 0, len(starts))
	for i := range starts {
		task := extent{v[starts[i]], v[durations[i]]}
		if task.length < 0 {
			return false
		}
		if strict || task.length > 0 {
			tasks = append(tasks, task)
		}
	}
	slices.SortFunc(tasks, extent.compare)
	for i := 1; i < len(tasks); i++ {
		if !tasks[i-1].precedes(tasks[i]) {
			return false
		}
	}
	return true
}

func lieApart(c Constraint, v []int64, strict bool) bool {
	type box struct{ x, y extent }
	xs, ys, widths, heights := c.Vars(0), c.Vars(1), c.Vars(2), c.Vars(3)
	boxes := make([]box, 0, len(xs))
	for i := range xs {
		b := box{extent{v[xs[i]], v[widths[i]]}, extent{v[ys[i]], v[heights[i]]}}
		if strict || b.x.length != 0 && b.y.length != 0 {
			boxes = append(boxes, b)
		}
	}
	slices.SortFunc(boxes, func(a, b box) int { return a.x.compare(b.x) })
	for i, a := range boxes {
		for _, b := range boxes[i+1:] {
			if a.x.precedes(b.x) {
				break // it precedes the later boxes too
			}
			if !b.x.precedes(a.x) && !a.y.avoids(b.y) {
				return false
			}
		}
	}
	return true
}

func validWeights(c Constraint) error {
	if slices.ContainsFunc(c.Ints(2), func(w int64) bool { return w < 0 }) {
		return errors.New("weights must not be negative")
	}
	return nil
}

func hasLoads(c Constraint, v []int64) bool {
	loads, weights := c.Vars(0), c.Ints(2)
	sums := make([]wide, len(loads))
	for item, x := range c.Vars(1) {
		bin, ok := position(v[x], c.Int(3), len(loads))
		if !ok {
			return false
		}
		sums[bin] = sums[bin].plus(widen(weights[item]))
	}
	return slices.EqualFunc(sums, loads, func(sum wide, load Var) bool { return sum.equals(v[load]) })
}
