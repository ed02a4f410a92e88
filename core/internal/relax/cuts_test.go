package relax

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/rows"
	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/options"
	"example.com/portfolio/internal/stats"
)

// problem is a small random model, and all its solutions.
type problem struct {
	*rand.Rand
	s         *engine.Store
	vars      []engine.Var
	cost      []engine.Term
	objective engine.Var
	solutions []assignment
}

// assignment has the values of a problem's variables.
type assignment []int64

func newProblem(seed uint64, booleans, integers int) *problem {
	p := &problem{Rand: rand.New(rand.NewPCG(seed, 3)), s: engine.New(), solutions: []assignment{nil}}
	for i := range booleans + integers {
		lo, hi := int64(0), int64(1)
		if i >= booleans {
			lo = -p.Int64N(3)
			hi = lo + 2 + p.Int64N(3)
		}
		p.vars = append(p.vars, p.s.Loader().NewInt(model.Range(lo, hi)))
		var longer []assignment
		for _, a := range p.solutions {
			for v := lo; v <= hi; v++ {
				longer = append(longer, append(slices.Clone(a), v))
			}
		}
		p.solutions = longer
	}
	return p
}

func (p *problem) value(a assignment, x engine.Var) int64 {
	switch {
	case x.IsNeg():
		return -p.value(a, x.Neg())
	case x == engine.One:
		return 1
	case x == p.objective:
		return p.sum(a, p.cost)
	case p.s.Kind(x) == engine.ValueLiteral:
		if owner, v := p.s.ValueOf(engine.Lit(x)); p.value(a, owner) == v {
			return 1
		}
		return 0
	}
	return a[slices.Index(p.vars, x)]
}

func (p *problem) sum(a assignment, terms []engine.Term) (sum int64) {
	for _, t := range terms {
		sum += t.Coef * p.value(a, t.Var)
	}
	return sum
}

func (p *problem) terms(n int, size int64) (terms []engine.Term) {
	for _, i := range p.Perm(len(p.vars))[:n] {
		terms = append(terms, engine.Term{Coef: 1 + p.Int64N(size), Var: p.vars[i] + engine.Var(p.IntN(2))})
	}
	return terms
}

// addRow adds a row, if that leaves a solution.
func (p *problem) addRow(condition engine.Lit, terms []engine.Term, bound int64) {
	on := p.s.Atom(condition)
	left := slices.DeleteFunc(slices.Clone(p.solutions), func(a assignment) bool { return p.value(a, on.Var) >= on.Min && p.sum(a, terms) > bound })
	if len(left) > 0 && !slices.ContainsFunc(terms, func(t engine.Term) bool { return t.Var.Abs() == on.Var.Abs() }) {
		p.solutions = left
		p.s.Loader().AddRow(condition, terms, bound)
	}
}

// addRows adds rows that are tight at some solution, now and then with a condition.
func (p *problem) addRows(count, length int, size int64) {
	for range count {
		terms, condition := p.terms(2+p.IntN(length-1), size), engine.True
		if p.IntN(3) == 0 && p.s.IsBool(p.vars[1]) {
			condition = engine.Lit(p.vars[0]) + engine.Lit(p.IntN(4))
		}
		p.addRow(condition, terms, max(p.sum(p.solutions[p.IntN(len(p.solutions))], terms), p.sum(p.solutions[p.IntN(len(p.solutions))], terms)))
	}
}

// addExclusions forbids pairs of the first Booleans, which the cost then rewards.
func (p *problem) addExclusions(booleans int) {
	for i, x := range p.vars[:booleans] {
		p.cost = append(p.cost, engine.Term{Coef: 20 + p.Int64N(5), Var: x.Neg()})
		for _, y := range p.vars[:i] {
			if p.IntN(2) == 0 {
				p.addRow(engine.True, []engine.Term{{Coef: 1, Var: x}, {Coef: 1, Var: y}}, 1)
			}
		}
	}
}

