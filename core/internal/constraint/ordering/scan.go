package ordering

import (
	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
)

// chainScan enforces a value precedence chain that is too large to encode. One
// pass finds how far the chain can have come by each position, and moves bounds
// off the values beyond that. A push is explained by the earlier positions that
// lacked the value that the chain was waiting for.
type chainScan struct {
	xs    []build.Expr
	order []int64
	rank  map[int64]int
	atoms []engine.Atom
}

func postChainScan(b *build.Builder, order []int64, xs []build.Expr) {
	p := &chainScan{xs: xs, order: order, rank: make(map[int64]int, len(order))}
	for k, value := range order {
		p.rank[value] = k
	}
	id := b.Post(p, engine.Medium)
	for _, x := range xs {
		b.WakeOnBounds(id, x.Var)
	}
}

func (p *chainScan) Fork() engine.Propagator {
	return &chainScan{xs: p.xs, order: p.order, rank: p.rank}
}

func (p *chainScan) Propagate(s *engine.Propagation) bool {
	p.atoms = p.atoms[:0]
	awaited := 0
	for _, x := range p.xs {
		if awaited == len(p.order)-1 {
			break
		}
		s.Spend(4)
		if !p.skipEarly(s, x, 1, awaited) || !p.skipEarly(s, x.Neg(), -1, awaited) {
			return false
		}
		switch v, ok := x.Solve(p.order[awaited]); {
		case !ok:
		case s.Has(x.Var, v):
			awaited++
		case v < s.Min(x.Var):
			p.atoms = append(p.atoms, engine.AtLeast(x.Var, v+1))
		case v > s.Max(x.Var):
			p.atoms = append(p.atoms, engine.AtMost(x.Var, v-1))
		default:
			takes, _ := s.FindEquals(x.Var, v)
			p.atoms = append(p.atoms, s.Atom(takes.Not()))
		}
	}
	return true
}

// skipEarly raises x past the values that come after the awaited one. x is a
// variable of the chain times sign.
func (p *chainScan) skipEarly(s *engine.Propagation, x build.Expr, sign int64, awaited int) bool {
	least := x.Min(s)
	for least <= x.Max(s) && p.rank[sign*least] > awaited {
		least++
	}
	if least == x.Min(s) {
		return true
	}
	s.Spend(len(p.atoms) + int(least-x.Min(s)))
	return s.Push(x.AtLeast(least), s.Because(0, append(p.atoms, s.Lowest(x.Var))...))
}
