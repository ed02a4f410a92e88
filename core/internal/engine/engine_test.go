package engine_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/model"
)

// system is random clauses and rows in a store, and beside it their meaning.
type system struct {
	*engine.Store
	rng     *rand.Rand
	vars    []engine.Var
	domains []model.Set
	rules   []func(point) bool
}

// point has the values of a system's variables, which are the store's first.
type point []int64

func newSystem(seed uint64, variables int, width int64) *system {
	s := &system{Store: engine.New(), rng: rand.New(rand.NewPCG(seed, 8))}
	for range variables {
		domain := model.Range(0, 1)
		if width > 2 && s.rng.IntN(3) > 0 {
			domain = model.Range(-1, width-1).Intersect(model.SetOf(s.rng.Int64N(width)).Complement())
		}
		s.vars, s.domains = append(s.vars, s.Loader().NewInt(domain)), append(s.domains, domain)
	}
	return s
}

func (s *system) value(p point, x engine.Var) int64 {
	switch {
	case x.IsNeg():
		return -s.value(p, x.Neg())
	case x == engine.One:
		return 1
	case s.Kind(x) != engine.ValueLiteral:
		return p[slices.Index(s.vars, x)]
	}
	if owner, v := s.ValueOf(engine.Lit(x)); s.value(p, owner) == v {
		return 1
	}
	return 0
}

func (s *system) allHold(p point, atoms ...engine.Atom) bool {
	return !slices.ContainsFunc(atoms, func(a engine.Atom) bool { return s.value(p, a.Var) < a.Min })
}

// distinct returns n signed variables.
func (s *system) distinct(n int) (xs []engine.Var) {
	for _, i := range s.rng.Perm(len(s.vars))[:n] {
		xs = append(xs, s.vars[i]^engine.Var(s.rng.IntN(2)))
	}
	return xs
}

func (s *system) someValue(x engine.Var) int64 { return s.Min(x) + s.rng.Int64N(s.Max(x)-s.Min(x)+1) }

// addClause adds a clause of bounds and values.
func (s *system) addClause(size int) {
	var lits []engine.Lit
	var falsified []engine.Atom
	for _, x := range s.distinct(size) {
		l := s.Loader().Literal(engine.AtLeast(x, max(s.someValue(x), s.Min(x)+1)))
		if v := s.someValue(x); s.Has(x, v) && s.rng.IntN(3) == 0 {
			l = s.Equals(x, v) ^ engine.Lit(s.rng.IntN(2))
		}
		lits, falsified = append(lits, l), append(falsified, s.Atom(l.Not()))
	}
	s.rules = append(s.rules, func(p point) bool { return !s.allHold(p, falsified...) })
	s.Loader().AddClause(lits...)
}

// addRow adds an inequality that somewhat more than half of all points satisfy.
func (s *system) addRow(size int, greatest int64) {
	xs, condition := s.distinct(size+1), engine.True
	if s.IsBool(xs[size]) {
		condition = engine.Lit(xs[size])
	}
	var terms []engine.Term
	var doubled int64
	for _, x := range xs[:size] {
		terms = append(terms, engine.Term{Coef: 1 + s.rng.Int64N(greatest), Var: x})
		doubled += terms[len(terms)-1].Coef * (s.Min(x) + s.Max(x))
	}
	bound := doubled/2 + s.rng.Int64N(greatest*int64(size))
	s.rules = append(s.rules, func(p point) bool {
		var sum int64
		for _, t := range terms {
			sum += t.Coef * s.value(p, t.Var)
		}
		return sum <= bound || !s.allHold(p, s.Atom(condition))
	})
	s.Loader().AddInequality(condition, terms, bound)
}

func (s *system) solutions(prefix point) (all []point) {
	if len(prefix) == len(s.vars) {
		if slices.ContainsFunc(s.rules, func(holds func(point) bool) bool { return !holds(prefix) }) {
			return nil
		}
		return []point{slices.Clone(prefix)}
	}
	for v := range s.domains[len(prefix)].Values() {
		all = append(all, s.solutions(append(prefix, v))...)
	}
	return all
}