func (p *problem) nameValues(x engine.Var) {
	for v := p.s.Min(x); v <= p.s.Max(x); v++ {
		p.s.Equals(x, v)
	}
}

func (p *problem) addEquation(condition engine.Lit, terms []engine.Term, bound int64) {
	p.addRow(condition, terms, bound)
	opposite := slices.Clone(terms)
	for i := range opposite {
		opposite[i].Var ^= 1
	}
	p.addRow(condition, opposite, -bound)
}

// relax minimises the cost, or a random one, at the root.
func (p *problem) relax(t *testing.T, opts options.Linear) *Relaxation {
	t.Helper()
	if p.cost == nil {
		p.cost = p.terms(len(p.vars), 30)
	}
	p.objective = p.s.Loader().NewInt(model.Range(-2000, 2000))
	p.s.Loader().AddRow(engine.True, append(slices.Clone(p.cost), engine.Term{Coef: 1, Var: p.objective.Neg()}), 0)
	opts.RelaxEffort, opts.RowTerms, opts.RelaxLeads, opts.Guide = 100, 1000, true, true
	if opts.RelaxEntries == 0 {
		opts.RelaxEntries = 10_000
	}
	rx := New(p.s.Analysis(), rows.NewPool(p.s.Analysis(), opts, options.Sharing{}, p.s.End(), nil), opts, p.objective, p.s.End())
	for more := true; more; more = rx.AtFixpoint() {
		require.Equal(t, engine.Fixpoint, p.s.Propagate())
		p.checkRows(t, rx.lp)
	}
	return rx
}

// checkRows tests the bounds of the store, and each row that has no ghost, on every solution.
func (p *problem) checkRows(t *testing.T, x *linearProgram) {
	t.Helper()
	if x == nil {
		return
	}
	heights := make([]int64, x.named)
	for _, a := range p.solutions {
		for j, c := range x.columns[:x.named] {
			v := p.value(a, c.Var)
			if heights[j] = c.Height(v); v < p.s.RootMin(c.Var) || v > p.s.RootMax(c.Var) {
				t.Fatalf("the bounds of %v exclude %v", c.Var, a)
			}
		}
	nextRow:
		for _, r := range x.rows {
			var sum int64
			for _, e := range r.entries {
				if int(e.column) >= x.named {
					continue nextRow
				}
				sum += e.coef * heights[e.column]
			}
			if sum < r.lo || sum > r.hi {
				t.Fatalf("%v excludes %v", r, a)
			}
		}
	}
}

// least returns the least cost of the solutions within the present bounds.
func (p *problem) least() (least int64, found bool) {
	for _, a := range p.solutions {
		if !slices.ContainsFunc(p.vars, func(x engine.Var) bool { return p.value(a, x) < p.s.Min(x) || p.value(a, x) > p.s.Max(x) }) &&
			(!found || p.sum(a, p.cost) < least) {
			least, found = p.sum(a, p.cost), true
		}
	}
	return least, found
}

func mixed(seed uint64) *problem {
	p := newProblem(seed, 3, 3)
	p.addRows(7, 5, []int64{3, 20, 1000, 1 << 20}[p.IntN(4)])
	return p
}

func knapsacks(seed uint64) *problem {
	p := newProblem(seed, 7, 1)
	p.addRows(5, 8, 30)
	return p
}

func packing(seed uint64) *problem {
	p := newProblem(seed, 7, 1)
	p.addExclusions(7)
	p.addRows(2, 3, 2)
	return p
}

// hiddenPacking is packing in which a pair fails only when both are set.
func hiddenPacking(seed uint64) *problem {
	p := newProblem(seed, 7, 0)
	hidden := p.vars[6]
	for i, x := range p.vars[:6] {
		p.cost = append(p.cost, engine.Term{Coef: 20 + p.Int64N(5), Var: x.Neg()})
		for _, y := range p.vars[:i] {
			switch p.IntN(3) {
			case 0:
				p.addRow(engine.True, []engine.Term{{Coef: 1, Var: x}, {Coef: 1, Var: y}}, 1)
			case 1:
				p.addRow(engine.True, []engine.Term{{Coef: 1, Var: x}, {Coef: 1, Var: y}, {Coef: 1, Var: hidden}}, 2)
				p.addRow(engine.True, []engine.Term{{Coef: 1, Var: x}, {Coef: 1, Var: y}, {Coef: 1, Var: hidden.Neg()}}, 1)
			}
		}
	}
	return p
}

