// Package lns optimises by large-neighbourhood search.
package lns

import (
	"cmp"
	"math"

	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/search"
	"example.com/portfolio/core/internal/search/lns/neighbourhood"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/options"
)

// lns is large-neighbourhood search. Each round keeps a part of the current
// solution, as the decisions of one level, and then assumes a bound on the cost.
//
// When that stops paying it walks on to solutions that are no better, so its store
// must admit them all: the incumbent does not bound the root, and only rows are
// imported, for better solutions alone. That is also why the kept part can never fail by itself.
type lns struct {
	search.Passive
	search.Setting
	structure func() *neighbourhood.Structure
	chooser   *neighbourhood.Chooser
	walk      walk
	ownBest   *exchange.Solution // since the walk last started from the pool
	round     round
	rounding  rounding
}

// round is the search of one neighbourhood.
type round struct {
	neighbourhood.Neighbourhood
	open       bool
	rounds     bool         // it searches the roundings of the relaxation, and keeps nothing
	floor      engine.Level // the level of the kept part, or 0 if it holds anyway
	mustDiffer bool         // a change to the solution is yet to be assumed
	sideways   bool         // the round began with a bound that the current solution meets
	from       int64        // the cost at its start
	solutions  int
	stride     int64 // the gain that is assumed
	started    int64 // in ticks
	ends       int64 // in conflicts
}

// New returns the method. structure is called once there is a solution.
func New(s search.Setting, structure func() *neighbourhood.Structure) search.Method {
	s.Roam()
	return &lns{Setting: s, structure: structure}
}

func (l *lns) Improved(_ *exchange.Solution, own bool) {
	if l.chooser == nil {
		l.Backtrack(0)
	}
	if own && l.round.open {
		l.ownBest = l.Incumbent()
		l.moveTo(l.Incumbent().Inner, l.Incumbent().Cost)
	}
}

// Takes keeps the solution in the store, unless it is better than the incumbent.
func (l *lns) Takes() bool {
	if l.Incumbent() == nil || l.Program.Cost.Min(l.Store) < l.Incumbent().Cost {
		return false
	}
	l.Store.Spend(int(l.Program.End >> 2))
	solution, cost := search.Values(l.Program, l.Store), l.Program.Cost.Min(l.Store)
	if l.Options.Follows == options.PoolGuide && cost < l.ownBest.Cost {
		l.ownBest = &exchange.Solution{Values: l.Program.Solution(l.Store), Inner: solution, Cost: cost}
		l.Store.Spend(2 * len(l.ownBest.Values))
		l.Link.Submit(l.ownBest)
	}
	l.moveTo(solution, cost)
	return true
}

// moveTo makes a solution the current one, and asks the same neighbourhood for more.
func (l *lns) moveTo(solution []int64, cost int64) {
	r := &l.round
	if r.solutions++; r.solutions > 2 {
		r.stride = arith.SatMul(l.walk.cost-cost, 2)
	}
	l.walk.solution, l.walk.cost = solution, cost
	l.Follow(solution)
	l.grantConflicts()
	l.demandGain()
}

func (l *lns) grantConflicts() {
	l.round.ends = l.Store.Counters.Failures + max(l.budget()*l.round.Effort/100, 1)
}

func (l *lns) demandGain() {
	r, cost := &l.round, l.Program.Cost
	l.Backtrack(min(r.floor, l.Store.Level()))
	r.stride = max(min(r.stride, (l.walk.cost-cost.Min(l.Store))/2), 1)
	l.ReplaceAssumption(0, cost.AtMost(l.walk.cost-r.stride))
}

// budget returns the conflicts that a neighbourhood gets. They grow without limit
// while nothing is found, so the search is complete in the end.
func (l *lns) budget() int64 {
	const roundsToDouble = 2000
	return int64(l.Options.LNSConflicts) * (roundsToDouble + l.walk.stale) / roundsToDouble
}

func (l *lns) Step() bool {
	r := &l.round
	switch {
	case l.Incumbent() == nil:
		return false
	case !r.open:
		l.begin()
	case l.Store.Counters.Failures >= r.ends:
		l.finish(false)
	case l.Store.Level() == 0 && l.keep():
	case l.DecideAssumption():
	case r.mustDiffer:
		l.demandChange()
	default:
		return false
	}
	return true
}

