package relax

import (
	"slices"

	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/rows"
	"example.com/portfolio/internal/options"
)

// cutter strengthens one program by rows that its solution violates. Every cut counts from
// the bounds of the root, so it holds everywhere, wherever it was found.
type cutter struct {
	*linearProgram
	rx *Relaxation
	s  *engine.Analysis

	structural, general     []separator
	cuts                    []int32 // the rows that it has added and not forgotten
	cutEntries, keptEntries int     // now, and after idle cuts were last forgotten
	modelRows, added        int
	grains                  []float64 // by column

	madeAt int64 // in ticks of the relaxation
	trial  trial
	root   rootRounds
	tree   treeRounds

	// The solution that is being cut off, and when the present separator must stop.
	values          []float64 // by column
	activities      []float64 // by row; empty until they are needed
	began, deadline int64

	selection
	rounding
	aggregation
	implications
	pairing
	constraints    []engine.Separator
	nextConstraint int
	equalities     []equality
}

// separator proposes cuts of one kind.
type separator struct {
	separate func(*cutter)
	added    *int64 // the counter of its cuts
	// After each run in vain it sits out more rounds.
	pause, waits int
}

// rootRounds is the state of the first rounds, which go on while the bound rises.
type rootRounds struct {
	count, stalls int
	first, last   float64 // the bounds before the first round and the latest
	gainedAt      int64   // the ticks of this program at the latest round that did not stall
	inherited     bool    // the first bound rests on cuts that have paid
	over          bool
}

// treeRounds is the state of all later rounds.
type treeRounds struct {
	node  int64 // of the latest round
	count int   // at that node
	ticks int64
}

func newCutter(rx *Relaxation, x *linearProgram, equalities []equality) *cutter {
	c := &cutter{linearProgram: x, rx: rx, s: rx.s, modelRows: len(x.rows), constraints: rx.s.Separators(), equalities: equalities}
	c.structural, c.general = separators(&rx.options, rx.s)
	c.madeAt, c.grains = rx.s.Counters.RelaxationTicks, x.findGrains()
	rx.s.Spend(x.entries >> 2)
	c.root.over = rx.s.Fixed(rx.objective) && !rx.options.RelaxLeads
	return c
}

// inheritCuts takes over the cuts of the program before, if there was one, that have been
// in a recent proof.
func (c *cutter) inheritCuts(old *cutter) {
	const recent = 200 // solutions
	if old == nil {
		return
	}
	for _, i := range old.cuts {
		if old.rows[i].usedAt+recent < c.s.Counters.Relaxations || !old.loadRow(&old.rows[i]) {
			continue
		}
		if r, ok := c.translate(c.s, &c.rx.row); ok {
			c.addCut(r)
			c.root.inherited = true
		}
	}
	c.spend(c.s)
}

func (c *cutter) addCut(r exactRow) {
	r.usedAt = c.s.Counters.Relaxations
	c.cuts, c.cutEntries, c.added = append(c.cuts, int32(len(c.rows))), c.cutEntries+len(r.entries), c.added+1
	c.add(r)
}

// separators returns those that know a constraint, and those that only read the program.
func separators(o *options.Linear, s *engine.Analysis) (structural, general []separator) {
	add := func(list *[]separator, wanted bool, separate func(*cutter), added *int64) {
		if wanted {
			*list = append(*list, separator{separate: separate, added: added})
		}
	}
	n := &s.Counters
	add(&structural, o.ConstraintCuts, (*cutter).askConstraints, &n.ConstraintCuts)
	add(&structural, o.EqualityCuts, (*cutter).separateEqualities, &n.EqualityCuts)
	add(&structural, o.SharedCuts, (*cutter).separateShared, &n.SharedCuts)
	add(&general, o.CliqueCuts, (*cutter).separateCliques, &n.CliqueCuts)
	add(&general, o.ImpliedBoundCuts, (*cutter).separateImpliedBounds, &n.ImpliedBoundCuts)
	add(&general, o.CoverCuts, (*cutter).separateCovers, &n.CoverCuts)
	add(&general, o.RoundingCuts, (*cutter).separateAggregations, &n.RoundingCuts)
	add(&general, o.ZeroHalfCuts, (*cutter).separateZeroHalves, &n.ZeroHalfCuts)
	return structural, general
}

