package scheduling

import (
	"math/bits"
	"slices"

	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/constraint/throttle"
	"example.com/portfolio/core/internal/engine"
)

// sequencing reasons on sets of the tasks of a disjunctive resource: overload,
// detectable precedences and edge finding, in O(n log n) with Vilím's trees. An
// optional task that would be pushed out of its window becomes absent. Order
// literals or a time-table enforce the constraint, so this is throttled.
//
// An explanation names the jobs of the critical window only, each with the
// bounds of that window in place of its own.
type sequencing struct {
	precedes []engine.Lit // see orderPairs; nil if there are no order literals

	throttle     throttle.Throttle
	views        [2]snapshot
	byEct, byLst [2]ranking
	tree         thetaTree
	leafOf       []int32 // by job
}

func postSequencing(b *build.Builder, tasks []task, precedes []engine.Lit) {
	if len(tasks) > 2 && energyFits(b, tasks, 1) {
		wakeOnTasks(b, b.Post(newSequencing(tasks, precedes, throttle.New(b.Options.Throttle)), engine.Costly), tasks)
	}
}

func newSequencing(tasks []task, precedes []engine.Lit, pace throttle.Throttle) *sequencing {
	n := len(tasks)
	return &sequencing{
		precedes: precedes, throttle: pace, views: newSnapshots(tasks), tree: newThetaTree(n), leafOf: make([]int32, n),
		byEct: [2]ranking{newRanking(n), newRanking(n)}, byLst: [2]ranking{newRanking(n), newRanking(n)},
	}
}

func (p *sequencing) Fork() engine.Propagator {
	return newSequencing(p.views[0].tasks, p.precedes, p.throttle)
}

func (p *sequencing) Propagate(s *engine.Propagation) bool {
	return p.throttle.Run(s, func(s *engine.Propagation) bool {
		for side := range p.views {
			v := &p.views[side]
			v.take(s)
			for leaf, r := range v.byEst {
				p.leafOf[r.job] = int32(leaf)
			}
			s.Spend(2 * len(v.jobs) * bits.Len(uint(len(v.jobs))))
			if !p.findEdges(s, v) || !p.detectPrecedences(s, v, p.byEct[side], p.byLst[side]) {
				return false
			}
		}
		return true
	})
}

// isWhite reports whether the job at a leaf is in the tree's set.
func (p *sequencing) isWhite(leaf int) bool { return p.tree.leaves()[leaf].length > 0 }

// criticalSet returns the latest leaf, up to last, from which the white jobs and
// an extra length take until end or longer, and those jobs' length. There must be one.
func (p *sequencing) criticalSet(v *snapshot, last int, extra, end int64) (leaf int, length int64) {
	leaves := p.tree.leaves()
	for leaf = len(v.jobs) - 1; ; leaf-- {
		length += leaves[leaf].length
		if leaf <= last && v.byEst[leaf].key+length+extra >= end && length+extra > 0 {
			return leaf, length
		}
	}
}

// findEdges looks at the jobs that end by each latest end. They must fit, and a
// job that does not fit among them comes after them all.
func (p *sequencing) findEdges(s *engine.Propagation, v *snapshot) bool {
	tree := p.tree
	tree.clear()
	for leaf, r := range v.byEst {
		if j := &v.jobs[r.job]; j.length > 0 && j.use > 0 {
			tree.leaves()[leaf] = whiteLeaf(j)
		} else if j.length > 0 && v.tasks[r.job].use.Max(s) > 0 {
			tree.leaves()[leaf] = greyLeaf(j)
		}
	}
	tree.rebuild()
	for _, r := range slices.Backward(v.byLct) {
		leaf := p.leafOf[r.job]
		if !p.isWhite(int(leaf)) {
			continue
		}
		if tree.root().end > r.key {
			return p.overload(s, v, r.key)
		}
		for tree.root().greyEnd > r.key {
			grey := tree.culprit()
			if !p.putLast(s, v, int(grey), r.key) {
				return false
			}
			tree.set(grey, noJob)
		}
		tree.set(leaf, greyLeaf(&v.jobs[r.job]))
	}
	return true
}

// overload fails, because the white jobs cannot all end by the deadline.
func (p *sequencing) overload(s *engine.Propagation, v *snapshot, deadline int64) bool {
	first, length := p.criticalSet(v, len(v.jobs), 0, deadline+1)
	from := v.byEst[first].key
	for leaf := first; leaf < len(v.jobs); leaf++ {
		if i := v.byEst[leaf].job; p.isWhite(leaf) {
			v.cite(i, v.startsFrom(i, from), v.startsBy(i, from+length-1-v.jobs[i].length))
		}
	}
	return v.conclude(s, engine.Never)
}

