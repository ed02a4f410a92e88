package build

import (
	"example.com/portfolio/internal/model"
)

// RootRange returns bounds that the root gives x. It adds nothing to the store, so it
// may be called once the search has begun.
func (b *Builder) RootRange(x model.Var) (lo, hi int64) {
	im := b.images[x]
	if im.Scale == 0 {
		return 0, 1
	}
	return Expr(im).At(b.RootMin(im.Var)), Expr(im).At(b.RootMax(im.Var))
}
