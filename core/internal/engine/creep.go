package engine

import (
	"math/big"
	"slices"

	"example.com/portfolio/core/internal/arith"
)

// CaseExplainer is a propagator whose push follows from each of several rows, of
// which one must hold, though nobody knows which: z ≤ max(x, y) is z ≤ x or z ≤ y.
type CaseExplainer interface {
	// ExplainCases fills the empty q with each row in turn and calls emit, which empties it. Given the
	// conditions of them all, one holds. It reports false, and emits nothing, if the push has no cases.
	ExplainCases(s *Domains, q *Inequality, hint Hint, at Time, emit func()) bool
}

// creep is a set of lower bounds that feed on each other, each with the reason of its latest rise.
type creep struct {
	store      *Store
	since      Time // a bound that has not risen since then has settled
	risers     []riser
	index      map[Var]int
	conditions []Atom // under which the rules hold
}

type riser struct {
	at    Time
	cases []rule
}

// rule is own · x ≥ Σ feeds + base, for a riser x. All its coefficients are positive.
type rule struct {
	own, base *big.Int
	feeds     []Term
}

// longCreep is the number of steps that a bound must have left before it is worth a study.
const longCreep = 1 << 10

// hasFarToGo reports whether event t is one of many small steps.
func (s *Store) hasFarToGo(t Time) bool {
	e := &s.trail[t]
	return (s.Max(e.Var)-e.Min)/longCreep >= e.Min-e.Old && s.risesSince(t, creepingAt)
}

// leap looks for bounds that end the creeping of which event t is part, or for
// the conflict at its end, which is a bound past the domain. The conditions imply the bounds.
func (s *Store) leap(t Time) (bounds, conditions []Atom) {
	for _, study := range []func(*creep, Var) []Atom{(*creep).alignToLattice, (*creep).solveRules} {
		c := creep{store: s, since: s.cycle.since + (s.Now()-s.cycle.since)/2, index: map[Var]int{}}
		if bounds = study(&c, s.trail[t].Var); bounds != nil {
			return bounds, c.conditions
		}
	}
	return nil, nil
}

func (c *creep) creeps(x Var) bool {
	last := c.store.slots[x].last
	return last >= c.since && c.store.risesSince(last, 3)
}

// isLeap reports whether a bound saves more than a few steps.
func (c *creep) isLeap(a Atom) bool {
	s := c.store
	e := &s.trail[s.slots[a.Var].last]
	return a.Min > s.Max(a.Var) || (a.Min-e.Min)/8 > e.Min-e.Old
}

func bigAtom(x Var, least *big.Int) Atom { return Atom{x, arith.Clip(least, MaxValue+1)} }

// ruleOf restates q, the reason of event t, with the settled terms turned into conditions.
func (c *creep) ruleOf(q *Inequality, t Time) (r rule, conditions []Atom, ok bool) {
	s, pushed := c.store, c.store.trail[t].Var.Neg()
	s.Spend(32 * len(q.Terms))
	r, conditions = rule{own: new(big.Int), base: arith.Negation(big.NewInt(q.Bound))}, slices.Clone(q.If)
	for _, term := range q.Terms {
		switch {
		case term.Var == pushed:
			r.own.Add(r.own, big.NewInt(term.Coef))
		case c.creeps(term.Var):
			r.feeds = append(r.feeds, term)
		default:
			least := s.MinAt(term.Var, t)
			r.base.Add(r.base, arith.Product(big.NewInt(term.Coef), big.NewInt(least)))
			conditions = append(conditions, Atom{term.Var, least})
		}
	}
	fails := func(a Atom) bool { return !s.Holds(a) }
	return r, conditions, r.own.Sign() > 0 && len(q.Indicators) == 0 && !q.Guarded && !slices.ContainsFunc(conditions, fails)
}

// explain returns the rules of event t, of which one holds, or none if it has no linear reason.
func (c *creep) explain(t Time) (cases []rule) {
	s, e, q := c.store, &c.store.trail[t], &c.store.cycle.step
	all := true
	emit := func() {
		r, conditions, ok := c.ruleOf(q, t)
		cases, c.conditions, all = append(cases, r), append(c.conditions, conditions...), all && ok
		q.Reset()
	}
	q.Reset()
	if !s.explainCases(q, t, emit) && s.Analysis().ExplainLinear(q, e.Atom(), e.Reason, t) {
		emit()
	}
	if !all {
		return nil
	}
	return cases
}

func (s *Store) explainCases(q *Inequality, t Time, emit func()) bool {
	why := s.trail[t].Reason
	if why.Cause() != ByPropagator || s.notes[why.source()].propagator == noPropagator {
		return false
	}
	n := s.notes[why.source()]
	p, ok := s.propagators[n.propagator].Propagator.(CaseExplainer)
	return ok && p.ExplainCases(&s.Domains, q, n.hint, t, emit)
}

// solveRules gathers the bounds that feed origin, and finds where their rules lead.
func (c *creep) solveRules(origin Var) []Atom {
	join := func(x Var) {
		if _, met := c.index[x]; !met {
			c.index[x], c.risers = len(c.risers), append(c.risers, riser{at: c.store.slots[x].last})
		}
	}
	join(origin)
	for i := 0; i < len(c.risers); i++ {
		cases := c.explain(c.risers[i].at)
		if len(cases) == 0 {
			return nil
		}
		c.risers[i].cases = cases
		for _, r := range cases {
			for _, feed := range r.feeds {
				join(feed.Var)
			}
		}
	}
	if bounds := c.shift(); bounds != nil {
		return bounds
	}
	return c.eliminate()
}

func (c *creep) event(i int) *Event { return &c.store.trail[c.risers[i].at] }

// shift handles rules that pass on the whole of a common rise, as precedences, averages and maxima do.
//
// In a solution, let k be the least by which a riser exceeds its bound before its latest event. Replay those
// events in order: each rule gives its bound plus k, so every riser exceeds that earlier bound by more than k,
// which is absurd. Only a case with no feeds escapes, and only if k is more than that case has to spare.
func (c *creep) shift() []Atom {
	s, spare, amplifies := c.store, big.NewInt(1<<63-1), false
	for i, x := range c.risers {
		for _, r := range x.cases {
			gain, fed := new(big.Int), new(big.Int).Set(r.base)
			for _, feed := range r.feeds {
				gain.Add(gain, big.NewInt(feed.Coef))
				fed.Add(fed, arith.Product(big.NewInt(feed.Coef), big.NewInt(s.MinAt(feed.Var, x.at))))
			}
			switch beyond := arith.Difference(arith.Ceiling(fed, r.own), big.NewInt(c.event(i).Min)); {
			case beyond.Sign() < 0, len(r.feeds) > 0 && gain.Cmp(r.own) < 0:
				return nil
			case len(r.feeds) == 0 && beyond.Cmp(spare) < 0:
				spare = beyond
			}
			amplifies = amplifies || gain.Cmp(r.own) > 0
		}
	}
	bounds := make([]Atom, len(c.risers))
	for i := range bounds {
		bounds[i] = bigAtom(c.event(i).Var, arith.Sum(spare, big.NewInt(c.event(i).Old+1)))
	}
	if !slices.ContainsFunc(bounds, c.isLeap) {
		return nil
	}
	for i := 0; amplifies && i < len(bounds); i++ { // such a rule passes on k only if k ≥ 0
		c.conditions = append(c.conditions, Atom{c.event(i).Var, c.event(i).Old})
	}
	return bounds
}
