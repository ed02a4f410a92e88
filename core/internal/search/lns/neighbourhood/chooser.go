package neighbourhood

import (
	"math/rand/v2"

	"example.com/portfolio/core/internal/engine"
)

// Chooser proposes neighbourhoods to one solver, and learns which kinds pay and how
// large each should be.
type Chooser struct {
	selection
	schedule *schedule
	shapes   []shape
	scopes   []*scope
	relaxed  *scope // of relax_and_reconstruct, or nil

	byShape, byScope, byBranching bandit
	byEffort                      bandit
	byAnnotation                  bandit // whether relax_and_reconstruct is followed
	keep                          []engine.Atom
}

// Neighbourhood is a part of the space around a solution. It lasts until the next.
type Neighbourhood struct {
	Keep  []engine.Atom // all hold in the solution
	Freed []engine.Var
	// FollowsModel asks for the model's search rather than a free one.
	FollowsModel bool
	// Effort is the conflicts that it deserves, in percent of the usual.
	Effort int64
}

// Result is what came of searching a neighbourhood.
type Result struct {
	Reward float64
	Ticks  int64
	// TooSmall and TooLarge say that it was searched to the end, or given up.
	TooSmall, TooLarge bool
}

// Advisers are second opinions on a solution. Either may be nil.
type Advisers struct {
	// Relaxed returns the value of x in the relaxation's solution, if it has one.
	Relaxed func(x engine.Var) (float64, bool)
	// Rival returns some other good solution, or nil.
	Rival func() Solution
}

// efforts has the choices of Effort. Where a conflict is dear, many brief searches find more.
var efforts = [...]int64{100, 10, 400}

// firstOdds are those of a variable being freed, before anything is known.
const firstOdds = 0.25

// NewChooser needs the store at a fixpoint of the root, which admits the solution.
func NewChooser(st *Structure, store *engine.Store, rng *rand.Rand, solution Solution, advisers Advisers) *Chooser {
	p := st.program
	c := &Chooser{
		selection: selection{Structure: st, store: store, rng: rng, advisers: advisers, states: make([]state, p.End/2)},
		schedule:  newSchedule(st, store),
		shapes: []shape{
			(*selection).scattered, (*selection).connected, (*selection).constrained, (*selection).segment,
			(*selection).lines, (*selection).sameValue, (*selection).window, (*selection).chain,
		},
	}
	if len(p.CostTerms) > 0 {
		c.shapes = append(c.shapes, (*selection).costly)
	}
	if advisers.Relaxed != nil {
		c.shapes = append(c.shapes, (*selection).unlikeRelaxation)
	}
	if advisers.Rival != nil {
		c.shapes = append(c.shapes, (*selection).unlikeRival)
	}
	c.scopes = st.scopes(store, solution, c.schedule)
	var relaxed []engine.Var
	for _, relaxation := range p.Model.Search.Relax {
		for _, e := range st.underlying(relaxation.Vars) {
			relaxed = append(relaxed, e.Var.Abs())
		}
	}
	c.relaxed = newScope(values, groupOf(relaxed))
	c.byEffort = newBandit(1)
	c.byShape, c.byScope = newBandit(len(c.shapes)), newBandit(len(c.scopes))
	c.byBranching, c.byAnnotation = newBandit(1+min(len(p.Phases), 1)), newBandit(1+min(len(relaxed), 1))
	return c
}

// VaryEffort lets the chooser learn how long a neighbourhood is best searched.
func (c *Chooser) VaryEffort() { c.byEffort = newBandit(len(efforts)) }

// Around returns a neighbourhood of a solution. The store is at the root, where it
// may get new definitions.
func (c *Chooser) Around(solution Solution) Neighbourhood {
	c.solution = solution
	followsModel, effort := c.byBranching.choose(c.rng) == 1, efforts[c.byEffort.choose(c.rng)]
	if c.byAnnotation.choose(c.rng) == 1 {
		c.annotated(c.relaxed)
	} else {
		grow, sc := c.shapes[c.byShape.choose(c.rng)], c.scopes[c.byScope.choose(c.rng)]
		odds := float64(firstOdds * c.byShape.arm().size * c.byScope.arm().size * c.byBranching.arm().size * c.byEffort.arm().size)
		n := len(sc.variables)
		c.fill(sc, grow, min(int(odds/(1+odds)*float64(n))+2, n))
	}
	return Neighbourhood{c.atoms(), c.freed, followsModel, effort}
}

func (c *Chooser) atoms() []engine.Atom {
	atoms, keeps := c.keep[:0], c.scope.keeps
	for _, x := range c.scope.variables {
		switch {
		case !c.keeps(x):
		case keeps == lowerBounds:
			atoms = append(atoms, engine.AtLeast(x, c.solution.of(x)))
		case keeps == values || c.schedule.roles[x>>1] == other:
			atoms = c.solution.appendValue(atoms, x)
		}
	}
	if keeps == order {
		atoms = c.schedule.appendOrder(atoms, &c.selection)
	}
	c.keep = atoms
	return atoms
}

// Learn takes the result of the latest neighbourhood.
func (c *Chooser) Learn(r Result) {
	c.byAnnotation.pay(r.Reward, float64(r.Ticks))
	if c.byAnnotation.chosen == 1 {
		c.byBranching.pay(r.Reward, float64(r.Ticks))
		c.byEffort.pay(r.Reward, float64(r.Ticks))
		return
	}
	for _, b := range [...]*bandit{&c.byShape, &c.byScope, &c.byBranching, &c.byEffort} {
		b.pay(r.Reward, float64(r.Ticks))
		if r.TooLarge || r.TooSmall && len(c.freed) < len(c.scope.variables) {
			b.arm().resize(r.TooSmall)
		}
	}
}
