package reals

import (
	"math"
	"math/big"
	"slices"
	"strconv"
)

// Search looks for the best values of the continuous variables, given those of the integers.
type Search struct {
	*System
	meter
	goal   Goal
	values []int64 // by column, for the integers
	accept func(point []float64) bool
	rows   []*Row // that apply
	strict bool   // one of them is

	root    Box
	current *node // the next to be visited, before those that are open
	open    nodes
	visits  int
	proof   []weight // of the rows alone, if they have decided the matter

	// Doubt is a bound on the costs that the search has neither reached nor refuted, or +∞.
	Doubt float64
	// Unbounded says that there are solutions of every cost.
	Unbounded bool
}

// node is a part of the search.
type node struct {
	box   Box
	bound float64
	cuts  []*Row // tangents that hold in the box
	round int    // of solving this same box
	order int
}

// NewSearch starts a search among the solutions that cost less than best. It passes each
// candidate to accept, and gives up once stopped says so.
func (s *System) NewSearch(values []int64, best float64, accept func([]float64) bool, stopped func() bool) *Search {
	q := &Search{System: s, meter: meter{stopped: stopped}, goal: s.Goal, values: values, accept: accept, Doubt: infinity}
	q.root = slices.Clone(s.Box)
	if best < infinity && slices.ContainsFunc(q.root, func(x Interval) bool { return !x.IsFinite() }) {
		// The incumbent may bound what the model does not.
		n := narrowing{System: s, box: q.root}
		empty := !n.narrow(s.Goal.Column, s.Goal.below(best)) || !n.run(s.unguarded(), s.Curves)
		if q.ticks += n.work; empty {
			q.proof = []weight{}
			return q
		}
	}
	for j, v := range s.Variables {
		if v.IsInteger {
			q.root[j] = Around(big.NewRat(values[j], 1))
		}
	}
	for _, r := range s.Rows {
		if r.Guard == None || values[r.Guard] == 1 {
			q.rows, q.strict = append(q.rows, r), q.strict || r.Relation == Below
		}
	}
	q.ticks += int64(len(s.Rows) + 10*len(s.Variables))
	q.current = &node{box: slices.Clone(q.root), bound: -infinity}
	return q
}

// below returns the values of the goal's column that cost no more than the given cost.
func (g Goal) below(cost float64) Interval { return Interval{-infinity, cost}.Times(Point(g.Sign)) }

// Cost returns the cost of a point.
func (g Goal) Cost(point []float64) float64 {
	if g.Column == None {
		return 0
	}
	return float64(g.Sign * point[g.Column])
}

// Done reports whether nothing is left that would be better.
func (s *Search) Done() bool { return s.current == nil && len(s.open) == 0 }

// Ticks returns the work that was done since the last call.
func (s *Search) Ticks() int64 {
	ticks := s.ticks
	s.ticks = 0
	return ticks
}

// Bound returns a cost below which the search will find nothing.
func (s *Search) Bound() float64 {
	bound := s.Doubt
	if s.current != nil {
		bound = min(bound, s.current.bound)
	}
	if len(s.open) > 0 {
		bound = min(bound, s.open[0].bound)
	}
	return bound
}

// Step does a little of the search, which must not be done. It may return a solution that
// costs less than best.
func (s *Search) Step(best float64) []float64 {
	n := s.next()
	switch {
	case n.bound >= s.Cutoff(best):
		return nil
	case len(s.Curves) == 0:
		return s.visitLinear(n, best)
	}
	return s.visitCurved(n, best)
}

// visitLinear solves the one linear program: first in floating point, and if that has not
// closed the gap, exactly.
func (s *Search) visitLinear(n *node, best float64) []float64 {
	p := &program{box: n.box, rows: s.rows, bounds: s.declared}
	exactly := n.round > 0 || p.size() <= s.ExactSize
	if n.round++; n.round > 2 {
		s.Doubt, s.proof = n.bound, nil
		return nil
	} else if exactly {
		n.round = 2
	}
	a := s.solve(p, exactly, best)
	if a.bound > n.bound {
		n.bound, s.proof = a.bound, append([]weight{}, a.weights...)
	}
	s.current = n
	found := s.better(a.point, best, exactly)
	s.Unbounded = a.unbounded && (found != nil || best < infinity)
	return found
}

// declared returns the bounds that the model gives a column, or the value of an integer.
func (s *Search) declared(j Column) (lo, hi *big.Rat) {
	if v := s.Variables[j]; !v.IsInteger {
		return v.Lo, v.Hi
	}
	value := big.NewRat(s.values[j], 1)
	return value, value
}

