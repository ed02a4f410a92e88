package presolve

import (
	"slices"

	"example.com/portfolio/internal/model"
)

// cover gathers edges into greedy cliques, within a number of steps that is linear in the edges.
type cover[Node any] struct {
	// edge returns the number of the edge between two nodes, if there is one.
	edge    func(a, b Node) (int, bool)
	covered []bool
	work    int
}

func newCover[Node any](edges int, edge func(a, b Node) (int, bool)) *cover[Node] {
	return &cover[Node]{edge, make([]bool, edges), min(24*edges, 2_000_000+4*edges)}
}

// around offers a maximal clique for each edge from centre that none has covered yet.
func (c *cover[Node]) around(centre Node, neighbours []Node, accept func(clique []Node) bool) {
	for i, seed := range neighbours {
		if e, _ := c.edge(centre, seed); c.covered[e] || c.work < 0 {
			continue
		}
		clique := []Node{centre, seed}
		for k := 1; k < len(neighbours); k++ {
			next := neighbours[(i+k)%len(neighbours)]
			if !slices.ContainsFunc(clique[1:], func(member Node) bool { c.work--; _, ok := c.edge(member, next); return !ok }) {
				clique = append(clique, next)
			}
		}
		if !accept(clique) {
			continue
		}
		for j, a := range clique {
			for _, b := range clique[:j] {
				e, _ := c.edge(a, b)
				c.covered[e] = true
			}
		}
	}
}

// shifted is root + offset.
type shifted struct {
	root   Var
	offset int64
}

// gap is the disequality x ≠ y + offset, where x is the lesser root.
type gap struct {
	x Var
	y shifted
}

func (p *Problem) gapOf(l *Linear) (gap, bool) {
	if l.Else != True || !l.Equality || !l.normal || len(l.Terms) != 2 || l.Terms[0].Coef != 1 || l.Terms[1].Coef != -1 {
		return gap{}, false
	}
	x, y := l.Terms[0].Var, l.Terms[1].Var
	return gap{x, shifted{y, l.Bound}},
		l.Bound >= -viewLimit && l.Bound <= viewLimit && p.within(x, -viewLimit, viewLimit) && p.within(y, -viewLimit, viewLimit)
}

// findAllDifferent replaces cliques of disequalities by all_different, which can count.
func (p *Problem) findAllDifferent() {
	edges, neighbours := map[gap]int{}, map[Var][]shifted{}
	for i := range p.Linears {
		if g, ok := p.gapOf(&p.Linears[i]); ok {
			if _, known := edges[g]; !known {
				edges[g] = len(edges)
				neighbours[g.x] = append(neighbours[g.x], g.y)
				neighbours[g.y.root] = append(neighbours[g.y.root], shifted{g.x, -g.y.offset})
			}
		}
	}
	if len(edges) == 0 {
		return
	}
	c := newCover(len(edges), func(a, b shifted) (int, bool) {
		if a.root > b.root {
			a, b = b, a
		}
		e, ok := edges[gap{a.root, shifted{b.root, b.offset - a.offset}}]
		return e, ok
	})
	for x := range Var(p.NumVars()) {
		c.around(shifted{x, 0}, neighbours[x], p.addAllDifferent)
	}
	for i := range p.Linears {
		if g, ok := p.gapOf(&p.Linears[i]); ok && c.covered[edges[g]] {
			p.Linears[i].Guard = dropped
		}
	}
	p.sweep()
}

// The cliques that are worth a global constraint.
const (
	smallestAllDifferent = 4
	valuesPerMember      = 2 // with more, counting hardly ever tells anything
)

func (p *Problem) addAllDifferent(clique []shifted) bool {
	if len(clique) < smallestAllDifferent {
		return false
	}
	hull := hullOf(clique, func(s shifted) span {
		return span{p.domains[s.root].Min() + s.offset, p.domains[s.root].Max() + s.offset}
	})
	if hull.hi-hull.lo >= valuesPerMember*int64(len(clique)) {
		return false
	}
	xs := make([]model.Var, len(clique))
	for i, s := range clique {
		xs[i] = p.newView(View{s.root, 1, s.offset}).Model()
	}
	p.derive("portfolio_all_different", xs)
	return true
}
