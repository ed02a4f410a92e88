package search

import (
	"math"
	"math/bits"

	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/options"
)

// restarts decides when to go back to the root, and who branches next.
type restarts struct {
	free         bool // restarts are ours to choose, not the annotation's
	followsModel bool // in this run
	guided       bool // free branching prefers the best solution's values
	stable       bool
	decay        float64 // of activities, per conflict

	conflicts int64 // in this run
	limit     int64 // the conflicts after which this run ends at the latest
	runs      int64 // of the Luby or the annotation's schedule
	// rootDue is the conflict from which a restart goes all the way: much is done only at the root.
	rootDue int64

	fastLBD, slowLBD float64
	modeEnds         int64 // in conflicts; then the longest trail is forgotten too
	modes            int64

	tail tail

	// The ticks that each kind of branching has had, to give each its share.
	runStarted, modelTicks, freeTicks int64
}

// tail is the free search of the variables that the model's annotation leaves open.
// It restarts from the annotation's last decision, which keeps the model's order.
type tail struct {
	level     engine.Level // of that decision
	conflicts int64        // since then, or since the last restart
	runs      int64
}

const (
	never           = math.MaxInt64
	modelRun        = 200  // conflicts in one turn of the model's search
	quickRun        = 10   // conflicts
	firstMode       = 2000 // conflicts before the first switch between focused and stable
	shortestFocused = 20   // conflicts
	focusMargin     = 1.1  // of the recent LBD over the usual one
)

func (r *restarts) init(s *solver) {
	hasSearch := len(s.program.Phases) > 0
	r.free = s.opts.Branching != options.ModelBranching ||
		!hasSearch && s.program.Model.Search.Restart.Kind == model.RestartNone
	r.followsModel = hasSearch && s.opts.Branching != options.ActivityBranching
	r.guided, r.decay = s.opts.Guided, float64(s.opts.Decay)/1000
	r.stable, r.modeEnds = s.opts.Restarts == options.StableRestarts, firstMode
	s.planRun()
}

func (r *restarts) noteConflict(lbd int) {
	r.conflicts++
	r.tail.conflicts++
	if r.slowLBD == 0 {
		r.fastLBD, r.slowLBD = float64(lbd), float64(lbd)
	}
	r.fastLBD += float64((float64(lbd) - r.fastLBD) / 32)
	r.slowLBD += float64((float64(lbd) - r.slowLBD) / 2048)
}

// noteSolution lets a run that found a solution go on as if it had just begun.
func (r *restarts) noteSolution(own bool) {
	if own && r.free {
		r.conflicts = 0
	}
}

func (s *solver) restartTailIfDue() bool {
	t := &s.restarts.tail
	if t.conflicts < int64(s.opts.LubyUnit)*luby(t.runs+1) || s.store.Level() <= t.level {
		return false
	}
	t.conflicts = 0
	t.runs++
	s.Backtrack(t.level)
	return true
}

func (s *solver) restartIfDue() bool {
	r := &s.restarts
	if !r.free && r.followsModel && s.free.decided && s.restartTailIfDue() {
		return true
	}
	focused := r.free && !r.followsModel && !r.stable
	if r.conflicts < r.limit && (!focused || r.conflicts < shortestFocused || r.fastLBD <= focusMargin*r.slowLBD) {
		return false
	}
	// A search that forgets its clauses ends only within one run, so its runs must grow,
	// and geometrically, or those before the last would take the square of its length.
	if !s.opts.KeepClauses && r.conflicts < s.store.Counters.Failures/8 {
		return false
	}
	s.store.Counters.Restarts++
	followedModel, wasGuided := r.followsModel, r.guided
	if r.free {
		s.chooseBranching()
	}
	level, conflicts := engine.Level(0), s.store.Counters.Failures
	if r.free && !followedModel && !r.followsModel && r.guided == wasGuided && conflicts < r.rootDue {
		level = s.free.reusableLevel()
	}
	if s.Backtrack(level); level == 0 {
		r.rootDue = conflicts + int64(s.opts.ReuseTrail)
	}
	s.planRun()
	return true
}

// chooseBranching picks who decides in the next run.
func (s *solver) chooseBranching() {
	r, counters := &s.restarts, &s.store.Counters
	if spent := counters.Ticks - r.runStarted; r.followsModel {
		r.modelTicks += spent
	} else {
		r.freeTicks += spent
	}
	r.runStarted = counters.Ticks
	hasSearch := len(s.program.Phases) > 0
	switch {
	case s.opts.Restarts == options.QuickRestarts:
		r.followsModel, r.guided = hasSearch && s.rng.IntN(8) == 0, s.opts.Guided && s.rng.IntN(4) > 0
	case s.opts.Branching == options.AlternateBranching:
		r.followsModel = hasSearch && 100*r.modelTicks < int64(s.opts.ModelShare)*(r.modelTicks+r.freeTicks)
	}
	if counters.Failures >= r.modeEnds {
		r.modes++
		r.modeEnds, s.free.depth = counters.Failures+firstMode*(r.modes/2+1), 0
		r.stable = r.stable != (s.opts.Restarts == options.MixedRestarts)
	}
}

func (s *solver) planRun() {
	r := &s.restarts
	r.conflicts = 0
	switch {
	case !r.free:
		r.runs++
		r.limit = annotatedLimit(s.program.Model.Search.Restart, r.runs)
	case s.opts.Restarts == options.QuickRestarts:
		r.limit = quickRun
	case r.followsModel:
		r.limit = modelRun
	case r.stable:
		r.runs++
		r.limit = int64(s.opts.LubyUnit) * luby(r.runs)
	default:
		r.limit = firstMode
	}
}

// annotatedLimit returns the conflicts allowed in the n-th run, counted from 1.
func annotatedLimit(schedule model.Restart, n int64) int64 {
	factor := 1.0
	switch schedule.Kind {
	case model.RestartNone:
		return never
	case model.RestartLinear:
		factor = float64(n)
	case model.RestartLuby:
		factor = float64(luby(n))
	case model.RestartGeometric:
		factor = power(schedule.Base, n-1)
	}
	if limit := factor * float64(schedule.Scale); limit < never/2 {
		return max(int64(max(limit, 0)), 1)
	}
	return never
}

// power stands in for math.Pow, whose rounding depends on the machine.
func power(base float64, exponent int64) float64 {
	product := 1.0
	for ; exponent > 0; exponent, base = exponent/2, base*base {
		if exponent%2 == 1 {
			product *= base
		}
	}
	return product
}

// luby returns the n-th term, from 1, of 1 1 2 1 1 2 4 1 1 2 …
func luby(n int64) int64 {
	for n&(n+1) != 0 {
		n -= 1<<(bits.Len64(uint64(n))-1) - 1
	}
	return (n + 1) / 2
}
