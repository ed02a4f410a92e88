package model

import (
	"fmt"
	"maps"
	"slices"
)

// Plan is what a model says beyond one goal under the table's constraints.
type Plan struct {
	// Later are the goals that break the ties of the model's own, in order.
	Later     []Aim
	Diversity Diversity
	// Sources say where constraints came from. They are in order, and leave gaps.
	Sources []Source
	// Names are those of the first variables, where a file is read with its sources.
	Names []string
	// Assumed are the constraints that MiniZinc's assume has made, by their Booleans' names.
	Assumed []Source
	Customs []Custom
	Identity
}

// Aim is a variable to minimise or maximise.
type Aim struct {
	Goal Goal
	Var  Var
}

// Cost returns the aim's value in a solution, negated if it is maximised.
func (a Aim) Cost(values []int64) int64 {
	if a.Goal == Maximize {
		return -values[a.Var]
	}
	return values[a.Var]
}

// Within returns the statement that the aim costs at most cost.
func (a Aim) Within(cost int64) Bound {
	if a.Goal == Maximize {
		return Bound{a.Var, -cost, NoMax}
	}
	return Bound{a.Var, NoMin, cost}
}

// Aims returns all the goals, in order.
func (m *Model) Aims() []Aim {
	if m.Goal == Satisfy {
		return nil
	}
	return append([]Aim{{m.Goal, m.Objective}}, m.Later...)
}

// SetAims replaces the goals.
func (m *Model) SetAims(aims ...Aim) {
	if m.Goal, m.Later = Satisfy, nil; len(aims) > 0 {
		m.Goal, m.Objective, m.Later = aims[0].Goal, aims[0].Var, aims[1:]
	}
}

// Bound is the statement Min ≤ Var ≤ Max.
type Bound struct {
	Var      Var
	Min, Max int64
}

// Holds reports whether b is true of a solution.
func (b Bound) Holds(values []int64) bool { return b.Min <= values[b.Var] && values[b.Var] <= b.Max }

// Diversity asks for several good solutions that are far apart, as MiniZinc's diversity.mzn does.
type Diversity struct {
	Count int // 0 if the model does not ask
	// Gap is how much worse than the best a solution may be, as a share of its objective.
	Gap      float64
	Measures []Measure
	// Combinator joins the measures of a pair of solutions, and Aggregator the pairs.
	Combinator, Aggregator Fold
}

// Measure is a distance between two solutions.
type Measure struct {
	Vars             []Var
	Manhattan        bool // else it counts the variables that differ
	Min, Max, Weight int64
}

// Fold makes one number of several.
type Fold uint8

// The folds.
const (
	Sum Fold = iota
	Least
	Greatest
)

// ParseFold finds a fold by its name in diversity.mzn.
func ParseFold(name string) (Fold, bool) { return byName[Fold]([]string{"sum", "min", "max"}, name) }

// Source names the constraints from First up to End, for the model's author.
// Sources of one name are one constraint of the author's.
type Source struct {
	First, End int
	Name       string
	// IsDefinition says that the one constraint claims only to give the compiler's
	// own variable Defined its value.
	IsDefinition bool
	Defined      Var
	// Declared, if not empty, is the name of Defined, a variable of the author's that the constraint defines.
	Declared string
}

// Custom is a constraint whose meaning and propagator come from another program.
// It is not among the model's calls, and presolve does not see it.
type Custom struct {
	Name      string
	Vars      []Var
	Holds     func(values []int64) bool
	Propagate func(Narrower)
}

func (m *Model) checkCustoms(values []int64) error {
	for _, c := range m.Customs {
		own := make([]int64, len(c.Vars))
		for i, x := range c.Vars {
			own[i] = values[x]
		}
		if !c.Holds(own) {
			return fmt.Errorf("%s is violated", c.Name)
		}
	}
	return nil
}

// Narrower is what a custom propagator works on.
type Narrower interface {
	Range(x Var) (lo, hi int64)
	// Infer makes b hold because the others do, and reports false on a conflict.
	Infer(b Bound, because []Bound) bool
	// Fail reports that the given bounds, which hold, leave no solution.
	Fail(because []Bound)
}

// Clone returns a model that can be changed apart from m. The two share the
// constraints that are there already, so it takes time only for the variables.
func (m *Model) Clone() *Model {
	c := *m
	c.variables, c.constants = m.variables.share(), maps.Clone(m.constants)
	c.floatConstants = maps.Clone(m.floatConstants)
	for i, block := range c.variables.blocks {
		c.variables.blocks[i] = slices.Clone(block) // Restrict writes to them
	}
	c.calls, c.args, c.vars = m.calls.share(), m.args.share(), m.vars.share()
	c.ints, c.intervals = m.ints.share(), m.intervals.share()
	c.Outputs, c.Arrays, c.Search.Hints = slices.Clip(m.Outputs), slices.Clip(m.Arrays), slices.Clip(m.Search.Hints)
	c.Later, c.Sources, c.Customs = slices.Clip(m.Later), slices.Clip(m.Sources), slices.Clip(m.Customs)
	c.shared = nil
	return &c
}

// share returns a pool with the same items, whose first addition copies the open block.
func (p *pool[T]) share() pool[T] {
	blocks := make([][]T, len(p.blocks))
	for i, block := range p.blocks {
		blocks[i] = slices.Clip(block)
	}
	return pool[T]{blocks, p.open}
}

// Unconstrained returns a clone with m's variables and search, but no constraint, hint or goal.
func (m *Model) Unconstrained() *Model {
	c := m.Clone()
	c.calls, c.Plan, c.Goal, c.Search.Hints = pool[call]{}, Plan{}, Satisfy, nil
	return c
}

// Copy adds a constraint of the model that m was cloned from, in any mode.
func (m *Model) Copy(c Constraint, mode Mode, control Var) {
	m.calls.add(call{args: m.args.add(c.args...), control: control, predicate: c.Predicate, mode: mode, wantsDomain: c.WantsDomain})
}

// Post adds a call that this module has made up, by its FlatZinc name. The
// control variable is ignored unless the name ends in _reif or _imp.
func (m *Model) Post(name string, control Var, args ...Arg) {
	id, mode, ok := ParseName(name)
	if !ok || m.Add(id, mode, control, args...) != nil {
		panic("model: a bad call of " + name)
	}
}

// Require is Restrict for a bound. A constant outside it leaves the model no solution.
func (m *Model) Require(b Bound) { m.Restrict(b.Var, Range(b.Min, b.Max)) }

// Widen adds values to the domain of x.
func (m *Model) Widen(x Var, more Set) {
	m.variables.at(uint32(x)).domain = m.SetArg(Union(slices.Concat(m.Domain(x), more)))
}

// StartFrom replaces the hints by a solution of m, or of a model that it was cloned from.
func (m *Model) StartFrom(values []int64) {
	m.Search.Hints = nil
	for x, v := range values {
		if !m.IsFloat(Var(x)) {
			m.Search.Hints = append(m.Search.Hints, Hint{Var(x), v})
		}
	}
}
