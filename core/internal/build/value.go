package build

import (
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/model"
)

// Sides returns the atoms that keep a fixed variable of the model from being less, and from
// being greater. It adds nothing to the store.
func (b *Builder) Sides(s *engine.Domains, x model.Var) (least, most engine.Atom) {
	im := b.images[x]
	switch l := engine.Lit(im.Var); {
	case im.Scale != 0:
		return s.Lowest(im.Var), s.Highest(im.Var)
	case s.IsTrue(l):
		return s.Atom(l), engine.Never.Not()
	default:
		return engine.Never.Not(), s.Atom(l.Not())
	}
}

// IsLiteral reports whether a variable of the model is a literal, and not an expression.
func (b *Builder) IsLiteral(x model.Var) bool { return b.images[x].Scale == 0 }
