package lookup

import (
	"cmp"
	"slices"

	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/model"
)

func init() {
	post := func(b *build.Builder, c model.Constraint) {
		index, array := b.Expr(c.Var(0)), c.Ints(1)
		if b.Within(index, 1, int64(len(array))); !b.Infeasible() {
			postConstantElement(b, index, b.Expr(c.Var(2)), c.WantsDomain, func(i int64) int64 { return array[i-1] })
		}
	}
	build.Register("array_int_element", post)
	build.Register("array_bool_element", post)
}

// postConstantElement adds z = at(index). Values that lie close together are likely
// to be names, and get domain consistent clauses. Values that are spread out are
// likely to be costs, and get bounds.
func postConstantElement(b *build.Builder, index, z build.Expr, wantsDomain bool, at func(int64) int64) {
	choices := b.Choices(index)
	for i := range choices {
		choices[i].Value = at(choices[i].Value)
	}
	choices = slices.DeleteFunc(choices, func(c build.Choice) bool {
		absent := !b.Contains(z, c.Value)
		if absent {
			b.AddClause(c.Lit.Not())
		}
		return absent
	})
	if b.Infeasible() {
		return
	}
	slices.SortStableFunc(choices, func(p, q build.Choice) int { return cmp.Compare(p.Value, q.Value) })
	distinct := int64(1)
	for i, c := range choices[1:] {
		if c.Value != choices[i].Value {
			distinct++
		}
	}
	lo, hi := choices[0].Value, choices[len(choices)-1].Value
	dense := hi-lo < max(2*distinct, int64(b.Options.EncodeLimit))
	if (wantsDomain || dense) && b.Afford(3*int64(len(choices))) {
		b.Select(z, choices)
		return
	}
	b.Within(z, lo, hi)
	postRanking(b, b.Shifted(z), choices)
}

// ranking enforces that z is the value of the true choice: on the bounds of z, and
// on every choice. The choices are sorted by value, and each bound of z walks inwards
// along them, so a branch takes linear time in all. A bound is explained by the one
// before it and the choices in between. The paper's rows are chosen ⇒ z ≤ value and
// its mirror (Baauw, Flippo and Demirović 2025). The tight ones are the halves of
// z = Σ value · chosen.
type ranking struct {
	z       build.Shifted
	choices []build.Choice
	passed  [2]engine.Cell // how many choices each end has left behind
}

// A hint has the end, 0 for the lower, in its lowest bit; then whether a choice was
// pushed and not z; then the rank of that choice, or of the one whose value z took.
const ofChoice = 2

func postRanking(b *build.Builder, z build.Shifted, choices []build.Choice) {
	p := &ranking{z: z, choices: choices, passed: [2]engine.Cell{b.NewCell(0), b.NewCell(0)}}
	id := b.Post(p, engine.Cheap)
	b.WakeOnBounds(id, z.Var)
	for _, c := range choices {
		b.WakeOnTrue(id, c.Lit.Not())
	}
}

func (p *ranking) Fork() engine.Propagator { return p }

// result returns z as one end sees it: the upper end works on negated values.
func (p *ranking) result(end int) build.Shifted {
	if end == 0 {
		return p.z
	}
	return p.z.Neg()
}

// choice returns the choice of a rank, counted from one end.
func (p *ranking) choice(end, rank int) build.Choice {
	if end == 0 {
		return p.choices[rank]
	}
	c := p.choices[len(p.choices)-1-rank]
	return build.Choice{Value: -c.Value, Lit: c.Lit}
}

func (p *ranking) Propagate(s *engine.Propagation) bool { return p.advance(s, 0) && p.advance(s, 1) }

func (p *ranking) advance(s *engine.Propagation, end int) bool {
	z, from := p.result(end), int(s.Get(p.passed[end]))
	// The index always has a value, and removing its last one fails.
	for rank := from; ; rank++ {
		c := p.choice(end, rank)
		if s.IsFalse(c.Lit) {
			continue
		}
		hint := engine.Hint(rank<<2 | end)
		if c.Value < z.Min(s) {
			if !s.Assign(c.Lit.Not(), s.Lazy(hint|ofChoice)) {
				return false
			}
			continue
		}
		s.Spend((rank - from) >> 1)
		s.Set(p.passed[end], int64(rank))
		return c.Value == z.Min(s) || s.Push(z.AtLeast(c.Value), s.Lazy(hint))
	}
}

func (p *ranking) Explain(s *engine.Domains, dst []engine.Atom, want engine.Atom, hint engine.Hint, at engine.Time) []engine.Atom {
	end, rank := int(hint&1), int(hint>>2)
	z, c := p.result(end), p.choice(end, rank)
	if hint&ofChoice != 0 {
		return append(dst, z.AtLeast(c.Value+1))
	}
	if s.TrueAt(c.Lit, at) {
		return append(dst, s.Atom(c.Lit))
	}
	old, least := z.MinAt(s, at), want.Min+z.Offset
	for rank--; rank >= 0; rank-- {
		if c = p.choice(end, rank); c.Value < old {
			return append(dst, z.AtLeast(c.Value+1))
		}
		if c.Value < least {
			dst = append(dst, s.Atom(c.Lit.Not()))
		}
	}
	return dst
}

func (p *ranking) ExplainLinear(s *engine.Domains, dst *engine.Inequality, _ engine.Atom, hint engine.Hint, at engine.Time) bool {
	end, rank := int(hint&1), int(hint>>2)
	z, c := p.result(end), p.choice(end, rank)
	sign := int64(1)
	if hint&ofChoice != 0 {
		sign = -1
	}
	dst.Add(-sign, z.Var)
	dst.Bound = sign * (z.Offset - c.Value)
	if !s.TightRows || sign < 0 || s.TrueAt(c.Lit, at) {
		dst.When(s.Atom(c.Lit))
		return true
	}
	for rank := range p.choices {
		if other := p.choice(end, rank); !addChosen(dst, other.Value-c.Value, other.Lit) {
			return false
		}
	}
	return true
}

// Relax gives z = Σ value · chosen.
func (p *ranking) Relax(_ *engine.Domains, q *engine.Inequality, emit func()) {
	for end := range 2 {
		z, least := p.result(end), p.choice(end, 0).Value
		q.Add(-1, z.Var)
		q.Bound = z.Offset - least
		fits := true
		for rank := range p.choices {
			c := p.choice(end, rank)
			fits = fits && addChosen(q, c.Value-least, c.Lit)
		}
		if fits {
			emit()
		}
		q.Reset()
	}
}