// solve answers for a program with its strict rows. If the best point is on the edge of one,
// it is moved inside, by no more than the tolerance allows its cost to rise.
func (s *Search) solve(p *program, exactly bool, best float64) answer {
	method := (*program).approximate
	if exactly {
		method = (*program).solveExactly
	}
	a := method(p, s.goal, &s.meter)
	onEdge := func(r *Row) bool { return r.Relation == Below && !r.holds(a.point, 0) }
	if !s.strict || a.point == nil || a.bound >= s.Cutoff(best) || !slices.ContainsFunc(p.rows, onEdge) {
		return a
	}
	q, margin := p.withMargin()
	inner := method(q, margin, &s.meter)
	switch {
	case inner.bound >= 0:
		return answer{bound: infinity, weights: inner.weights}
	case inner.point == nil:
		return a
	}
	from, share := s.goal.Cost(a.point), 1.0
	if rise := s.goal.Cost(inner.point) - from; rise > 0 && !a.unbounded {
		share = min(1, (from-s.Cutoff(from))/4/rise)
	}
	for j, v := range a.point {
		if a.point[j] = inner.point[j]; share < 1 {
			a.point[j] = v + float64(share*(inner.point[j]-v))
		}
	}
	return a
}

// better returns a candidate, perhaps tidied, if it is a solution that costs less than best.
func (s *Search) better(point []float64, best float64, isExact bool) []float64 {
	if point == nil || s.goal.Cost(point) >= best {
		return nil
	}
	// A point that solves the rows exactly has only been rounded, and needs no more than the caller's check.
	if tidied := s.tidy(point, isExact); s.isSolution(tidied, best) {
		return tidied
	} else if isExact && s.accept(point) || !isExact && s.isSolution(point, best) {
		return point
	}
	return nil
}

// accuracy is the part of the tolerance that a solution may use up.
const accuracy = 1.0 / 128

func (s *Search) isSolution(point []float64, best float64) bool {
	s.ticks += int64(len(point) + 4*len(s.rows))
	allowed := s.Tolerance * accuracy
	return s.goal.Cost(point) < best &&
		!slices.ContainsFunc(s.Curves, func(c Curve) bool { return c.violation(point) > allowed }) &&
		!slices.ContainsFunc(s.rows, func(r *Row) bool { return !r.holds(point, allowed) }) && s.accept(point)
}

// tidy rounds away the last digits of a point, where floating point leaves its noise. An exact
// point has only that of rounded literals.
func (s *Search) tidy(point []float64, isExact bool) []float64 {
	tidied := slices.Clone(point)
	for j, v := range point {
		if v != math.Trunc(v) {
			if tidied[j] = 0; math.Abs(v) > 1e-11 {
				tidied[j], _ = strconv.ParseFloat(strconv.FormatFloat(v, 'e', 11, 64), 64)
			}
			if isExact && math.Abs(tidied[j]-v) > math.Abs(v)*0x1p-48 {
				tidied[j] = v
			}
		}
	}
	return tidied
}

// Blame calls visit for each integer whose value the finished search has relied on. It says
// whether that was on its being no less, no greater, or both.
func (s *Search) Blame(visit func(j Column, least, most bool)) {
	signs := make([]Interval, len(s.Variables))
	guard := func(r *Row) {
		if r.Guard != None {
			signs[r.Guard].Hi = 1
		}
	}
	if s.proof != nil {
		signs, _ = (&program{box: s.root, rows: s.rows}).sum(s.proof)
		for _, w := range s.proof {
			guard(s.rows[w.row])
		}
	} else {
		for _, r := range s.rows {
			guard(r)
			for _, t := range r.Terms {
				signs[t.Column] = signs[t.Column].Hull(t.Coef.Interval)
				if r.Relation == Equal {
					signs[t.Column] = plusMinus
				}
			}
		}
		for _, c := range s.Curves {
			for _, j := range append(c.Arguments(), c.Z) {
				signs[j] = plusMinus
			}
		}
	}
	for j, sign := range signs {
		if least, most := !(sign.Hi <= 0), !(sign.Lo >= 0); s.Variables[j].IsInteger && (least || most) {
			visit(Column(j), least, most)
		}
	}
}

// Prefer moves a solution of a system without a goal as the preferences ask, one after
// another, as far as it can within a fixed amount of work.
func (s *Search) Prefer(point []float64) []float64 {
	const mostTicks = 1 << 24
	rows, limit := slices.Clip(s.rows), s.ticks+mostTicks
	for _, goal := range s.Preferences {
		q := &Search{
			System: s.System, meter: s.meter, goal: goal, values: s.values, accept: s.accept, rows: rows, strict: s.strict,
			root: s.root, current: &node{box: slices.Clone(s.root), bound: -infinity}, Doubt: infinity,
		}
		for !q.Done() && !q.Unbounded && q.ticks < limit && !s.stopped() && q.Bound() < goal.Cost(point)-goal.Precision {
			if found := q.Step(goal.Cost(point)); found != nil {
				point = found
			}
		}
		if s.meter = q.meter; s.ticks >= limit {
			break
		}
		// The cost was rounded, so unless it is a short number, the row needs a little room.
		cost := goal.Cost(point)
		if float64(float32(cost)) != cost {
			cost += float64(math.Abs(cost) * 0x1p-50)
		}
		rows = append(rows, &Row{Terms: []Term{{number(goal.Sign), goal.Column}}, Bound: number(cost), Guard: None})
	}
	return point
}
