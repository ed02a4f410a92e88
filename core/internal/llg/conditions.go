package llg

import (
	"slices"

	"example.com/portfolio/core/internal/engine"
)

// conditions are the bounds under which the conflict row holds. Kept apart from its terms,
// they need no big M, and are resolved and minimised at the cost of a clause's literals.
// There is at most one, the strongest, on each signed variable.
type conditions struct {
	byVar  []condition // by signed variable; the time is 0 where there is none
	heap   []queued    // the latest first, with some that have since been replaced
	reason []engine.Atom
	atoms  []engine.Atom
}

type condition struct {
	least int64
	time  engine.Time
}

type queued struct {
	time engine.Time
	x    engine.Var
}

func (c *conditions) clear() {
	for _, q := range c.heap {
		c.byVar[q.x] = condition{}
	}
	c.heap = c.heap[:0]
}

// add takes an atom that holds.
func (c *conditions) add(s *engine.Analysis, a engine.Atom) {
	t := s.TimeOf(a)
	if t == 0 {
		return
	}
	if n := int(s.End()); len(c.byVar) < n {
		c.byVar = append(c.byVar, make([]condition, n-len(c.byVar))...)
	}
	had := c.byVar[a.Var]
	if had.time > 0 && had.least >= a.Min {
		return
	}
	if c.byVar[a.Var] = (condition{a.Min, t}); had.time == t {
		return
	}
	at := len(c.heap)
	for c.heap = append(c.heap, queued{}); at > 0 && c.heap[(at-1)/2].time < t; at = (at - 1) / 2 {
		c.heap[at] = c.heap[(at-1)/2]
	}
	c.heap[at] = queued{t, a.Var}
	s.Spend(2)
}

// latest returns the time of the condition that came to hold last, or 0.
func (c *conditions) latest() engine.Time {
	for len(c.heap) > 0 {
		if top := c.heap[0]; c.byVar[top.x].time == top.time {
			return top.time
		}
		c.dequeue()
	}
	return 0
}

func (c *conditions) dequeue() {
	last := c.heap[len(c.heap)-1]
	c.heap = c.heap[:len(c.heap)-1]
	if at := 0; len(c.heap) > 0 {
		for child := 1; child < len(c.heap); at, child = child, 2*child+1 {
			if child+1 < len(c.heap) && c.heap[child+1].time > c.heap[child].time {
				child++
			}
			if c.heap[child].time <= last.time {
				break
			}
			c.heap[at] = c.heap[child]
		}
		c.heap[at] = last
	}
}

// takeLatest removes the latest condition, of which there is one.
func (c *conditions) takeLatest() engine.Atom {
	c.latest()
	x := c.heap[0].x
	a := engine.AtLeast(x, c.byVar[x].least)
	c.byVar[x] = condition{}
	c.dequeue()
	return a
}

// since returns the number of conditions that came to hold from t on, but at most 2.
func (c *conditions) since(s *engine.Analysis, t engine.Time) int {
	if c.latest() < t {
		return 0
	}
	first, count := c.takeLatest(), 1
	if c.latest() >= t {
		count++
	}
	c.add(s, first)
	return count
}

// resolveLatest replaces the latest condition by its explanation.
func (c *conditions) resolveLatest(s *engine.Analysis) {
	t := c.latest()
	c.reason = s.Explain(c.reason[:0], c.takeLatest(), t)
	for _, a := range c.reason {
		c.add(s, a)
	}
}

// hasLongReason reports whether the explanation of want, by event t, is too long to be
// worth reading as a row. Short ones are mostly the model's, and their terms may cancel.
func (c *conditions) hasLongReason(s *engine.Analysis, want engine.Atom, t engine.Time) bool {
	const short = 3
	c.reason = slices.DeleteFunc(s.Explain(c.reason[:0], want, t), func(a engine.Atom) bool { return a.Min <= s.RootMin(a.Var) })
	return len(c.reason) > short
}

// list returns the conditions, until the next call.
func (c *conditions) list() []engine.Atom {
	c.atoms = c.atoms[:0]
	for _, q := range c.heap {
		if had := c.byVar[q.x]; had.time == q.time {
			c.atoms = append(c.atoms, engine.AtLeast(q.x, had.least))
		}
	}
	return c.atoms
}

// minimised is list without the conditions that earlier ones imply.
func (c *conditions) minimised(s *engine.Analysis) []engine.Atom {
	return slices.DeleteFunc(c.list(), func(a engine.Atom) bool {
		t := c.byVar[a.Var].time
		if s.Event(t).Reason.Cause() == engine.ByDecision {
			return false
		}
		c.reason = s.Explain(c.reason[:0], a, t)
		return !slices.ContainsFunc(c.reason, func(b engine.Atom) bool {
			if b.Min <= s.RootMin(b.Var) {
				return false
			}
			had := c.byVar[b.Var]
			return had.time == 0 || had.time >= t || had.least < b.Min
		})
	})
}
