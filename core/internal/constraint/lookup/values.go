package lookup

import (
	"slices"

	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/model"
)

// valueSupports makes z = xs[index] domain consistent, if the variables differ and
// the chosen entry is kept within the bounds of z. An entry and a value support each
// other while the entry has the value. Supports are watched, and outlast
// backtracking. A push is explained by what ruled out each of its supports, and that
// clause is its row too.
type valueSupports struct {
	// sides[ofEntries] has the literals [index = k], and sides[ofValues] has [z = v].
	sides [2][]engine.Lit
	has   []engine.Lit // [xs[k] = v], entry by entry

	supports [2][]int32 // for each of a side, one of the other side
	started  bool
	atoms    []engine.Atom
}

const (
	ofEntries = iota
	ofValues
)

// What a tag or a hint speaks of is in its two low bits, and its index above them.
const (
	lostEntry = ofEntries
	lostValue = ofValues
	lostPair  = 2
	gotEntry  = 3
)

func postValueSupports(b *build.Builder, entries []entry, z build.Expr) {
	p, values := &valueSupports{}, b.Choices(z)
	id := b.Post(p, engine.Cheap)
	track := func(l engine.Lit, index, what int) { b.Track(id, engine.Var(l), engine.Tag(index<<2|what)) }
	var parts []model.Interval
	for v, choice := range values {
		parts = append(parts, model.Interval{Min: choice.Value, Max: choice.Value})
		p.sides[ofValues] = append(p.sides[ofValues], choice.Lit)
		track(choice.Lit.Not(), v, lostValue)
	}
	domain := model.Union(parts)
	p.has = make([]engine.Lit, 0, len(entries)*len(values))
	for k, e := range entries {
		p.sides[ofEntries] = append(p.sides[ofEntries], e.chosen)
		track(e.chosen.Not(), k, lostEntry)
		track(e.chosen, k, gotEntry)
		if len(domain) > 1 {
			b.In(e.chosen, e.x, domain)
		}
		for _, choice := range values {
			has := b.Is(e.x, choice.Value)
			track(has.Not(), len(p.has), lostPair)
			p.has = append(p.has, has)
		}
	}
	p.supports = [2][]int32{make([]int32, len(entries)), make([]int32, len(values))}
}

func (p *valueSupports) Fork() engine.Propagator {
	supports := [2][]int32{slices.Clone(p.supports[0]), slices.Clone(p.supports[1])}
	return &valueSupports{sides: p.sides, has: p.has, supports: supports, started: p.started}
}

// line returns where the pairs of one member of a side start in has, and their distance.
func (p *valueSupports) line(side, i int) (start, stride int) {
	width := len(p.sides[ofValues])
	if side == ofEntries {
		return i * width, 1
	}
	return i, width
}

func (p *valueSupports) Propagate(s *engine.Propagation) bool {
	if !p.started {
		p.started = true
		return p.checkAll(s)
	}
	width := len(p.sides[ofValues])
	changes := s.Changes()
	s.Spend(len(changes))
	lost := [2]bool{}
	for _, tag := range changes {
		switch i, what := int(tag>>2), int(tag&3); what {
		case lostPair:
			k, v := int(uint32(i)/uint32(width)), int(uint32(i)%uint32(width))
			if int(p.supports[ofEntries][k]) == v && !p.check(s, ofEntries, k) ||
				int(p.supports[ofValues][v]) == k && !p.check(s, ofValues, v) {
				return false
			}
		case gotEntry:
			lost[ofValues] = true
		default:
			lost[what] = true
		}
	}
	return (!lost[ofEntries] || p.checkSide(s, ofValues)) && (!lost[ofValues] || p.checkSide(s, ofEntries))
}

func (p *valueSupports) checkAll(s *engine.Propagation) bool {
	for side, lits := range p.sides {
		for i := range lits {
			if !p.check(s, side, i) {
				return false
			}
		}
	}
	return p.checkSide(s, ofEntries)
}

// checkSide follows losses on the other side.
func (p *valueSupports) checkSide(s *engine.Propagation, side int) bool {
	others, supports := p.sides[1-side], p.supports[side]
	s.Spend(len(supports) >> 2)
	for i, l := range p.sides[side] {
		if s.IsFalse(l) {
			continue
		}
		if s.IsFalse(others[supports[i]]) && !p.check(s, side, i) || side == ofEntries && s.IsTrue(l) && !p.confine(s, i) {
			return false
		}
	}
	return true
}

// check finds a support for an entry or a value, or else removes it.
func (p *valueSupports) check(s *engine.Propagation, side, i int) bool {
	l := p.sides[side][i]
	if s.IsFalse(l) {
		return true
	}
	others, j := p.sides[1-side], int(p.supports[side][i])
	start, stride := p.line(side, i)
	for steps := range others {
		if !s.IsFalse(others[j]) && !s.IsFalse(p.has[start+j*stride]) {
			p.supports[side][i] = int32(j)
			s.Spend(steps>>2 + 1)
			return true
		}
		if j++; j == len(others) {
			j = 0
		}
	}
	s.Spend(len(others)>>2 + 1)
	return s.Assign(l.Not(), s.Lazy(engine.Hint(i<<2|side)))
}

// confine removes from the chosen entry the values that z has lost.
func (p *valueSupports) confine(s *engine.Propagation, k int) bool {
	start, _ := p.line(ofEntries, k)
	s.Spend(len(p.sides[ofValues]) >> 2)
	for v, l := range p.sides[ofValues] {
		if has := p.has[start+v]; s.IsFalse(l) && !s.IsFalse(has) && !s.Assign(has.Not(), s.Lazy(engine.Hint((start+v)<<2|lostPair))) {
			return false
		}
	}
	return true
}

func (p *valueSupports) Explain(s *engine.Domains, dst []engine.Atom, _ engine.Atom, hint engine.Hint, at engine.Time) []engine.Atom {
	i, side := int(hint>>2), int(hint&3)
	if width := len(p.sides[ofValues]); side == lostPair {
		return append(dst, s.Atom(p.sides[ofEntries][i/width]), s.Atom(p.sides[ofValues][i%width].Not()))
	}
	start, stride := p.line(side, i)
	for j, other := range p.sides[1-side] {
		if l := earlier(s, other.Not(), p.has[start+j*stride].Not(), at); s.LevelOf(l) > 0 {
			dst = append(dst, s.Atom(l))
		}
	}
	return dst
}

func (p *valueSupports) ExplainLinear(s *engine.Domains, dst *engine.Inequality, push engine.Atom, hint engine.Hint, at engine.Time) bool {
	p.atoms = p.Explain(s, p.atoms[:0], push, hint, at)
	clauseAsRow(dst, p.atoms, push)
	return true
}

// earlier returns, of two literals, the one that was true at the time and at the lower level.
func earlier(s *engine.Domains, p, q engine.Lit, at engine.Time) engine.Lit {
	if !s.TrueAt(p, at) || s.TrueAt(q, at) && s.LevelOf(q) < s.LevelOf(p) {
		return q
	}
	return p
}

// clauseAsRow makes the empty dst say that the premises imply the push. All are atoms of Booleans.
func clauseAsRow(dst *engine.Inequality, premises []engine.Atom, push engine.Atom) {
	dst.Bound = -1
	dst.AddBool(-1, engine.Lit(push.Var))
	for _, a := range premises {
		dst.AddBool(-1, engine.Lit(a.Var).Not())
	}
}
