package neighbourhood

import (
	"cmp"
	"slices"
	"sort"

	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
)

// schedule keeps tasks in the order that a solution gives them (Godard, Laborie and
// Nuijten, "Randomized large neighborhood search for cumulative scheduling", 2005).
type schedule struct {
	store     *engine.Store
	end       engine.Var // of the program's variables
	resources [][]build.Task
	times     []engine.Var
	roles     []role        // by Var/2
	switches  []engine.Edge // the program's conditional precedences between times
	// precedences has the literal that puts a task before a start. Those that the
	// program lacks are defined on demand, as long as there is room.
	precedences map[precedence]engine.Lit
	room        int
	tasks       []build.Task // scratch
}

type role uint8

const (
	other role = iota
	isTime
	isSwitch
)

// precedence is Σ terms ≤ bound, with the terms in order and unused ones zero.
type precedence struct {
	terms [3]engine.Term
	bound int64
}

// roomPerTime limits the precedences that are defined, since each slows propagation.
const roomPerTime = 24

func newSchedule(st *Structure, store *engine.Store) *schedule {
	p := st.program
	s := &schedule{
		store: store, end: p.End, resources: p.Builder.Tasks,
		roles: make([]role, p.End/2), precedences: map[precedence]engine.Lit{},
	}
	eligible := make([]bool, p.End/2)
	for _, g := range st.groups {
		for _, x := range g.members {
			eligible[x>>1] = !store.IsBool(x)
		}
	}
	for _, tasks := range s.resources {
		for _, t := range tasks {
			eligible[t.Start.Var>>1] = true
			s.addTime(t.Start.Var)
		}
	}
	for e := range store.Analysis().Edges() {
		if max(e.X, e.Y, engine.Var(e.Condition)) >= p.End || !eligible[e.X>>1] || !eligible[e.Y>>1] {
			continue
		}
		s.precedences[precedence{[3]engine.Term{{Coef: 1, Var: min(e.X, e.Y)}, {Coef: 1, Var: max(e.X, e.Y)}}, e.Bound}] = e.Condition
		if store.IsOpen(e.Condition) {
			s.switches, s.roles[e.Condition>>1] = append(s.switches, e), isSwitch
			s.addTime(e.X)
			s.addTime(e.Y)
		}
	}
	slices.Sort(s.times)
	s.room = roomPerTime * len(s.times)
	return s
}

func (s *schedule) addTime(x engine.Var) {
	if s.roles[x>>1] != isTime && !s.store.Fixed(x) {
		s.roles[x>>1], s.times = isTime, append(s.times, x.Abs())
	}
}

// appendOrder appends atoms that keep the kept times in order. The store is at the root.
func (s *schedule) appendOrder(dst []engine.Atom, sel *selection) []engine.Atom {
	s.store.Spend(len(s.switches))
	for _, e := range s.switches {
		if sel.keeps(e.X) && sel.keeps(e.Y) {
			dst = s.appendIfTrue(dst, e.Condition, sel.solution)
		}
	}
	for _, resource := range s.resources {
		s.tasks = s.tasks[:0]
		for _, t := range resource {
			if sel.keeps(t.Start.Var) && sel.solution.at(t.Duration) > 0 {
				s.tasks = append(s.tasks, t)
			}
		}
		dst = s.appendChains(dst, s.tasks, sel.solution)
	}
	return dst
}

func (s *schedule) appendIfTrue(dst []engine.Atom, l engine.Lit, solution Solution) []engine.Atom {
	if a := s.store.Atom(l); a.Var >= s.end || solution.of(a.Var) >= a.Min {
		return append(dst, a)
	}
	return dst
}

// appendChains puts each task after the last to end before it, and before the
// first to start after it.
func (s *schedule) appendChains(dst []engine.Atom, tasks []build.Task, solution Solution) []engine.Atom {
	s.store.Spend(32 * len(tasks))
	start := func(t build.Task) int64 { return solution.at(t.Start) }
	end := func(t build.Task) int64 { return start(t) + solution.at(t.Duration) }
	slices.SortStableFunc(tasks, func(a, b build.Task) int { return cmp.Compare(end(a), end(b)) })
	for _, t := range tasks {
		if i := sort.Search(len(tasks), func(i int) bool { return end(tasks[i]) > start(t) }); i > 0 {
			dst = s.appendPrecedence(dst, tasks[i-1], t.Start, solution)
		}
	}
	slices.SortStableFunc(tasks, func(a, b build.Task) int { return cmp.Compare(start(a), start(b)) })
	for _, t := range tasks {
		if i := sort.Search(len(tasks), func(i int) bool { return start(tasks[i]) >= end(t) }); i < len(tasks) {
			dst = s.appendPrecedence(dst, t, tasks[i].Start, solution)
		}
	}
	return dst
}

func (s *schedule) appendPrecedence(dst []engine.Atom, t build.Task, start build.Expr, solution Solution) []engine.Atom {
	p, n := s.precedence(t, start)
	l, known := s.precedences[p]
	if !known {
		if n == 0 || s.room == 0 {
			return append(dst, t.Start.AtMost(solution.at(t.Start)))
		}
		l = s.store.Loader().NewBool()
		s.precedences[p], s.room = l, s.room-1
		s.store.Loader().AddInequality(l, p.terms[:n], p.bound)
	}
	return s.appendIfTrue(dst, l, solution)
}

// precedence returns the row that ends t by start, and its length: 0 if there is none.
func (s *schedule) precedence(t build.Task, start build.Expr) (p precedence, n int) {
	const far = 1 << 60
	for _, e := range [3]build.Expr{t.Start, t.Duration, start.Neg()} {
		repeated := slices.ContainsFunc(p.terms[:n], func(t engine.Term) bool { return t.Var.Abs() == e.Var.Abs() })
		if repeated || e.Offset < -far || e.Offset > far {
			return precedence{}, 0
		}
		if s.store.Fixed(e.Var) {
			p.bound -= e.Min(s.store)
		} else {
			p.terms[n], p.bound, n = engine.Term{Coef: e.Scale, Var: e.Var}, p.bound-e.Offset, n+1
		}
		if p.bound < -far || p.bound > far {
			return precedence{}, 0
		}
	}
	slices.SortFunc(p.terms[:n], func(a, b engine.Term) int { return cmp.Compare(a.Var, b.Var) })
	if n < 2 || !s.store.Loader().RowFits(p.terms[:n], p.bound) {
		return precedence{}, 0
	}
	return p, n
}
