package network

import (
	"cmp"
	"math/bits"
	"slices"

	"example.com/portfolio/internal/model"
)

// scratch is room for the rules' work.
type scratch struct {
	numbers []int64
	steps   []step
}

func (s *State) zeros(n int) []int64 {
	s.scratch.numbers = slices.Grow(s.scratch.numbers[:0], n)[:n]
	clear(s.scratch.numbers)
	return s.scratch.numbers
}

// newGlobal returns a rule that tells how badly a global constraint is violated.
func (n *Network) newGlobal(c model.Constraint) rule {
	switch c.Predicate.Definition().Name {
	case "portfolio_all_different":
		return allDifferent{xs: c.Vars(0)}
	case "portfolio_all_different_except":
		return allDifferent{c.Vars(0), c.Set(1)}
	case "portfolio_inverse":
		return mirrored{c.Vars(0), c.Vars(1), c.Int(2), c.Int(3)}
	case "portfolio_circuit":
		return circuit{c.Vars(0), c.Int(1)}
	case "portfolio_table":
		return n.newTable(c.Vars(0), c.Ints(1))
	case "portfolio_cumulative":
		return resource{c.Vars(0), c.Vars(1), c.Vars(2), c.Var(3)}
	case "portfolio_disjunctive":
		return resource{starts: c.Vars(0), durations: c.Vars(1), capacity: noVar}
	}
	return newOpaque(c)
}

// allDifferent counts the repeated values.
type allDifferent struct {
	xs     []model.Var
	except model.Set
}

func (a allDifferent) violation(s *State) (repeats int64) {
	s.Ticks += len(a.xs) >> 1
	// An open-addressed set of places in xs, from 1.
	mask := int64(1)<<bits.Len(uint(2*len(a.xs))) - 1
	slots := s.zeros(int(mask + 1))
	for i, x := range a.xs {
		v := s.values[x]
		if len(a.except) > 0 && a.except.Contains(v) {
			continue
		}
		at := v & mask
		for slots[at] != 0 && s.values[a.xs[slots[at]-1]] != v {
			at = (at + 1) & mask
		}
		repeats += truth(slots[at] != 0)
		slots[at] = int64(i + 1)
	}
	return repeats
}

func (a allDifferent) mend(s *State) (wish, bool) {
	i, found := s.find(len(a.xs), func(i int) bool {
		x := a.xs[i]
		return !s.isFixed(x) && !s.isPinned(x) && !a.except.Contains(s.values[x]) && s.occurrences(a.xs, s.values[x]) > 1
	})
	if !found {
		return wish{}, false
	}
	w := s.anyOther(a.xs[i])
	for tries := len(a.xs); tries > 0 && s.occurrences(a.xs, w.value) > 0 && !a.except.Contains(w.value); tries-- {
		w = s.anyOther(w.x)
	}
	return w, true
}

// mirrored counts the places where g does not undo f.
type mirrored struct {
	f, g         []model.Var
	fBase, gBase int64
}

func (m mirrored) isWrong(s *State, i int) bool {
	j := s.values[m.f[i]] - m.gBase
	return j < 0 || j >= int64(len(m.g)) || s.values[m.g[j]] != m.fBase+int64(i)
}

func (m mirrored) violation(s *State) (wrong int64) {
	s.Ticks += len(m.f) >> 2
	for i := range m.f {
		wrong += truth(m.isWrong(s, i))
	}
	return wrong
}

func (m mirrored) mend(s *State) (wish, bool) {
	i, found := s.find(len(m.f), func(i int) bool { return m.isWrong(s, i) })
	if !found {
		return wish{}, false
	}
	if j := s.values[m.f[i]] - m.gBase; j >= 0 && j < int64(len(m.g)) && s.rng.IntN(2) == 0 {
		return wish{m.g[j], m.fBase + int64(i)}, true
	}
	return s.anyOther(m.f[i]), true
}

// circuit counts the walks that it takes to visit all nodes, and those that do not close.
type circuit struct {
	next []model.Var
	base int64
}

func (c circuit) violation(s *State) int64 {
	s.Ticks += len(c.next) >> 1
	seen, faults := s.zeros(len(c.next)), truth(len(c.next) == 1)
	for first := range int64(len(c.next)) {
		if seen[first] != 0 {
			continue
		}
		at := first
		for at >= 0 && at < int64(len(seen)) && seen[at] == 0 {
			seen[at], at = 1, s.values[c.next[at]]-c.base
		}
		faults += truth(first > 0) + truth(at != first)
	}
	return faults
}

// resource sums the energy above the capacity. Without uses, each is 1, as is the capacity.
type resource struct {
	starts, durations, uses []model.Var
	capacity                model.Var
}

type step struct{ time, use int64 }

// sweep returns the excess energy, and a random time of excess.
func (r resource) sweep(s *State) (excess, time int64) {
	s.Ticks += len(r.starts) * bits.Len(uint(len(r.starts))) * 2
	steps, free := s.scratch.steps[:0], int64(1)
	if r.capacity != noVar {
		free = s.values[r.capacity]
	}
	for i, x := range r.starts {
		duration, use := s.values[r.durations[i]], int64(1)
		if r.capacity != noVar {
			use = s.values[r.uses[i]]
		}
		if duration < 0 || use < 0 || free < 0 {
			excess++
		} else if duration > 0 && use > 0 {
			steps = append(steps, step{s.values[x], use}, step{s.values[x] + duration, -use})
		}
	}
	slices.SortFunc(steps, func(a, b step) int { return cmp.Compare(a.time, b.time) })
	s.scratch.steps = steps
	peaks := 0
	for i := 0; i+1 < len(steps); i++ {
		if free -= steps[i].use; free < 0 && steps[i+1].time > steps[i].time {
			excess += min(-free, 1<<20) * min(distance(steps[i+1].time, steps[i].time), 1<<20)
			if peaks++; s.rng.IntN(peaks) == 0 {
				time = steps[i].time
			}
		}
	}
	return excess, time
}

func (r resource) violation(s *State) int64 {
	excess, _ := r.sweep(s)
	return excess
}

// mend moves a task at a peak to just before or after another, or changes its needs.
func (r resource) mend(s *State) (wish, bool) {
	_, time := r.sweep(s)
	end := func(i int) int64 { return s.values[r.starts[i]] + s.values[r.durations[i]] }
	runs := func(i int) bool { return s.values[r.starts[i]] <= time && time < end(i) }
	i, found := s.find(len(r.starts), runs)
	if !found {
		return wish{}, false
	}
	other, _ := s.find(len(r.starts), func(j int) bool { return j != i && runs(j) })
	switch choice := s.rng.IntN(8); {
	case choice == 0 && !s.isFixed(r.durations[i]):
		return s.anyOther(r.durations[i]), true
	case choice == 1 && r.capacity != noVar && !s.isFixed(r.uses[i]):
		return s.anyOther(r.uses[i]), true
	case choice == 2 && r.capacity != noVar && !s.isFixed(r.capacity):
		return wish{r.capacity, s.values[r.capacity] + 1}, true
	case choice%2 == 0:
		return wish{r.starts[i], end(other)}, true
	}
	return wish{r.starts[i], s.values[r.starts[other]] - s.values[r.durations[i]]}, true
}