// begin is called at the root.
func (l *lns) begin() {
	store, cost := l.Store, l.Program.Cost
	if max(cost.Min(store), l.Link.ProvenBound()) >= l.Incumbent().Cost {
		l.End(exchange.Exhausted)
		return
	}
	if l.chooser == nil {
		store.Spend(8 * l.Program.Model.NumConstraints())
		l.chooser = neighbourhood.NewChooser(l.structure(), store, l.Random, l.Incumbent().Inner, l.advisers())
		if l.Options.LNSVaries {
			l.chooser.VaryEffort()
		}
	}
	store.Counters.Neighbourhoods++
	bound := l.walk.nextBound(l.anchor(), l.Options.LNSPatience, l.Random)
	if l.rounding.isDue(l.Setting) {
		l.beginRounding()
		return
	}
	sideways := bound >= l.walk.cost
	l.round = round{
		open: true, sideways: sideways, mustDiffer: sideways, from: l.walk.cost,
		started: store.Counters.Ticks,
	}
	l.round.Neighbourhood = l.chooser.Around(l.walk.solution)
	l.grantConflicts()
	l.Follow(l.walk.solution)
	l.BranchAsModel(l.round.FollowsModel)
	l.Assume(cost.AtMost(bound))
}

func (l *lns) beginRounding() {
	l.round = round{open: true, rounds: true, from: l.walk.cost, started: l.Store.Counters.Ticks}
	l.round.Effort = roundingEffort
	l.grantConflicts()
	l.BranchAsModel(false)
	l.Prefer(l.rounding.box(l.Setting), math.MaxInt32)
	l.Assume(l.Program.Cost.AtMost(l.walk.cost - 1))
}

func (l *lns) advisers() (a neighbourhood.Advisers) {
	if relaxation := l.Relaxation(); relaxation != nil && l.Options.LNSRelaxation {
		a.Relaxed = relaxation.RootValue
	}
	if l.Options.Follows == options.PoolGuide {
		a.Rival = func() neighbourhood.Solution {
			if rival := l.Pooled(); rival != nil {
				return rival.Inner
			}
			return nil
		}
	}
	return a
}

// anchor returns the solution that the walk stays near. Under the pool's guidance that
// is the walk's own best until it stalls, whatever the peers find meanwhile.
func (l *lns) anchor() *exchange.Solution {
	const stalled = 300 // rounds
	if l.Options.Follows != options.PoolGuide {
		return l.Incumbent()
	}
	if l.ownBest == nil || l.ownBest == l.walk.record && l.walk.stale%stalled == 0 {
		l.ownBest = cmp.Or(l.Pooled(), l.Incumbent())
	}
	return l.ownBest
}

// keep decides the kept part, and reports whether that opened a level.
func (l *lns) keep() bool {
	l.DecideTogether(l.round.Keep)
	l.round.floor = l.Store.Level()
	return l.round.floor > 0
}

// demandChange assumes that some freed variable leaves its current value.
func (l *lns) demandChange() {
	store, freed := l.Store, l.round.Freed
	l.round.mustDiffer = false
	first := l.Random.IntN(max(len(freed), 1))
	for i := range freed {
		x := freed[(first+i)%len(freed)]
		if store.Fixed(x) {
			continue
		}
		if l.Random.IntN(2) == 0 {
			x = x.Neg()
		}
		if search.ValueIn(l.walk.solution, x) >= store.Max(x) {
			x = x.Neg()
		}
		least := search.ValueIn(l.walk.solution, x) + 1
		if l.Random.IntN(2) == 0 {
			least += l.Random.Int64N(store.Max(x) - least + 1)
		}
		l.AddAssumption(engine.AtLeast(x, least))
		return
	}
}

func (l *lns) Refuted(int) {
	if r := &l.round; r.stride > 1 {
		r.stride /= 4
		l.demandGain()
		return
	}
	l.finish(true)
}

// bestCost returns the cost that a round must reach to count as progress.
func (l *lns) bestCost() int64 {
	if l.Options.Follows == options.PoolGuide {
		return l.ownBest.Cost
	}
	return l.Incumbent().Cost
}

func (l *lns) finish(exhausted bool) {
	r := &l.round
	r.open = false
	l.Assume()
	if r.rounds {
		l.Prefer(nil, 0)
		l.rounding.note(r.solutions > 0, r.started, l.Store.Counters.Ticks)
		return
	}
	result := neighbourhood.Result{Ticks: l.Store.Counters.Ticks - r.started, Reward: l.walk.reward(r.from, l.bestCost())}
	if !r.sideways {
		result.TooSmall, result.TooLarge = exhausted, !exhausted && r.solutions == 0
	}
	l.chooser.Learn(result)
}