func equalities(seed uint64) *problem {
	p := newProblem(seed, 2, 3)
	for _, x := range p.vars[2:] {
		p.nameValues(x)
		p.cost = append(p.cost, engine.Term{Coef: 1 + p.Int64N(9), Var: x + engine.Var(p.IntN(2))})
	}
	for x := p.vars[4] + 2; x < p.s.End(); x += 2 {
		p.cost = append(p.cost, engine.Term{Coef: 1 + p.Int64N(30), Var: x})
	}
	for i, b := range p.vars[:2] {
		p.cost = append(p.cost, engine.Term{Coef: 40, Var: b.Neg()})
		p.addEquation(engine.Lit(b), []engine.Term{{Coef: 1, Var: p.vars[2+i]}, {Coef: 1, Var: p.vars[3+i] + engine.Var(p.IntN(2))}}, p.Int64N(3)-1)
	}
	return p
}

func TestEachKindOfCutKeepsEverySolution(t *testing.T) {
	for _, kind := range []struct {
		name string
		opts options.Linear
		draw func(seed uint64) *problem
		cuts func(*stats.Counters) int64
	}{
		{"gomory", options.Linear{Gomory: true}, mixed, func(c *stats.Counters) int64 { return c.GomoryCuts }},
		{"rounding", options.Linear{RoundingCuts: true}, mixed, func(c *stats.Counters) int64 { return c.RoundingCuts }},
		{"implied bound", options.Linear{ImpliedBoundCuts: true}, mixed, func(c *stats.Counters) int64 { return c.ImpliedBoundCuts }},
		{"cover", options.Linear{CoverCuts: true}, knapsacks, func(c *stats.Counters) int64 { return c.CoverCuts }},
		{"clique", options.Linear{CliqueCuts: true}, packing, func(c *stats.Counters) int64 { return c.CliqueCuts }},
		{"pair", options.Linear{CliqueCuts: true, PairProbes: true}, hiddenPacking, func(c *stats.Counters) int64 { return c.ExclusivePairs }},
		{"zero-half", options.Linear{ZeroHalfCuts: true}, packing, func(c *stats.Counters) int64 { return c.ZeroHalfCuts }},
		{"equality", options.Linear{EqualityCuts: true}, equalities, func(c *stats.Counters) int64 { return c.EqualityCuts }},
	} {
		t.Run(kind.name, func(t *testing.T) {
			var cuts int64
			for seed := range uint64(200) {
				p := kind.draw(seed)
				p.relax(t, kind.opts)
				cuts += kind.cuts(&p.s.Counters)
			}
			require.Greater(t, cuts, int64(30))
		})
	}
}

func TestTheFirstOrderMethodKeepsEverySolutionAndHandsBack(t *testing.T) {
	opts := options.Linear{RootMethod: options.FirstOrderMethod, RoundingCuts: true, CliqueCuts: true, ImpliedBoundCuts: true, Gomory: true}
	var cuts int64
	for seed := range uint64(150) {
		p := []func(uint64) *problem{mixed, knapsacks, packing}[seed%3](seed)
		rx := p.relax(t, opts)
		require.NotNil(t, rx.lp.exact, "seed %d", seed)
		require.Positive(t, p.s.Counters.RoughSolves, "seed %d", seed)
		cuts += p.s.Counters.RelaxationCuts
	}
	require.Greater(t, cuts, int64(100))
}

