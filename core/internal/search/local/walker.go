package local

import (
	"math"
	"math/rand/v2"

	"example.com/portfolio/core/internal/search/local/network"
	"example.com/portfolio/internal/model"
)

// walker lowers the weighted violation of an assignment by jumps of single variables,
// and raises the weight of a constraint that no jump helps (Luteberget and Sartor,
// "Feasibility Jump", 2023). Before that it may try a compound move: a jump that does
// harm, and then jumps that mend what it broke (Davies, Didier and Perron,
// "ViolationLS", 2024).
type walker struct {
	*network.State
	rng       *rand.Rand
	objective model.Var
	sign      int64 // turns the objective into a cost; 0 if there is none
	temper

	target     int64   // the greatest cost that is wanted
	costWeight float64 // in typical steps of the cost
	costStep   float64 // a moving average of those
	cost       int64   // at the last commit

	found   []int64 // the best solution that is yet to be collected
	has     bool    // there is one
	unsaved bool    // it is the committed assignment, and not yet copied
	moves   int64
	idle    int64 // steps since the last solution, or the fewest violations
	fewest  int

	units []float64 // by node: the weight that makes its violations comparable
	bump  float64   // grows, which makes old weights fade

	move, best []network.Change
}

// temper is how one walk differs from another.
type temper struct {
	depth    int     // the most jumps that mend a harmful one
	heat     float64 // the greatest rise of the cost that is tolerated, in typical steps
	bold     bool    // the cost is pursued even while constraints are violated
	patience int64   // in idle steps
}

const (
	samples = 5      // the jumps of which the best is taken
	fading  = 1.0002 // the growth of the bump, each time that it is used
	// Unless a walk is bold, the cost's weight rises only while all constraints hold, and
	// falls while one resists, so it keeps near the edge of what is feasible.
	costBump, relief = 0.1, 0.98
)

func newWalker(n *network.Network, m *model.Model, rng *rand.Rand) *walker {
	w := &walker{State: network.NewState(n, rng), rng: rng, objective: m.Objective, target: math.MaxInt64, costStep: 1}
	w.sign = map[model.Goal]int64{model.Minimize: 1, model.Maximize: -1}[m.Goal]
	for i := range n.NumNodes() {
		w.units = append(w.units, 1/n.Scale(network.NodeID(i)))
	}
	return w
}

// restart forgets the weights, and begins at the given values.
func (w *walker) restart(values func(model.Var) int64, t temper) {
	copy(w.Weights, w.units)
	w.bump, w.idle, w.fewest = 1, 0, math.MaxInt
	w.temper, w.costWeight, w.has, w.unsaved = t, 0, false, false
	w.Reset(values)
	w.commit()
}

func (w *walker) currentCost() int64 {
	if w.sign == 0 {
		return 0
	}
	return w.sign * w.Values()[w.objective]
}

// harm returns what the tentative changes add to the weighted violation and cost.
func (w *walker) harm() float64 {
	return w.Penalty() + float64(w.costWeight*float64(w.currentCost()-w.cost)/w.costStep)
}

// theCost stands for the demand for a lower cost, where a node is expected.
const theCost network.NodeID = -1

// step attends to one violated constraint, or to the cost.
func (w *walker) step() {
	w.Ticks += 4
	w.idle++
	id := theCost
	if violated := w.Violated(); len(violated) > 0 && (!w.bold || w.cost <= w.target || w.rng.IntN(len(violated)+1) > 0) {
		id = violated[w.rng.IntN(len(violated))]
	}
	if w.jump(id) {
		harm, tolerance := w.harm(), w.tolerance()
		if harm < 0 || harm > 0 && (harm < tolerance || w.mend(tolerance)) {
			w.commit()
			return
		}
		if harm == 0 {
			w.commit()
		}
		w.Undo(network.Mark{})
	}
	if id == theCost {
		w.costWeight += float64(w.bump * costBump)
	} else {
		w.Weights[id] += float64(w.bump * w.units[id])
		if !w.bold {
			w.costWeight *= relief
		}
	}
	if w.bump *= fading; w.bump > 2 {
		w.fade()
	}
}

// fade halves what the weights have gained.
func (w *walker) fade() {
	for i, unit := range w.units {
		w.Weights[i] = (w.Weights[i] + unit) / 2
	}
	w.costWeight, w.bump = w.costWeight/2, 1
	w.Ticks += len(w.units) >> 3
}

// tolerance draws the harm that a move may do. No weight leads out of an optimum that
// violates nothing, so the walk is annealed too: it cools as its patience runs out.
func (w *walker) tolerance() float64 {
	chance := w.rng.Float64()
	return float64(w.costWeight * w.warmth() * chance * chance)
}

func (w *walker) warmth() float64 {
	return float64(w.heat * max(1-float64(5*w.idle)/float64(4*w.patience), 0))
}

func (w *walker) isStuck() bool { return w.idle > w.patience }

// mend adds jumps to a harmful one, and reports whether together they do good.
func (w *walker) mend(tolerance float64) bool {
	for range w.depth {
		id, broken := w.Broken()
		if !broken && w.sign != 0 {
			id = theCost
		} else if !broken {
			return false
		}
		if !w.jump(id) {
			return false
		}
		if w.harm() < tolerance {
			return true
		}
	}
	return false
}

// jump applies the best of a few moves that are aimed at a node, if it finds any.
func (w *walker) jump(id network.NodeID) bool {
	mark, least, before := w.Mark(), math.Inf(1), w.currentCost()
	for range samples {
		if w.move = w.propose(w.move[:0], id); len(w.move) == 0 {
			continue
		}
		w.Apply(w.move)
		if change := w.currentCost() - before; change != 0 {
			w.costStep += float64((math.Abs(float64(change)) - w.costStep) / 256)
		}
		harm := w.harm()
		if harm < 0 {
			return true
		}
		if harm < least {
			least, w.best = harm, append(w.best[:0], w.move...)
		}
		w.Undo(mark)
	}
	if math.IsInf(least, 1) {
		return false
	}
	w.Apply(w.best)
	return true
}

func (w *walker) propose(dst []network.Change, id network.NodeID) []network.Change {
	if id != theCost {
		return w.Mend(dst, id)
	}
	if w.sign == 0 {
		return dst
	}
	gain := 1 + w.rng.Int64N(int64(min(2*w.costStep, 1<<40))+1)>>w.rng.IntN(4)
	return w.Pursue(dst, w.objective, w.sign*(w.currentCost()-gain))
}

// commit keeps the tentative changes. Of a run of ever better solutions, only the last is copied.
func (w *walker) commit() {
	cost := w.currentCost()
	wanted := cost <= w.target && w.IsFeasible()
	if w.unsaved && !wanted {
		w.found = w.Committed(w.found)
	}
	w.Commit()
	w.moves++
	if w.cost, w.unsaved = cost, wanted; wanted {
		w.has, w.target, w.heat, w.idle = true, cost-1, w.warmth(), 0
	}
	if n := len(w.Violated()); n < w.fewest {
		w.fewest, w.idle = n, 0
	}
}

// collect returns the best solution since the last call. There is one.
func (w *walker) collect() []int64 {
	if w.unsaved {
		w.found = w.Committed(w.found)
	}
	w.has, w.unsaved = false, false
	return w.found
}
