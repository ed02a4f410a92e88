package network

import (
	"math/rand/v2"
	"sort"

	"example.com/portfolio/internal/model"
)

// State is an assignment, with the violation of each node. Changes are tentative until
// they are committed.
type State struct {
	*Network
	// Weights has the penalty for a unit of each node's violation. They may change
	// only while nothing is tentative.
	Weights []float64
	// Ticks counts the work done.
	Ticks int

	rng       *rand.Rand
	values    []int64
	standings []standing
	violated  []NodeID // as of the last commit

	queue      [][]NodeID // by depth
	queued     int
	shallowest int32

	changes  []Change // the values to go back to
	shifts   []past   // the sums
	breaches []past   // the violations
	penalty  float64  // gained since the last commit
	pinned   []bool   // by variable: a tentative move has changed it

	scratch scratch
}

type standing struct {
	sum, violation int64
	outputCoef     int64
	place          int32 // in violated, from 1
	queued         bool
}

// Change gives a variable a value.
type Change struct {
	Var   model.Var
	Value int64
}

type past struct {
	node  NodeID
	value int64
}

// Mark is a point to which tentative changes can be undone.
type Mark struct {
	changes, shifts, breaches int
	penalty                   float64
}

// NewState returns a state that is yet to be Reset.
func NewState(n *Network, rng *rand.Rand) *State {
	return &State{
		Network: n, rng: rng, Weights: make([]float64, len(n.nodes)),
		values: make([]int64, len(n.variables)), pinned: make([]bool, len(n.variables)),
		standings: make([]standing, len(n.nodes)), queue: make([][]NodeID, n.depth+1),
	}
}

// Reset gives each decision the value nearest to the wanted one, and computes the rest.
func (s *State) Reset(wanted func(model.Var) int64) {
	for x := range s.values {
		s.values[x] = nearest(s.variables[x].domain, wanted(model.Var(x)))
	}
	s.violated = s.violated[:0]
	for i := range s.nodes {
		nd, st := &s.nodes[i], standing{}
		for j, t := range nd.terms {
			switch {
			case j < int(nd.indicators):
				st.sum += t.coef * truth(s.values[t.x] == nd.sought)
			case t.x == nd.output:
				st.outputCoef = t.coef
			default:
				st.sum += t.coef * s.values[t.x]
			}
		}
		s.standings[i] = st
		s.wake(NodeID(i))
		s.Ticks += 1 + len(nd.terms)
	}
	s.propagate()
	s.Commit()
}

// Values returns the value of each variable, until the next change.
func (s *State) Values() []int64 { return s.values }

// Committed copies the values as of the last commit.
func (s *State) Committed(dst []int64) []int64 {
	dst = append(dst[:0], s.values...)
	for i := len(s.changes) - 1; i >= 0; i-- {
		dst[s.changes[i].Var] = s.changes[i].Value
	}
	s.Ticks += len(dst) >> 4
	return dst
}

// Violated returns the nodes that were violated at the last commit.
func (s *State) Violated() []NodeID { return s.violated }

// Penalty returns what the tentative changes add to the weighted violation.
func (s *State) Penalty() float64 { return s.penalty }

// Broken returns a random node that the tentative changes have left worse, if there is one.
func (s *State) Broken() (found NodeID, ok bool) {
	count := 0
	for _, b := range s.breaches {
		if s.standings[b.node].violation > b.value {
			if count++; s.rng.IntN(count) == 0 {
				found = b.node
			}
		}
	}
	s.Ticks += len(s.breaches)
	return found, count > 0
}

// Apply changes decisions, tentatively, and all that follows from them.
func (s *State) Apply(move []Change) {
	for _, c := range move {
		if c.Value != s.values[c.Var] {
			s.pinned[c.Var] = true
			s.set(c.Var, c.Value)
		}
	}
	s.propagate()
}

func (s *State) isPinned(x model.Var) bool { return s.pinned[x] }

func (s *State) set(x model.Var, value int64) {
	v, old := &s.variables[x], s.values[x]
	s.changes, s.values[x] = append(s.changes, Change{x, old}), value
	s.Ticks += 1 + len(v.watches)>>1
	for _, w := range v.watches {
		s.add(w, value-old)
	}
	if len(v.byValue) > 0 {
		s.addAt(v.byValue, old, -1)
		s.addAt(v.byValue, value, 1)
	}
}