func TestTheSimplexMethodCatchesUpAfterAPause(t *testing.T) {
	for seed := range uint64(100) {
		p := []func(uint64) *problem{knapsacks, packing}[seed%2](seed)
		rx := p.relax(t, options.Linear{CoverCuts: true, CliqueCuts: true})
		x := rx.lp
		x.solveRoughly()
		first := x.rows[0]
		x.forget(0)
		x.add(first)
		x.forget(int32(len(x.rows) - 1))
		x.add(first)
		x.solveExactly(1)
		status := x.solve(rx.s, relaxSlice)
		resumed := x.solver.Value(objectiveColumn)
		x.solveExactly(1)
		require.Equal(t, status, x.solve(rx.s, relaxSlice), "seed %d", seed)
		require.InDelta(t, x.solver.Value(objectiveColumn), resumed, 0.01, "seed %d", seed)
	}
}

func TestRowsThatWaitEnterWhenViolated(t *testing.T) {
	admitted, waiting := 0, 0
	for seed := range uint64(200) {
		p := knapsacks(seed)
		rx := p.relax(t, options.Linear{RelaxEntries: 1})
		admitted, waiting = admitted+len(rx.lp.rows)-1, waiting+p.s.Analysis().NumRows()-len(rx.lp.rows)
		var q engine.Inequality
		for range p.s.Analysis().Inequalities(&q, rx.end) {
			left := 0.0
			for _, term := range q.Terms {
				value, ok := rx.RootValue(term.Var)
				if !ok {
					value = float64(p.s.Min(term.Var))
				}
				left += float64(float64(term.Coef) * value)
			}
			require.True(t, len(q.If) > 0 || left <= float64(q.Bound)+0.01, "seed %d: %+v", seed, q)
		}
	}
	require.Greater(t, admitted, 200)
	require.Greater(t, waiting, 200)
}

// Any cost of an index and of its coordinates is linear in the columns of their hull.
func TestAComputedIndexIsRelaxedExactly(t *testing.T) {
	for seed := range uint64(100) {
		p := newProblem(seed, 0, 2)
		row, col := p.vars[0], p.vars[1]
		index := p.s.Loader().NewInt(model.Range(5*p.s.Min(row)+p.s.Min(col), 5*p.s.Max(row)+p.s.Max(col)))
		p.vars = append(p.vars, index)
		for i, a := range p.solutions {
			p.solutions[i] = append(a, 5*a[0]+a[1])
		}
		p.nameValues(index)
		if p.IntN(2) == 0 {
			p.nameValues(col)
		}
		for x := row; x < p.s.End(); x += 2 {
			p.cost = append(p.cost, engine.Term{Coef: 1 + p.Int64N(20), Var: x + engine.Var(p.IntN(2))})
		}
		p.addEquation(engine.True, []engine.Term{{Coef: 5, Var: row}, {Coef: 1, Var: col}, {Coef: 1, Var: index.Neg()}}, 0)
		p.relax(t, options.Linear{RelaxTables: true})
		least, _ := p.least()
		require.Equal(t, least, p.s.Min(p.objective), "seed %d", seed)
	}
}

func TestBoundsBelowTheRootKeepEverySolution(t *testing.T) {
	opts := options.Linear{RoundingCuts: true, CoverCuts: true, CliqueCuts: true, ImpliedBoundCuts: true, ZeroHalfCuts: true}
	raised := 0
	for seed := range uint64(300) {
		p := []func(uint64) *problem{mixed, knapsacks}[seed%2](seed)
		rx := p.relax(t, opts)
		for _, x := range p.vars {
			decision, ok := rx.Branch()
			if !ok && p.s.Fixed(x) {
				continue
			} else if !ok {
				decision = engine.AtMost(x, p.s.Min(x))
			}
			p.s.Decide(decision)
			p.s.Counters.Nodes++
			least, found := p.least()
			for p.s.Propagate() == engine.Fixpoint && rx.AtFixpoint() {
				p.checkRows(t, rx.lp)
			}
			if !found {
				break
			}
			require.LessOrEqual(t, rx.LeastCost(), least, "seed %d", seed)
			if rx.LeastCost() > p.s.Min(p.objective) {
				raised++
			}
		}
	}
	require.Greater(t, raised, 20)
}

