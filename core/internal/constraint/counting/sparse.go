package counting

import (
	"slices"

	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/model"
)

// sparseValues removes the value of a fixed variable from the others, unless it
// is excepted. It serves wide domains: a value gets its literal only when it is
// removed from the inside of a domain. Each fixing costs a pass over the
// variables, and explains the pushes that follow from it.
type sparseValues struct {
	xs     []build.Expr
	except model.Set
	// The first done of order are the variables whose values are removed.
	order []int32
	done  engine.Cell
}

func postSparseValues(b *build.Builder, xs []build.Expr, except model.Set) {
	p := &sparseValues{xs: xs, except: except, done: b.NewCell(0)}
	id := b.Post(p, engine.Cheap)
	for i, x := range xs {
		p.order = append(p.order, int32(i))
		b.WakeOnFixed(id, x.Var)
	}
}

func (p *sparseValues) Fork() engine.Propagator {
	return &sparseValues{xs: p.xs, except: p.except, order: slices.Clone(p.order), done: p.done}
}

func (p *sparseValues) Propagate(s *engine.Propagation) bool {
	done := int(s.Get(p.done))
	s.Spend((len(p.order) - done) >> 2)
	for k := done; k < len(p.order); k++ {
		x := p.xs[p.order[k]]
		if !x.Fixed(s) {
			continue
		}
		p.order[k], p.order[done] = p.order[done], p.order[k]
		done++
		if p.except.Contains(x.Min(s)) {
			continue
		}
		s.Spend(len(p.order) - done)
		why := s.Lazy(engine.Hint(p.order[done-1]))
		for _, j := range p.order[done:] {
			if !removeValue(s, p.xs[j], x.Min(s), why) {
				return false
			}
		}
	}
	s.Set(p.done, int64(done))
	return true
}

// removeValue takes value from e, by a bound if that saves making a literal.
func removeValue(s *engine.Propagation, e build.Expr, value int64, why engine.Reason) bool {
	if value < e.Min(s) || value > e.Max(s) {
		return true
	}
	v, ok := e.Solve(value)
	if !ok {
		return true
	}
	x := e.Var
	if v == s.Max(x) {
		x, v = x.Neg(), -v
	}
	if _, named := s.FindEquals(x, v); named || v != s.Min(x) {
		return s.Remove(x, v, why)
	}
	return s.Raise(x, v+1, why)
}

func (p *sparseValues) Explain(s *engine.Domains, dst []engine.Atom, want engine.Atom, hint engine.Hint, _ engine.Time) []engine.Atom {
	if !s.IsBool(want.Var) {
		dst = append(dst, engine.AtLeast(want.Var, want.Min-1))
	}
	return s.AppendFixed(dst, p.xs[hint].Var)
}
