package solving

import (
	"math"
	"slices"

	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/floats/reals"
	"example.com/portfolio/core/internal/search"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/model"
)

var _ search.Completer = (*link)(nil)

func (l *link) Continuous() []model.Var { return l.Cells }

func (l *link) Completing(s search.Setting, m search.Method, refute func([]engine.Atom)) search.Method {
	if !l.HasSystem() {
		return m
	}
	postCurves(s.Store.Loader(), s.Program.Builder, l.CellCurves())
	return &completion{Method: m, Setting: s, link: l, learn: refute}
}

// completion solves the system each time that the search has fixed the integers. When that has
// nothing more to give, the search learns a clause on the integers that were to blame, as in
// Benders's decomposition.
type completion struct {
	search.Method
	search.Setting
	link  *link
	learn func([]engine.Atom)

	leaf     *reals.Search // under way, or nil
	values   []int64       // of its integer columns
	integers []int64       // of the integer model's variables
}

// slice is the work between two looks at the rest of the search.
const slice = 1 << 16

func (c *completion) Takes() bool {
	l, store := c.link, c.Store
	c.visit()
	for end := store.Counters.Ticks + slice; !c.leaf.Done() && store.Counters.Ticks < end; {
		point := c.leaf.Step(l.costOf(l.Link.Incumbent()))
		if point != nil && l.System.Goal.Column == reals.None {
			l.point = c.leaf.Prefer(point)
			store.Spend(int(c.leaf.Ticks()))
			c.leaf = nil
			return c.Method.Takes()
		}
		if store.Spend(int(c.leaf.Ticks())); point != nil {
			c.submit(point)
		}
		if c.leaf.Unbounded {
			l.note(c.leaf)
			c.End(exchange.Exhausted)
			return true
		}
	}
	if c.leaf.Done() {
		c.refute()
	} else if bound := c.leaf.Bound(); store.Level() == 0 && l.System.Goal.Column != reals.None && !math.IsInf(bound, 0) {
		l.Link.ProveBound(model.FloatCode(bound))
	}
	return true
}

// visit starts a search of the system, unless one is under way for the same integers.
func (c *completion) visit() {
	l := c.link
	c.integers = c.Program.Solution(c.Store)
	c.Store.Spend(len(c.integers))
	values := make([]int64, len(l.System.Variables))
	for j, v := range l.System.Variables {
		if v.IsInteger {
			values[j] = c.integers[l.Owner(reals.Column(j))]
		}
	}
	if c.leaf == nil || !slices.Equal(values, c.values) {
		c.leaf, c.values = l.System.NewSearch(values, l.costOf(l.Link.Incumbent()), c.accepts, l.Stopped), values
	}
}

func (c *completion) accepts(point []float64) bool {
	m := c.link.Source
	c.Store.Spend(m.NumVars() + 10*m.NumConstraints())
	return m.Check(c.link.Values(c.integers, point)) == nil
}

// submit hands over a solution whose cost is continuous. The search adopts it as it would a peer's.
func (c *completion) submit(point []float64) {
	image := &exchange.Solution{Values: slices.Clone(c.integers), Inner: search.Values(c.Program, c.Store)}
	c.link.CellValues(image.Values, point)
	for _, x := range c.link.Cells {
		e := c.Program.Builder.Underlying(x)
		if v, ok := e.Solve(image.Values[x]); ok && !c.Store.Fixed(e.Var) {
			v = min(max(v, c.Store.RootMin(e.Var)), c.Store.RootMax(e.Var))
			if image.Inner[e.Var>>1] = v; e.Var.IsNeg() {
				image.Inner[e.Var>>1] = -v
			}
		}
	}
	c.link.point = point
	c.link.Submit(image)
}

// refute makes a conflict of the integers that the finished search has relied on.
func (c *completion) refute() {
	store := c.Store
	c.link.note(c.leaf)
	var atoms []engine.Atom
	c.leaf.Blame(func(j reals.Column, least, most bool) {
		low, high := c.Program.Builder.Sides(&store.Domains, c.link.Owner(j))
		if least {
			atoms = append(atoms, low)
		}
		if most {
			atoms = append(atoms, high)
		}
	})
	store.Spend(int(c.leaf.Ticks()) + 4*len(c.values))
	c.leaf = nil
	c.learn(atoms)
}
