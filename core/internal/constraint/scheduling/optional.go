package scheduling

import (
	"slices"

	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
)

// bestStart returns what to take as the start of a task that may be absent. Such a start is often
// a copy, equal to that of an operation only if the task is the alternative chosen for it, and so
// it has no window until then. Of the variables that presence makes equal, the one with the most
// other precedences has the operation's.
func bestStart(b *build.Builder, start build.Expr, present engine.Lit) build.Expr {
	const mostCopies = 8
	if !b.Options.OptionalTasks || !b.IsOpen(present) || start.Scale != 1 || start.Fixed(b) {
		return start
	}
	copies, best, most := []build.Expr{start}, start, -1
	for i := 0; i < min(len(copies), mostCopies); i++ {
		e, others := copies[i], 0
		for d := range b.Differences(e.Var) {
			if !b.Entails(present, d.Condition) {
				others++
			} else if twin, ok := twinOf(b, e, d); ok && !slices.Contains(copies, twin) {
				copies = append(copies, twin)
			}
		}
		if others > most {
			best, most = e, others
		}
	}
	return best
}

// twinOf returns e in terms of the other variable of an edge, if the opposite edge holds along with it.
func twinOf(b *build.Builder, e build.Expr, d engine.Difference) (build.Expr, bool) {
	gap := d.Bound - 1
	if d.Third != engine.One || max(arith.Abs(e.Offset), arith.Abs(b.Min(d.Other)), arith.Abs(b.Max(d.Other))) > engine.MaxValue/4 {
		return e, false
	}
	opposite := engine.Difference{Condition: d.Condition, Other: d.Other.Neg(), Third: engine.One, Bound: 1 - gap}
	for back := range b.Differences(e.Var.Neg()) {
		if back == opposite {
			return build.Of(d.Other.Neg()).Plus(e.Offset + gap), true
		}
	}
	return e, false
}

// presence returns a Boolean that holds if a task takes any of its resource, or True if it has none.
func presence(b *build.Builder, length, use build.Expr) engine.Lit {
	for _, e := range []build.Expr{use, length} {
		if isAllOrNothing(b, e) {
			return b.Boolean(b.AtLeast(e, 1))
		}
	}
	return engine.True
}

// dismiss makes a task that uses nothing so far go without its greatest use, if with
// that it fits nowhere in its window. The reason has one obstacle for each length of the task.
func (p *timetable) dismiss(s *engine.Propagation, i int32, length int64) bool {
	t := &p.tasks[i]
	if !t.optional || t.use.Fixed(s) || length == 0 {
		return true
	}
	capacity, last := p.capacity.Max(s), t.start.Max(s)
	room := capacity - t.use.Max(s)
	p.obstacles = p.obstacles[:0]
	for first := t.start.Min(s); first <= last; {
		k := p.profile.find(first + length - 1)
		for s.Spend(2); p.profile[k].height <= room; k-- {
			if s.Spend(1); p.profile[k].from <= first {
				return true
			}
		}
		end := p.profile[k+1].from
		from := min(first+length, end) - 1
		first = max(from+1, min(end, last+1))
		p.obstacles = append(p.obstacles, finding{usesLess, i, from, first})
	}
	atoms := append(p.atoms[:0], atLeast(t.length, length), atMost(p.capacity, capacity),
		atLeast(t.start, p.obstacles[0].from+1-length), atMost(t.start, p.obstacles[len(p.obstacles)-1].to-1))
	for _, f := range p.obstacles {
		atoms, _ = p.appendCover(&s.Domains, atoms, f, room, s.Now())
	}
	p.atoms = atoms
	return s.Push(atMost(t.use, 0), s.Because(noFinding, atoms...))
}
