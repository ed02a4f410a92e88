package search

import (
	"math"

	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/load"
	"example.com/portfolio/internal/model"
)

// modelSearch follows the model's search annotation exactly.
type modelSearch struct {
	*solver
	phases []load.Phase
	// All before this phase, and before this variable of it, are fixed.
	phase, first engine.Cell
	// By Var/2, if some phase needs them: the conflicts that a variable was part
	// of, and the mean number of events that a decision on it caused.
	failures, impacts []float64
	lastDecided       engine.Level // the level that this search opened last, or 0
}

func (m *modelSearch) init(s *solver) {
	*m = modelSearch{solver: s, phases: s.program.Phases, phase: s.store.Loader().NewCell(0), first: s.store.Loader().NewCell(0)}
	for _, phase := range m.phases {
		if phase.Select == model.DomWDeg && m.failures == nil {
			m.failures = make([]float64, s.program.End/2)
		}
		if phase.Select == model.Impact && m.impacts == nil {
			m.impacts = make([]float64, s.program.End/2)
		}
	}
}

// next returns the decision, or false once the annotation's variables are fixed.
func (m *modelSearch) next() (engine.Atom, bool) {
	s := m.store
	m.noteImpact()
	phase, first := int(s.Get(m.phase)), int(s.Get(m.first))
	for ; phase < len(m.phases); phase, first = phase+1, 0 {
		exprs := m.phases[phase].Exprs
		for first < len(exprs) && exprs[first].Fixed(s) {
			first++
		}
		if first < len(exprs) {
			break
		}
	}
	s.Set(m.phase, int64(phase))
	s.Set(m.first, int64(first))
	if phase == len(m.phases) {
		return engine.Never, false
	}
	m.lastDecided = s.Level() + 1
	p := &m.phases[phase]
	return m.firstBranch(p.Exprs[m.choose(p, first)], p.Branch), true
}

// choose returns the earliest open variable with the least score.
func (m *modelSearch) choose(p *load.Phase, first int) int {
	if p.Select == model.InputOrder {
		return first
	}
	s := m.store
	s.Spend((len(p.Exprs) - first) >> 1)
	best, least, leastTie := first, int64(math.MaxInt64), math.Inf(1)
	for i := first; i < len(p.Exprs); i++ {
		e := p.Exprs[i]
		if e.Fixed(s) {
			continue
		}
		var score int64
		var tie float64
		switch p.Select {
		case model.FirstFail:
			score = s.Size(e.Var)
		case model.AntiFirstFail:
			score = -s.Size(e.Var)
		case model.Smallest:
			score = e.Min(s)
		case model.Largest:
			score = -e.Max(s)
		case model.Occurrence:
			score = -int64(p.Degrees[i])
		case model.MostConstrained:
			score, tie = s.Size(e.Var), -float64(p.Degrees[i])
		case model.MaxRegret:
			score = e.Min(s) - e.At(nthValue(s, e.Var, 1))
		case model.DomWDeg:
			tie = float64(s.Size(e.Var)) / (float64(p.Degrees[i]) + m.failures[e.Var>>1])
		case model.Impact:
			tie = -m.impacts[e.Var>>1]
		}
		if score < least || score == least && tie < leastTie {
			best, least, leastTie = i, score, tie
			if score == 2 && p.Select == model.FirstFail {
				break
			}
		}
	}
	return best
}

func (m *modelSearch) firstBranch(e build.Expr, choice model.ValueChoice) engine.Atom {
	s, x := m.store, e.Var
	lo, hi := s.Min(x), s.Max(x)
	lowerHalf := engine.AtMost(x, lo+(hi-lo)/2)
	switch choice {
	case model.IndomainMin:
		return m.takes(x, lo)
	case model.IndomainMax:
		return m.takes(x, hi)
	case model.OutdomainMin:
		return m.takes(x, lo).Not()
	case model.OutdomainMax:
		return m.takes(x, hi).Not()
	case model.IndomainMiddle:
		return m.takes(x, middleValue(s, x))
	case model.IndomainMedian:
		return m.takes(x, nthValue(s, x, (s.Size(x)-1)/2))
	case model.OutdomainMedian:
		return m.takes(x, nthValue(s, x, (s.Size(x)-1)/2)).Not()
	case model.IndomainRandom:
		return m.takes(x, nthValue(s, x, m.rng.Int64N(s.Size(x))))
	case model.OutdomainRandom:
		return m.takes(x, nthValue(s, x, m.rng.Int64N(s.Size(x)))).Not()
	case model.IndomainReverseSplit:
		return lowerHalf.Not()
	case model.IndomainSplitRandom:
		if m.rng.IntN(2) == 0 {
			return lowerHalf.Not()
		}
	case model.IndomainInterval:
		if e.Scale > 1 {
			return engine.AtMost(x, lo)
		}
		for _, end := range s.Runs(x) {
			if end < hi {
				return engine.AtMost(x, end)
			}
		}
	}
	return lowerHalf
}

// takes returns the atom that fixes an open variable to one of its values.
func (s *solver) takes(x engine.Var, v int64) engine.Atom {
	switch v {
	case s.store.Min(x):
		return engine.AtMost(x, v)
	case s.store.Max(x):
		return engine.AtLeast(x, v)
	}
	return s.store.Atom(s.store.Equals(x, v))
}

// nthValue returns the value of x that has n lesser ones.
func nthValue(s *engine.Store, x engine.Var, n int64) int64 {
	for lo, hi := range s.Runs(x) {
		if n <= hi-lo {
			return lo + n
		}
		n -= hi - lo + 1
	}
	return s.Max(x)
}

// middleValue returns the value nearest the mean of the bounds, the lesser of two.
func middleValue(s *engine.Store, x engine.Var) int64 {
	least, most := s.Min(x), s.Max(x)
	mean, best := least+(most-least)/2, least
	distance := func(v int64) int64 { return arith.Abs((v - least) - (most - v)) }
	for lo, hi := range s.Runs(x) {
		if v := max(lo, min(mean, hi)); distance(v) < distance(best) {
			best = v
		}
	}
	return best
}

func (m *modelSearch) noteImpact() {
	s := m.store
	if level := m.lastDecided; m.impacts != nil && level > 0 && level == s.Level() {
		x := s.Decision(level).Var.Abs()
		if s.Kind(x) == engine.ValueLiteral && x >= m.program.End {
			x, _ = s.ValueOf(engine.Lit(x))
		}
		if x < m.program.End {
			m.impacts[x>>1] += float64((float64(len(s.EventsAbove(level-1))) - m.impacts[x>>1]) / 4)
		}
	}
	m.lastDecided = 0
}

func (m *modelSearch) noteConflict(nogood *engine.Nogood) {
	m.noteImpact()
	if m.failures == nil {
		return
	}
	for _, atoms := range [][]engine.Atom{nogood.Atoms, nogood.Resolved} {
		for _, a := range atoms {
			x := a.Var
			if m.store.Kind(x) == engine.ValueLiteral {
				x, _ = m.store.ValueOf(engine.Lit(x))
			}
			if x < m.program.End {
				m.failures[x>>1]++
			}
		}
	}
}