func TestRowsOfClausesOnValuesKeepEverySolution(t *testing.T) {
	clauses, kept := 0, 0
	for seed := range uint64(150) {
		p := newProblem(seed, 2, 2)
		x, y := p.vars[2], p.vars[3]
		p.nameValues(x)
		p.nameValues(y)
		for range 8 {
			lits, some := []engine.Lit{p.s.Equals(x, p.s.Min(x)+p.Int64N(3)).Not()}, p.IntN(2) == 0
			if p.IntN(3) == 0 {
				lits[0] = engine.Lit(p.vars[0]) + engine.Lit(p.IntN(4))
			}
			for _, v := range p.Perm(int(p.s.Size(y)))[:1+p.IntN(int(p.s.Size(y))-1)] {
				if l := p.s.Equals(y, p.s.Min(y)+int64(v)); some {
					lits = append(lits, l)
				} else {
					lits = append(lits[:1], l.Not())
				}
			}
			left := slices.DeleteFunc(slices.Clone(p.solutions), func(a assignment) bool {
				return !slices.ContainsFunc(lits, func(l engine.Lit) bool { return p.value(a, engine.Var(l)) >= p.s.Atom(l).Min })
			})
			if len(left) > 0 && p.s.Size(x) == p.s.Max(x)-p.s.Min(x)+1 {
				p.solutions = left
				p.s.Loader().AddClause(lits...)
				clauses++
			}
		}
		// So few entries also put the clauses of the Booleans on trial.
		p.cost = []engine.Term{{Coef: 3, Var: x}, {Coef: 2, Var: y.Neg()}}
		rx := p.relax(t, options.Linear{RelaxEntries: []int{100, 10_000}[seed%2]})
		kept += len(rx.lp.rows)
	}
	require.Greater(t, clauses, 600)
	require.Greater(t, kept, 600)
}

// listed is a relation that propagates nothing.
type listed struct {
	lits  []engine.Lit
	cells []int32
}

func (r *listed) Propagate(*engine.Propagation) bool   { return true }
func (r *listed) Fork() engine.Propagator              { return r }
func (r *listed) Tuples() ([]engine.Lit, []int32, int) { return r.lits, r.cells, 3 }

func TestATableIsRelaxedExactly(t *testing.T) {
	for seed := range uint64(100) {
		p := newProblem(seed, 0, 2)
		// With many values the third variable is a cost, and with few it is like the others.
		most := []int64{3, 200}[seed%2]
		z := p.s.Loader().NewInt(model.Range(0, most))
		p.vars, p.solutions = append(p.vars, z), slices.DeleteFunc(p.solutions, func(assignment) bool { return p.IntN(4) == 0 })
		table := &listed{}
		for i := range p.solutions {
			p.solutions[i] = append(p.solutions[i], p.Int64N(most+1))
			for place, x := range p.vars {
				l := p.s.Equals(x, p.solutions[i][place])
				if !slices.Contains(table.lits, l) {
					table.lits = append(table.lits, l)
					if x != z {
						p.cost = append(p.cost, engine.Term{Coef: 1 + p.Int64N(50), Var: engine.Var(l) + engine.Var(p.IntN(2))})
					}
				}
				table.cells = append(table.cells, int32(slices.Index(table.lits, l)))
			}
		}
		p.cost = append(p.cost, engine.Term{Coef: 1, Var: z + engine.Var(p.IntN(2))})
		p.s.Loader().Post(table, engine.Cheap)
		p.relax(t, options.Linear{RelaxTables: true})
		least, _ := p.least()
		if got := p.s.Min(p.objective); seed%2 == 1 && len(table.lits) > 2*(len(p.cost)-1) {
			require.Equal(t, least, got, "seed %d", seed)
		} else {
			require.LessOrEqual(t, got, least, "seed %d", seed)
		}
	}
}
