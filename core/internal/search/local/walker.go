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
	depth     int   // the most jumps that mend a harmful one

	target     int64   // the greatest cost that is wanted
	costWeight float64 // in typical steps of the cost
	costStep   float64 // a moving average of those
	cost       int64   // at the last commit

	found   []int64 // the best solution that is yet to be collected
	has     bool    // there is one
	unsaved bool    // it is the committed assignment, and not yet copied
	moves   int64

	move, best []network.Change
}

// samples is the number of jumps of which the best is taken.
const samples = 6

func newWalker(n *network.Network, m *model.Model, rng *rand.Rand) *walker {
	w := &walker{State: network.NewState(n, rng), rng: rng, objective: m.Objective, target: math.MaxInt64, costStep: 1}
	w.sign = map[model.Goal]int64{model.Minimize: 1, model.Maximize: -1}[m.Goal]
	return w
}

// restart forgets the weights, and begins at the given values.
func (w *walker) restart(values func(model.Var) int64, depth int) {
	for i := range w.Weights {
		w.Weights[i] = 1 / w.Scale(network.NodeID(i))
	}
	w.depth, w.costWeight, w.has, w.unsaved = depth, 0, false, false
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
	violated, id := w.Violated(), theCost
	choices := len(violated)
	if w.cost > w.target || choices == 0 {
		choices++
	}
	if i := w.rng.IntN(choices); i < len(violated) {
		id = violated[i]
	}
	if w.jump(id) {
		harm := w.harm()
		if harm < 0 || harm > 0 && w.mend() {
			w.commit()
			return
		}
		if harm == 0 {
			w.commit()
		}
		w.Undo(network.Mark{})
	}
	if id == theCost {
		w.costWeight += costBump
	} else {
		w.Weights[id] += 1 / w.Scale(id)
	}
}

// costBump is what the cost's weight gains where a constraint's would gain 1.
const costBump = 0.1

// mend adds jumps to a harmful one, and reports whether together they do good.
func (w *walker) mend() bool {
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
		if w.harm() < 0 {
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
		w.has, w.target = true, cost-1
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