// add wakes a node, one of whose terms has changed by so much.
func (s *State) add(w watch, change int64) {
	if st := &s.standings[w.node]; w.coef != 0 {
		s.shifts = append(s.shifts, past{w.node, st.sum})
		st.sum += w.coef * change
	}
	s.wake(w.node)
}

func (s *State) addAt(watches []valueWatch, value, change int64) {
	s.Ticks += 2
	for i := sort.Search(len(watches), func(i int) bool { return watches[i].value >= value }); i < len(watches) && watches[i].value == value; i++ {
		s.add(watches[i].watch, change)
	}
}

func (s *State) wake(id NodeID) {
	if st := &s.standings[id]; !st.queued {
		depth := s.nodes[id].depth
		st.queued, s.queue[depth] = true, append(s.queue[depth], id)
		s.queued, s.shallowest = s.queued+1, min(s.shallowest, depth)
	}
}

// propagate evaluates each woken node once, after all that it depends on.
func (s *State) propagate() {
	for depth := s.shallowest; s.queued > 0; depth++ {
		for _, id := range s.queue[depth] {
			s.evaluate(id)
		}
		s.Ticks += 1 + len(s.queue[depth])
		s.queued, s.queue[depth] = s.queued-len(s.queue[depth]), s.queue[depth][:0]
	}
	s.shallowest = s.depth
}

func (s *State) evaluate(id NodeID) {
	nd, st := &s.nodes[id], &s.standings[id]
	st.queued = false
	var output, violation int64
	if nd.rule == nil {
		output, violation = s.evaluateLinear(id, nd)
	} else {
		output, violation = s.evaluateRule(nd)
	}
	if violation != st.violation {
		s.breaches = append(s.breaches, past{id, st.violation})
		s.penalty += float64(s.Weights[id] * float64(violation-st.violation))
		st.violation = violation
	}
	if nd.output != noVar && output != s.values[nd.output] {
		s.set(nd.output, output)
	}
}

// Mark returns the present point. The zero Mark is the last commit.
func (s *State) Mark() Mark { return Mark{len(s.changes), len(s.shifts), len(s.breaches), s.penalty} }

// Undo goes back to a mark.
func (s *State) Undo(m Mark) {
	for i := len(s.changes) - 1; i >= m.changes; i-- {
		c := s.changes[i]
		s.values[c.Var], s.pinned[c.Var] = c.Value, false
	}
	for i := len(s.shifts) - 1; i >= m.shifts; i-- {
		s.standings[s.shifts[i].node].sum = s.shifts[i].value
	}
	for i := len(s.breaches) - 1; i >= m.breaches; i-- {
		s.standings[s.breaches[i].node].violation = s.breaches[i].value
	}
	s.changes, s.shifts, s.breaches, s.penalty = s.changes[:m.changes], s.shifts[:m.shifts], s.breaches[:m.breaches], m.penalty
}

// Commit makes the tentative changes last.
func (s *State) Commit() {
	for _, c := range s.changes {
		s.pinned[c.Var] = false
	}
	for _, b := range s.breaches {
		switch st := &s.standings[b.node]; {
		case st.violation > 0 && st.place == 0:
			s.violated = append(s.violated, b.node)
			st.place = int32(len(s.violated))
		case st.violation == 0 && st.place > 0:
			last := s.violated[len(s.violated)-1]
			s.violated[st.place-1], s.standings[last].place = last, st.place
			s.violated, st.place = s.violated[:len(s.violated)-1], 0
		}
	}
	s.changes, s.shifts, s.breaches, s.penalty = s.changes[:0], s.shifts[:0], s.breaches[:0], 0
}

// IsFeasible reports whether no node is violated, the tentative changes included.
func (s *State) IsFeasible() bool {
	for _, id := range s.violated {
		if s.standings[id].violation > 0 {
			return false
		}
	}
	for _, b := range s.breaches {
		if s.standings[b.node].violation > 0 {
			return false
		}
	}
	return true
}
