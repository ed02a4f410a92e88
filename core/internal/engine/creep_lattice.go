package engine

import (
	"math/big"
	"slices"

	"example.com/portfolio/core/internal/arith"
)

// link is a rule with one feed: own · to ≥ coef · from + base.
type link struct {
	from, to        Var
	own, coef, base *big.Int
	conditions      []Atom
}

// progression is the values first + step · t, for t ≥ 0.
type progression struct{ first, step *big.Int }

// alignToLattice handles bounds that creep by rounding alone, as those of a·x − b·y = c do until they meet a
// solution. Two opposite links confine a·x to a window modulo b. Where that is one residue they are an
// equation, and all that equations tie to origin moves along one progression, by the Chinese remainder theorem.
func (c *creep) alignToLattice(origin Var) []Atom {
	links, start := c.recentLinks(), c.store.Lowest(origin)
	tied := map[Var]*progression{origin: {big.NewInt(start.Min), big.NewInt(1)}}
	c.conditions = append(c.conditions, start)
	for queue := []Var{origin}; len(queue) > 0; queue = queue[1:] {
		for _, out := range links {
			if out.from != queue[0] || tied[out.to] != nil {
				continue
			}
			i := slices.IndexFunc(links, out.isOpposite)
			if i < 0 {
				continue
			}
			c.conditions = append(append(c.conditions, out.conditions...), links[i].conditions...)
			c.store.Spend(256)
			// 0 ≤ own · to − fed ≤ width
			x, width := tied[out.from], arith.Negation(arith.Sum(out.base, links[i].base))
			fed := func() progression {
				return progression{arith.Sum(arith.Product(out.coef, x.first), out.base), arith.Product(out.coef, x.step)}
			}
			skipped := arith.FirstInWindow(arith.Negation(fed().step), arith.Negation(fed().first), out.own, width)
			if skipped == nil {
				return []Atom{{origin, MaxValue + 1}}
			}
			period := big.NewInt(1)
			if width.Sign() == 0 {
				period.Quo(out.own, new(big.Int).GCD(nil, nil, out.own, fed().step))
			}
			for _, p := range tied {
				*p = progression{arith.Sum(p.first, arith.Product(p.step, skipped)), arith.Product(p.step, period)}
			}
			if width.Sign() == 0 {
				tied[out.to] = &progression{arith.Ceiling(fed().first, out.own), arith.Ceiling(fed().step, out.own)}
				queue = append(queue, out.to)
			}
		}
	}
	if bound := bigAtom(origin, tied[origin].first); c.isLeap(bound) {
		return []Atom{bound}
	}
	return nil
}

func (l link) isOpposite(m link) bool {
	return l.from == m.to && l.to == m.from && l.own.Cmp(m.coef) == 0 && l.coef.Cmp(m.own) == 0
}

// recentLinks returns the latest link between each two variables, in lowest terms.
func (c *creep) recentLinks() (links []link) {
	s, q := c.store, &c.store.cycle.step
	for t := s.Now() - 1; t >= max(c.since, s.Now()-firstAlarm); t-- {
		e := &s.trail[t]
		if !c.creeps(e.Var) || !s.Analysis().ExplainLinear(q, e.Atom(), e.Reason, t) {
			continue
		}
		r, conditions, ok := c.ruleOf(q, t)
		if !ok || len(r.feeds) != 1 || slices.ContainsFunc(links, func(l link) bool { return l.from == r.feeds[0].Var && l.to == e.Var }) {
			continue
		}
		coef := big.NewInt(r.feeds[0].Coef)
		divisor := new(big.Int).GCD(nil, nil, r.own, coef)
		lowest := func(v *big.Int) *big.Int { return arith.Ceiling(v, divisor) }
		links = append(links, link{r.feeds[0].Var, e.Var, lowest(r.own), lowest(coef), lowest(r.base), conditions})
	}
	return links
}