// decideAtRandom reports false if every variable is fixed.
func (s *system) decideAtRandom() bool {
	for _, x := range s.distinct(len(s.vars)) {
		if !s.Fixed(x) {
			s.Decide(engine.AtLeast(x, max(s.someValue(x), s.Min(x)+1)))
			return true
		}
	}
	return false
}

// block excludes the solution in the store, and returns it.
func (s *system) block() (p point) {
	var clause []engine.Lit
	for _, x := range s.vars {
		p = append(p, s.Min(x))
		clause = append(clause, s.Loader().Literal(s.Lowest(x).Not()), s.Loader().Literal(s.Highest(x).Not()))
	}
	s.Loader().AddClause(clause...)
	return p
}

// TestLearningAgreesWithBruteForce enumerates with learning, restarts and deletion.
// Each explanation and each nogood is held against every solution that is left.
func TestLearningAgreesWithBruteForce(t *testing.T) {
	learned := 0
	for seed := range uint64(250) {
		s := newSystem(seed, 7, 4)
		for range 8 {
			s.addClause(2 + s.rng.IntN(3))
			s.addRow(2+s.rng.IntN(4), 1+2*s.rng.Int64N(3))
		}
		left := s.solutions(nil)
		if len(left) > 100 {
			continue
		}
		if seed%2 == 0 && s.Propagate() == engine.Fixpoint {
			s.Store = s.Clone()
		}
		forbids := func(atoms []engine.Atom) {
			if slices.ContainsFunc(left, func(p point) bool { return s.allHold(p, atoms...) }) {
				t.Fatalf("seed %d: %v is no nogood", seed, atoms)
			}
		}
		for !s.Infeasible() {
			if s.Propagate() == engine.Failed {
				if nogood := s.Analyse(seed%4 > 0); nogood != nil {
					forbids(nogood.Atoms)
					s.Backtrack(nogood.Backjump)
					s.Learn(nogood)
					learned++
				}
				continue
			}
			for at := s.LevelEnd(max(s.Level()-1, 0)) + 1; at < s.Now(); at++ {
				e := s.Analysis().Event(at)
				weaker := engine.AtLeast(e.Var, e.Min-s.rng.Int64N(e.Min-e.Old))
				forbids(append(s.Analysis().Explain(nil, weaker, at), weaker.Not()))
			}
			if s.rng.IntN(20) == 0 {
				s.Backtrack(engine.Level(s.rng.IntN(3)))
				s.Reduce(engine.Tiers{}, s.rng.Float64())
			} else if !s.decideAtRandom() {
				found := s.block()
				at := slices.IndexFunc(left, func(p point) bool { return slices.Equal(p, found) })
				require.GreaterOrEqual(t, at, 0, "seed %d: %v is false or repeated", seed, found)
				left = slices.Delete(left, at, at+1)
			}
		}
		require.Empty(t, left, "seed %d", seed)
	}
	assert.Greater(t, learned, 1000)
}

func TestACycleFailsWithoutWalkingTheDomains(t *testing.T) {
	s := engine.New()
	x, y := s.Loader().NewInt(model.Range(0, 1<<50)), s.Loader().NewInt(model.Range(0, 1<<50))
	s.Loader().AddInequality(engine.True, []engine.Term{{Coef: 1, Var: x}, {Coef: 1, Var: y.Neg()}}, -1)
	s.Loader().AddInequality(engine.True, []engine.Term{{Coef: 1, Var: y}, {Coef: 1, Var: x.Neg()}}, -1)
	assert.Equal(t, engine.Failed, s.Propagate())
	assert.Less(t, s.Counters.Ticks, int64(10_000))
}

func TestTheWitnessStopsAFalseClause(t *testing.T) {
	if !engine.Checked {
		t.Skip("it needs -tags checked")
	}
	s, stands := newSystem(1, 2, 2), true
	s.Analysis().SetWitness(&engine.Witness{Values: []int64{1, 0, 0}, Stands: func() bool { return stands }})
	some := []engine.Atom{engine.AtLeast(s.vars[0], 1), engine.AtLeast(s.vars[1], 1)}
	assert.Panics(t, func() { s.ImportClause(some, 2) })
	stands = false
	assert.NotPanics(t, func() { s.ImportClause(some, 2) })
}