// putLast delays a grey job that cannot end by the deadline along with the white ones.
func (p *sequencing) putLast(s *engine.Propagation, v *snapshot, grey int, deadline int64) bool {
	pushed := v.byEst[grey].job
	end, ok := p.goal(s, v, pushed, p.tree.root().end)
	if !ok {
		return true
	}
	// The jobs from leaf first on leave it no room, and those from leaf busy on take until end.
	busy, busyLength := p.criticalSet(v, len(v.jobs), 0, end)
	own := v.jobs[pushed].length
	first, length := p.criticalSet(v, min(grey, busy), own, deadline+1)
	from := v.byEst[first].key
	for leaf := first; leaf < len(v.jobs); leaf++ {
		if i := v.byEst[leaf].job; p.isWhite(leaf) {
			start := from
			if leaf >= busy {
				start = max(from, end-busyLength)
			}
			v.cite(i, v.startsFrom(i, start), v.startsBy(i, from+length+own-1-v.jobs[i].length))
		}
	}
	v.cite(pushed, v.startsFrom(pushed, from))
	return p.delay(s, v, pushed, end)
}

// goal returns the start to prove for a job that cannot start before end, if
// that is news. To go just past the latest start is enough.
func (p *sequencing) goal(s *engine.Propagation, v *snapshot, i int32, end int64) (int64, bool) {
	j := &v.jobs[i]
	if end > j.lst() {
		return j.lst() + 1, v.tasks[i].use.Max(s) > 0
	}
	return end, end > j.est && j.use > 0 && !s.Holds(v.startsFrom(i, end))
}

// delay concludes that a job, if it is present, starts at the goal or later.
func (p *sequencing) delay(s *engine.Propagation, v *snapshot, i int32, goal int64) bool {
	if v.jobs[i].use > 0 {
		return v.conclude(s, v.startsFrom(i, goal))
	}
	v.reason = append(v.reason, v.startsBy(i, goal-1))
	return v.conclude(s, atMost(v.tasks[i].use, 0))
}

// detectPrecedences puts each job after all those that start before it can end.
func (p *sequencing) detectPrecedences(s *engine.Propagation, v *snapshot, byEct, byLst ranking) bool {
	byEct.sort(func(i int32) int64 { return v.jobs[i].ect() })
	byLst.sort(func(i int32) int64 { return v.jobs[i].lst() })
	tree := p.tree
	tree.clear()
	for _, r := range byEct {
		for ; len(byLst) > 0 && byLst[0].key < r.key; byLst = byLst[1:] {
			if i := byLst[0].job; v.jobs[i].length > 0 && v.jobs[i].use > 0 {
				tree.set(p.leafOf[i], whiteLeaf(&v.jobs[i]))
			}
		}
		j, leaf := &v.jobs[r.job], p.leafOf[r.job]
		if j.length == 0 || tree.root().end <= j.est {
			continue
		}
		white := p.isWhite(int(leaf))
		if white {
			tree.set(leaf, noJob)
		}
		if !p.followPredecessors(s, v, r.job) {
			return false
		}
		if white {
			tree.set(leaf, whiteLeaf(j))
		}
	}
	return true
}

// followPredecessors delays a job until the white ones have ended.
func (p *sequencing) followPredecessors(s *engine.Propagation, v *snapshot, pushed int32) bool {
	end, ok := p.goal(s, v, pushed, p.tree.root().end)
	if !ok {
		return true
	}
	first, length := p.criticalSet(v, len(v.jobs), 0, end)
	ect, byBounds := v.jobs[pushed].ect(), false
	for leaf := first; leaf < len(v.jobs); leaf++ {
		if i := v.byEst[leaf].job; p.isWhite(leaf) {
			order := p.order(v, i, pushed)
			if s.IsTrue(order) {
				v.cite(i, v.startsFrom(i, end-length), s.Atom(order))
			} else {
				v.cite(i, v.startsFrom(i, end-length), v.startsBy(i, ect-1))
				byBounds = true
			}
		}
	}
	if v.cite(pushed); byBounds {
		v.reason = append(v.reason, v.startsFrom(pushed, v.jobs[pushed].est))
	}
	return p.delay(s, v, pushed, end)
}

// order returns a literal that puts job i before job j, which may be False.
func (p *sequencing) order(v *snapshot, i, j int32) engine.Lit {
	if p.precedes == nil {
		return engine.False
	}
	if v.mirrored {
		i, j = j, i
	}
	return p.precedes[int(j)*len(v.jobs)+int(i)]
}
