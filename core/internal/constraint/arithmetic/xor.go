package arithmetic

import (
	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/model"
)

func init() { build.Register("array_bool_xor", postXor) }

// postXor adds that an odd number of literals are true, as a balanced tree of
// partial parities with four clauses each. It is domain consistent if the
// variables differ.
func postXor(b *build.Builder, c model.Constraint) {
	lits := b.Lits(c.Vars(0))
	for len(lits) > 3 {
		parity := b.NewBool()
		oddOfThree(b, lits[0], lits[1], parity.Not())
		lits = append(lits[2:], parity)
	}
	lits = append(lits, engine.False, engine.False, engine.False)
	oddOfThree(b, lits[0], lits[1], lits[2])
}

func oddOfThree(b *build.Builder, p, q, r engine.Lit) {
	b.AddClause(p, q, r)
	b.AddClause(p, q.Not(), r.Not())
	b.AddClause(p.Not(), q, r.Not())
	b.AddClause(p.Not(), q.Not(), r)
}
