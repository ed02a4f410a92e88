package build

import (
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/model"
)

// Onto returns a builder with b's variables and room for n in all, which adds to s:
// b's own store, or a clone of it.
func (b *Builder) Onto(s *engine.Loader, n int) *Builder {
	next := New(s, n, b.Options)
	copy(next.images, b.images)
	return next
}

// AppendAtoms appends the atoms that state a bound. It adds nothing to the store.
func (b *Builder) AppendAtoms(dst []engine.Atom, bound model.Bound) []engine.Atom {
	im := b.images[bound.Var]
	switch lo, hi := bound.Min, bound.Max; {
	case lo > hi || im.Scale == 0 && (lo > 1 || hi < 0):
		return append(dst, engine.Never)
	case im.Scale != 0:
		if lo != model.NoMin {
			dst = append(dst, Expr(im).AtLeast(lo))
		}
		if hi != model.NoMax {
			dst = append(dst, Expr(im).AtMost(hi))
		}
	case lo == 1:
		return append(dst, b.Atom(engine.Lit(im.Var)))
	case hi == 0:
		return append(dst, b.Atom(engine.Lit(im.Var).Not()))
	}
	return dst
}