// cut changes the rows of the program, which is solved, or the bounds of the root, and
// reports whether it did.
func (c *cutter) cut() bool {
	c.forgetIdle()
	if c.s.Level() == 0 && !c.root.over {
		changed := c.cutRoot()
		c.solveTicks = 0
		return changed
	}
	c.solveTicks = 0
	return c.cutNode()
}

// goesOn notes the bound of a round, and reports whether another is worth its work.
func (c *cutter) goesOn(bound float64) bool {
	mostRounds, patience := 40, 2
	if c.rx.options.RelaxLeads {
		mostRounds, patience = 200, 5
	}
	r, ticks := &c.root, c.s.Counters.RelaxationTicks-c.madeAt
	if r.count == 0 {
		r.first = bound
	}
	if r.stalls++; r.count == 0 || bound-r.last > tolerance+max((bound-r.first)/100, c.scaleAt(bound)/2000) {
		r.stalls, r.gainedAt = 0, ticks
	}
	r.count, r.last = r.count+1, bound
	return r.count <= mostRounds && r.stalls < patience && (r.stalls < 2 || ticks-r.gainedAt < 2*relaxSlice+r.gainedAt/3)
}

// scaleAt returns what a gain is measured against: the gap above a bound, or how far that
// is from the least that propagation allowed.
func (c *cutter) scaleAt(bound float64) float64 { return max(0, min(bound-c.floor, c.cutoff()-bound)) }

func (c *cutter) cutRoot() bool {
	r, bound := &c.root, c.solver.Value(objectiveColumn)
	if c.goesOn(bound) {
		c.readSolution()
		c.run(c.structural)
		c.run(c.general)
		// Gomory's cuts are dense, and make all later cuts so: they wait until the others fail.
		if c.rx.options.Gomory && c.exact != nil && (r.stalls > 0 || len(c.candidates) == 0) {
			c.run([]separator{{separate: (*cutter).separateGomory, added: &c.s.Counters.GomoryCuts}})
		}
		if added := c.addBest(c.mostCuts()); c.pushFailedProbes() || added {
			return true
		}
	}
	if c.beginTrial() {
		return true
	}
	if c.refine() {
		return true
	}
	r.over = true
	forgot := c.keepWhatPays(bound)
	if c.rough != nil {
		c.solveExactly(c.rx.options.Perturbation)
		return true
	}
	return forgot
}

// The cuts of one round.
const rootCuts, nodeCuts = 100, 30

// mostCuts returns those of a round at the root. A first-order method takes no longer for many.
func (c *cutter) mostCuts() int {
	if c.rough != nil {
		return 8*rootCuts + len(c.rows)/2
	}
	return rootCuts + len(c.rows)/16
}

// keepWhatPays forgets the slack cuts, and all of them if they have raised the bound too
// little for their size. The others go to the peers. It reports whether it forgot any.
func (c *cutter) keepWhatPays(bound float64) bool {
	r, before := &c.root, len(c.cuts)
	c.keepCuts(c.solver.IsTight)
	price := c.scaleAt(r.first) / 32 * min(1, 2*float64(c.cutEntries)/float64(c.entries+1))
	if c.rx.options.RelaxLeads {
		price /= 4
	}
	if !r.inherited && bound-r.first <= tolerance+float64(price) {
		c.keepCuts(func(int32) bool { return false })
	}
	for _, i := range c.cuts {
		if c.loadRow(&c.rows[i]) {
			c.rx.pool.Offer(&c.rx.row)
		}
	}
	return len(c.cuts) < before
}

// loadRow makes the upper side of r the relaxation's row.
func (c *cutter) loadRow(r *exactRow) bool {
	c.sum.entries, c.sum.bound = append(c.sum.entries[:0], r.entries...), r.hi
	c.sum.Derivation = rows.From(r.upper)
	c.dropGhosts()
	return c.rx.loadSum(c.linearProgram) && c.rx.row.Excess() > 0
}

