package arithmetic

import (
	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
)

func init() { register("int_mod", postMod) }

// postMod adds r = n mod d. With a constant divisor and few dividends it is domain
// consistent, by clauses. Otherwise it is n = q·d + r for a new q, on bounds,
// where r has the sign of n and |r| < |d|.
func postMod(b *build.Builder, n, d, r build.Expr) {
	s := &b.Domains
	if !b.AddClause(b.Is(d, 0).Not()) {
		return
	}
	if n == d || n == d.Neg() {
		b.Within(r, 0, 0)
		return
	}
	if d.Max(s) < 0 {
		d = d.Neg()
	}
	if d.Fixed(s) && tabulates(b, n) {
		b.Tabulate(n, r, func(v int64) int64 { return v % d.Min(s) })
		return
	}
	lo, hi := min(n.Min(s), 0), max(n.Max(s), 0)
	b.Within(r, lo, hi)
	b.AddClause(b.AtMost(n, -1), b.AtLeast(r, 0))
	b.AddClause(b.AtLeast(n, 1), b.AtMost(r, 0))
	size := magnitude(b, d)
	b.LessEq(engine.True, difference(r, size), -1)
	b.LessEq(engine.True, difference(r.Neg(), size), -1)
	least, most := -reach(b, n), reach(b, n)
	if d.Min(s) > 0 {
		least, most = lo/d.Min(s), hi/d.Min(s)
	}
	q := fresh(b, least, most)
	multiple := build.Term{Coef: d.Min(s), Expr: q}
	if !d.Fixed(s) {
		multiple = build.Term{Coef: 1, Expr: fresh(b, lo, hi)}
		postTimes(b, q, d, multiple.Expr)
	}
	if !d.Fixed(s) || lo < 0 && hi > 0 {
		postDiv(b, n, d, q)
	}
	b.Equal(engine.True, append(difference(r, n), multiple), 0)
}
