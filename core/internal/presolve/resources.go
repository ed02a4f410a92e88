package presolve

import (
	"slices"
	"strings"

	"example.com/portfolio/core/internal/arith"
)

// Task is an interval from Start that lasts Length + Extra, which is positive.
// Length is a root, or 0 if the task has no variable part.
type Task struct {
	Start, Length Var
	Extra         int64
}

// Resource is a set of tasks of which the problem's rows let no two overlap.
type Resource struct {
	Tasks []Task
	// After has, at i·n + j, a literal that implies that task j ends by the start of task i.
	After []Lit
}

// smallestResource is the size from which reasoning on sets of tasks adds to that on pairs.
const smallestResource = 4

// precedence is when ⇒ task ends by next.
type precedence struct {
	when Lit
	task Task
	next Var
}

// findResources finds the disjunctives that the model states pair by pair.
func (p *Problem) findResources() {
	var all []precedence
	between := map[[2]Var][]precedence{}
	scheduled := p.scheduledStarts()
	for i := range p.Linears {
		for _, e := range p.precedencesOf(&p.Linears[i]) {
			if key := [2]Var{e.task.Start, e.next}; len(between[key]) < neighbours && (!scheduled[key[0]] || !scheduled[key[1]]) {
				all, between[key] = append(all, e), append(between[key], e)
			}
		}
	}
	if len(all) < smallestResource*(smallestResource-1) {
		return
	}
	clauses := p.binaryClauses()
	isChoice := func(a, b Lit) bool {
		_, found := slices.BinarySearch(clauses, pairOf(a, b))
		return found || a == b.Not()
	}
	type order struct {
		edge   int
		before Lit
	}
	var tasks []Task
	orders, rivals := map[[2]Task]order{}, map[Task][]Task{}
	note := func(a, b Task, o order) {
		if rivals[a] == nil {
			tasks = append(tasks, a)
		}
		orders[[2]Task{a, b}], rivals[a] = o, append(rivals[a], b)
	}
	for _, e := range all {
		for _, f := range between[[2]Var{e.next, e.task.Start}] {
			if _, known := orders[[2]Task{e.task, f.task}]; !known && isChoice(e.when, f.when) {
				edge := len(orders) / 2
				note(e.task, f.task, order{edge, e.when})
				note(f.task, e.task, order{edge, f.when})
			}
		}
	}
	c := newCover(len(orders)/2, func(a, b Task) (int, bool) {
		o, ok := orders[[2]Task{a, b}]
		return o.edge, ok
	})
	// Cliques may overlap, so their pairs are limited to a multiple of those that there are.
	room := 2 * len(orders)
	for _, t := range tasks {
		c.around(t, rivals[t], func(clique []Task) bool {
			n := len(clique)
			if n < smallestResource || n*(n-1) > room {
				return false
			}
			room -= n * (n - 1)
			r := Resource{clique, slices.Repeat([]Lit{False}, n*n)}
			for at := range r.After {
				if o, ok := orders[[2]Task{clique[at%n], clique[at/n]}]; ok {
					r.After[at] = o.before
				}
			}
			p.Resources = append(p.Resources, r)
			return true
		})
	}
}

// scheduledStarts marks the starts of the tasks of global constraints. Between those,
// a model states pairs only as a redundant aid, and the global has the sets already.
func (p *Problem) scheduledStarts() []bool {
	scheduled := make([]bool, p.NumVars())
	for c := range p.AllCalls() {
		if name := c.Predicate.Definition().Name; name == "portfolio_cumulative" || strings.HasPrefix(name, "portfolio_disjunctive") {
			for _, x := range c.Vars(0) {
				scheduled[p.View(Of(x)).Root] = true
			}
		}
	}
	return scheduled
}

// precedencesOf returns the ways to read a guarded row as a precedence.
func (p *Problem) precedencesOf(l *Linear) (found []precedence) {
	if !l.normal || l.Equality || len(l.Terms) < 2 || len(l.Terms) > 3 || arith.Abs(l.Bound) > viewLimit ||
		slices.ContainsFunc(l.Terms, func(t Term) bool {
			return arith.Abs(t.Coef) != 1 || p.isBool(t.Var) || !p.within(t.Var, -viewLimit, viewLimit)
		}) {
		return nil
	}
	read := func(when Lit, sign, bound int64) {
		var parts [3]Var // the start and the length, in either order
		var next Var
		n := 0
		for _, t := range l.Terms {
			if t.Coef == sign {
				parts[n], n = t.Var, n+1
			} else {
				next = t.Var
			}
		}
		for i := 0; when > False && n == len(l.Terms)-1 && i < n; i++ {
			if t := (Task{parts[i], parts[1-i], -bound}); t.Length == 0 && t.Extra > 0 || t.Length != 0 && p.domains[t.Length].Min()+t.Extra > 0 {
				found = append(found, precedence{when, t, next})
			}
		}
	}
	read(l.When, 1, l.Bound)
	read(l.Else, -1, -l.Bound-1)
	return found
}
