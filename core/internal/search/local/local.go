// Package local searches among complete assignments, which may violate constraints.
package local

import (
	"math"

	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/load"
	"example.com/portfolio/core/internal/search"
	"example.com/portfolio/core/internal/search/descent"
	"example.com/portfolio/core/internal/search/local/network"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/model"
)

// local takes turns between a walk and the engine, which prefers the walk's values.
// That confirms a solution, and it repairs an assignment that is nearly one. The
// engine's turns grow while the walk finds nothing, so the search is complete.
type local struct {
	search.Method // of the engine's turns
	search.Setting
	network func() *network.Network
	walker  *walker

	walking  bool
	ends     int64 // in ticks: the engine's turn
	started  int64 // in ticks: the walk's
	credit   int64 // the ticks that the engine has earned
	episodes int64 // in a row that found nothing
	// confirming says that the engine has a solution of the walk's, which then goes on.
	confirming bool
	handover   int64 // in ticks: when the engine last got one
	toll       int64 // the ticks that it took
}

const (
	slice    = 1 << 14 // the ticks for which the walk runs before the loop looks up
	dearStep = 1 << 11 // the ticks that try its patience as one more step would
)

// New returns the method. network is called before the first walk.
func New(s search.Setting, network func() *network.Network) search.Method {
	return &local{Method: descent.New(s), Setting: s, network: network}
}

// NewNetwork returns the network of a program, over the bounds that its root has.
func NewNetwork(p *load.Program) *network.Network {
	const far = 1 << 60
	return network.New(p.Model, func(x model.Var) model.Set {
		declared := p.Model.Domain(x)
		lo, hi := p.Builder.RootRange(x)
		if lo <= declared.Min() && declared.Max() <= hi && -far < lo && hi < far {
			return declared
		}
		if narrowed := declared.Intersect(model.Range(max(lo, -far), min(hi, far))); len(narrowed) > 0 {
			return narrowed
		}
		return model.Range(declared.Min(), declared.Min())
	})
}

func (l *local) Step() bool {
	switch ticks := l.Store.Counters.Ticks; {
	case l.walking && l.walker.has && (l.walker.sign == 0 || l.walker.isStuck() || ticks >= l.handover+4*l.toll):
		l.confirming, l.handover = true, ticks
		l.consult(l.walker.collect(), l.engineTurn())
	case l.walking && l.walker.isStuck():
		l.giveUp()
	case l.walking:
		l.walk()
	case ticks >= l.ends:
		l.resume()
	default:
		return l.Method.Step()
	}
	return true
}

// giveUp ends a fruitless walk. It earns the engine a share of its ticks, which are
// saved up until they make a turn.
func (l *local) giveUp() {
	l.episodes++
	if l.credit += (l.Store.Counters.Ticks - l.started) / 32 * min(l.episodes, 32); l.credit < l.engineTurn() {
		l.resume()
		return
	}
	l.consult(l.walker.Values(), l.credit)
	l.credit = 0
}

// engineTurn returns the ticks that should do for a few descents to a solution.
func (l *local) engineTurn() int64 {
	const least, perVariable = 1 << 16, 256
	return least + perVariable*int64(l.Program.End)
}

func (l *local) walk() {
	w := l.walker
	for w.Ticks < slice && !l.walker.isStuck() && (!w.has || w.sign != 0) {
		before := w.Ticks
		w.step()
		w.idle += int64((w.Ticks - before) / dearStep)
	}
	l.Store.Spend(2 * w.Ticks) // the walk hops about in memory, so its steps take twice the engine's time
	l.Store.Counters.LocalMoves += w.moves
	w.Ticks, w.moves = 0, 0
}

// consult gives the engine a turn, in which it keeps as many of the values as it can.
func (l *local) consult(values []int64, ticks int64) {
	atoms, _ := l.Program.Atoms(values)
	if !l.confirming {
		// The first atoms are surest to be kept.
		first := l.Random.IntN(len(atoms) + 1)
		atoms = append(append(make([]engine.Atom, 0, len(atoms)), atoms[first:]...), atoms[:first]...)
	}
	l.Store.Spend(len(values))
	l.Prefer(atoms, repairConflicts)
	l.walking, l.ends = false, l.Store.Counters.Ticks+ticks
}

// repairConflicts are those after which the engine gives up the walk's values.
const repairConflicts = 200

// resume goes on with a walk that has found a solution, or else starts another.
func (l *local) resume() {
	l.Prefer(nil, 0)
	l.Assume()
	if l.walker == nil {
		l.Store.Spend(16 * l.Program.Model.NumConstraints())
		l.walker = newWalker(l.network(), l.Program.Model, l.Random)
	}
	w, best := l.walker, l.Incumbent()
	overtaken := best != nil && best.Cost <= w.target
	if overtaken {
		w.target = best.Cost - 1
	}
	if l.confirming {
		l.toll, l.episodes = l.Store.Counters.Ticks-l.handover, 0
	}
	if !l.confirming || overtaken {
		l.restart(best)
	}
	l.walking, l.confirming, l.started = true, false, l.Store.Counters.Ticks
}

// restart begins a walk at the incumbent or, without one, at zero or at random.
func (l *local) restart(best *exchange.Solution) {
	const fewest, most = 20, 2000 // the variables that count
	w := l.walker
	size := int64(max(fewest, min(len(w.Decisions()), most)))
	t := temper{depth: l.Options.LocalDepth, patience: int64(l.Options.LocalPatience) * size * (4 + l.episodes) / 4}
	t.patience = t.patience>>l.Random.IntN(6) + 1
	if t.bold = l.Random.IntN(3) > 0; !t.bold && l.episodes > 0 {
		t.heat = 1 / float64(int(1)<<l.Random.IntN(8))
	}
	switch {
	case best != nil:
		w.restart(func(x model.Var) int64 { return best.Values[x] }, t)
	case l.episodes%2 == 0:
		w.target = math.MaxInt64
		w.restart(func(model.Var) int64 { return 0 }, t)
	default:
		w.target = math.MaxInt64
		w.restart(func(x model.Var) int64 {
			d := w.Domain(x)
			return d.Min() + l.Random.Int64N(d.Max()-d.Min()+1)
		}, t)
	}
}

// Improved ends a confirmation, or a walk that a peer has overtaken.
func (l *local) Improved(previous *exchange.Solution, own bool) {
	switch {
	case l.walker == nil:
	case l.walking && l.Incumbent().Cost > l.walker.target:
	case l.walking || l.confirming:
		l.walking, l.ends = false, 0
	default:
		l.Prefer(nil, 0)
		l.Method.Improved(previous, own)
	}
}