// cutNode runs the separators that know a constraint, for a share of the work. The others
// make the program slower by more than they save in nodes.
func (c *cutter) cutNode() bool {
	const share, mostRounds = 25, 8
	t, counters := &c.tree, &c.s.Counters
	if t.node != counters.Nodes {
		t.node, t.count = counters.Nodes, 0
	}
	hasCredit := len(c.constraints)+len(c.equalities) > 0 && 100*t.ticks < share*counters.RelaxationTicks
	if t.count >= mostRounds || !hasCredit && (t.count > 0 || c.s.Level() > 0) {
		return false
	}
	start := counters.Ticks
	c.readSolution()
	c.run(c.structural)
	// A round that finds nothing counts for four.
	if t.count, t.ticks = t.count+1, t.ticks+counters.Ticks-start; len(c.candidates) == 0 {
		t.ticks += 3 * (counters.Ticks - start)
	}
	return c.addBest(nodeCuts)
}

func (c *cutter) readSolution() {
	c.values, c.activities, c.sum.bound, c.sum.Premises = c.values[:0], c.activities[:0], 0, nil
	for j := range c.columns {
		col := &c.columns[j]
		c.values = append(c.values, min(max(c.solver.Value(int32(j)), float64(col.least)), float64(col.most)))
	}
	c.s.Spend(len(c.columns) >> 2)
}

func (c *cutter) run(separators []separator) {
	const leastTicks = 1 << 17
	for i := range separators {
		sep, before := &separators[i], len(c.candidates)
		if sep.waits > 0 {
			sep.waits--
			continue
		}
		c.counter, c.began = sep.added, c.s.Counters.Ticks
		c.deadline = c.began + leastTicks + int64(c.entries)
		if sep.separate(c); len(c.candidates) > before {
			sep.pause = 0
		} else if c.s.Counters.Ticks-c.began > leastTicks/16 {
			sep.waits, sep.pause = sep.pause, min(2*sep.pause+1, 64)
		}
	}
}

func (c *cutter) isLate() bool { return c.s.Counters.Ticks > c.deadline }

// forgetIdle drops the cuts that no recent proof has used, once there are too many.
func (c *cutter) forgetIdle() {
	if c.cutEntries < c.cutRoom() {
		return
	}
	uses := make([]int64, len(c.cuts))
	for k, i := range c.cuts {
		uses[k] = c.rows[i].usedAt
	}
	slices.Sort(uses)
	c.keepCuts(func(i int32) bool { return c.solver.IsTight(i) || c.rows[i].usedAt > uses[len(uses)/2] })
	c.keptEntries = c.cutEntries
}

func (c *cutter) cutRoom() int { return max(30_000, c.entries-c.cutEntries, 2*c.keptEntries) }

func (c *cutter) keepCuts(keep func(row int32) bool) {
	c.cuts = slices.DeleteFunc(c.cuts, func(i int32) bool {
		if keep(i) {
			return false
		}
		c.cutEntries -= len(c.rows[i].entries)
		c.forget(i)
		return true
	})
	c.spend(c.s)
}

// isCluttered reports whether so many cuts have come and gone that a new program would be quicker.
func (c *cutter) isCluttered() bool {
	return c.added-len(c.cuts) > 50_000+2*c.modelRows
}

func (c *cutter) bytes() int64 {
	if c == nil {
		return 0
	}
	return int64(16*c.stored + 48*len(c.equalities) + 24*(len(c.conflicts)+len(c.pushers)))
}

// askConstraints proposes the cuts of the propagators.
func (c *cutter) askConstraints() {
	q, at := &c.rx.given, c.point(c.s)
	emit := func() {
		c.s.CheckInequality(q)
		if r, ok := c.rx.rowOf(c.linearProgram, q); ok {
			c.proposeRow(r)
		}
		q.Reset()
	}
	q.Reset()
	for range c.constraints {
		c.constraints[c.nextConstraint].Separate(&c.s.Domains, at, q, emit)
		c.s.Spend(4)
		if c.nextConstraint = (c.nextConstraint + 1) % len(c.constraints); c.isLate() {
			return
		}
	}
}

// separateShared proposes the rows that peers have sent, or that the search has found useful.
func (c *cutter) separateShared() {
	for shared := range c.rx.pool.Shared() {
		if r, ok := c.translate(c.s, shared); ok && len(r.entries) <= c.densest() {
			c.proposeRow(r)
		}
	}
}
