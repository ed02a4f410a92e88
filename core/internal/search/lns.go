package search

import (
	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/neighbourhood"
	"example.com/portfolio/internal/exchange"
)

// lns is large-neighbourhood search. Each round keeps a part of the current
// solution, as the decisions of one level, and then assumes a bound on the cost.
//
// When that stops paying it walks on to solutions that are no better, so its store
// must admit them all: the incumbent does not bound the root, and nothing is
// imported. That is also why the kept part can never fail by itself.
type lns struct {
	*solver
	chooser *neighbourhood.Chooser
	walk    walk
	round   round
}

// round is the search of one neighbourhood.
type round struct {
	neighbourhood.Neighbourhood
	open       bool
	floor      engine.Level // the level of the kept part, or 0 if it holds anyway
	mustDiffer bool         // a change to the solution is yet to be assumed
	sideways   bool         // the round began with a bound that the current solution meets
	from       int64        // the cost at its start
	solutions  int
	stride     int64 // the gain that is assumed
	started    int64 // in ticks
	ends       int64 // in conflicts
}

func newLNS(s *solver) *lns {
	s.roams = true
	return &lns{solver: s}
}

func (l *lns) improved(_ *exchange.Solution, own bool) {
	if l.chooser == nil {
		l.backtrack(0)
	}
	if own && l.round.open {
		l.moveTo(l.best.Inner, l.best.Cost)
	}
	l.unsettled = true
}

// visit takes the solution in the store, unless it is better than the incumbent.
func (l *lns) visit() bool {
	if l.best == nil || l.program.Cost.Min(l.store) < l.best.Cost {
		return false
	}
	l.store.Spend(int(l.program.End >> 2))
	l.moveTo(l.program.innerValues(l.store), l.program.Cost.Min(l.store))
	return true
}

// moveTo makes a solution the current one, and asks the same neighbourhood for more.
func (l *lns) moveTo(solution []int64, cost int64) {
	r := &l.round
	if r.solutions++; r.solutions > 2 {
		r.stride = arith.SatMul(l.walk.cost-cost, 2)
	}
	l.walk.solution, l.walk.cost, l.guide = solution, cost, solution
	r.ends = l.store.Counters.Failures + l.budget()
	l.demandGain()
}

func (l *lns) demandGain() {
	r, cost := &l.round, l.program.Cost
	l.backtrack(min(r.floor, l.store.Level()))
	r.stride = max(min(r.stride, (l.walk.cost-cost.Min(l.store))/2), 1)
	l.assumptions.atoms[0] = cost.AtMost(l.walk.cost - r.stride)
	l.store.Set(l.assumptions.next, 0)
	l.unsettled = true
}

// budget returns the conflicts that a neighbourhood gets. They grow without limit
// while nothing is found, so the search is complete in the end.
func (l *lns) budget() int64 {
	const roundsToDouble = 2000
	return int64(l.opts.LNSConflicts) * (roundsToDouble + l.walk.stale) / roundsToDouble
}

func (l *lns) step() bool {
	r := &l.round
	switch {
	case l.best == nil:
		return false
	case !r.open:
		l.begin()
	case l.store.Counters.Failures >= r.ends:
		l.finish(false)
	case l.store.Level() == 0 && l.keep():
	case l.assume():
	case r.mustDiffer:
		l.demandChange()
	default:
		return false
	}
	return true
}

// begin is called at the root.
func (l *lns) begin() {
	store, cost := l.store, l.program.Cost
	if max(cost.Min(store), l.link.ProvenBound()) >= l.best.Cost {
		l.outcome = exchange.Exhausted
		return
	}
	if l.chooser == nil {
		store.Spend(8 * l.program.Model.NumConstraints())
		l.chooser = neighbourhood.NewChooser(l.program.structure(), store, l.rng, l.best.Inner)
	}
	store.Counters.Neighbourhoods++
	bound := l.walk.nextBound(l.best, l.opts.LNSPatience, l.rng)
	sideways := bound >= l.walk.cost
	l.round = round{
		open: true, sideways: sideways, mustDiffer: sideways, from: l.walk.cost,
		started: store.Counters.Ticks, ends: store.Counters.Failures + l.budget(),
	}
	l.round.Neighbourhood = l.chooser.Around(l.walk.solution)
	l.guide, l.restarts.followsModel = l.walk.solution, l.round.FollowsModel
	l.setAssumptions(cost.AtMost(bound))
}

// keep decides the kept part, and reports whether that opened a level.
func (l *lns) keep() bool {
	l.free.rewind(0)
	l.store.DecideTogether(l.round.Keep)
	l.round.floor = l.store.Level()
	return l.round.floor > 0
}

// demandChange assumes that some freed variable leaves its current value.
func (l *lns) demandChange() {
	store, freed := l.store, l.round.Freed
	l.round.mustDiffer = false
	first := l.rng.IntN(max(len(freed), 1))
	for i := range freed {
		x := freed[(first+i)%len(freed)]
		if store.Fixed(x) {
			continue
		}
		if l.rng.IntN(2) == 0 {
			x = x.Neg()
		}
		if valueIn(l.guide, x) >= store.Max(x) {
			x = x.Neg()
		}
		least := valueIn(l.guide, x) + 1
		if l.rng.IntN(2) == 0 {
			least += l.rng.Int64N(store.Max(x) - least + 1)
		}
		l.assumptions.atoms = append(l.assumptions.atoms, engine.AtLeast(x, least))
		return
	}
}

func (l *lns) refuted(int) {
	if r := &l.round; r.stride > 1 {
		r.stride /= 4
		l.demandGain()
		return
	}
	l.finish(true)
}

func (l *lns) finish(exhausted bool) {
	r := &l.round
	r.open = false
	l.setAssumptions()
	result := neighbourhood.Result{Ticks: l.store.Counters.Ticks - r.started, Reward: l.walk.reward(r.from, l.best.Cost)}
	if !r.sideways {
		result.TooSmall, result.TooLarge = exhausted, !exhausted && r.solutions == 0
	}
	l.chooser.Learn(result)
}
