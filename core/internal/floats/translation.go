// Package floats turns a model with floats into one on integers, which the engine can search.
//
// A float that is a rational function of integers becomes integers, exactly. The other floats
// are continuous: their constraints form a system of package reals, which has the last word once
// the integers have values, and of which the integer model holds a relaxation.
package floats

import (
	"context"
	"math"
	"math/big"
	"slices"

	"example.com/portfolio/core/internal/floats/reals"
	"example.com/portfolio/internal/model"
)

// Translation is read-only once it is made.
type Translation struct {
	Source *model.Model
	// Integers has the variables of Source under the same indices, and more.
	Integers *model.Model
	// System has no variables if every float is exact.
	System *reals.System
	// Cells are the variables of Integers that stand for continuous ones. They need no values.
	Cells []model.Var
	// Repeats says that distinct outputs of Integers may be printed alike.
	Repeats bool
	// Continuum says that a printed float may take more than one value, given the outputs of Integers.
	Continuum bool

	floats  []model.Var
	exact   map[model.Var]ratio
	columns map[model.Var]reals.Column
	owners  []model.Var // by column
	cells   []cell      // by column
	// unit is the cost of the source for each of Integers, or nil if they are the same.
	unit *big.Rat
}

type translator struct {
	*Translation
	ctx   context.Context
	calls []model.Constraint // on floats
	one   model.Var
	// overflowed says that the translation under way needs integers that are too large.
	overflowed bool

	isComputed map[model.Var]bool // it is the result of a function
	isRounded  map[model.Var]bool // it is a rounded literal
	ownFloats  []reals.Variable
	choices    []choice
	later      []func() // for when it is known which floats are exact

	literals   map[int64]literal
	predicates map[string]model.PredicateID
	products   map[[2]model.Var]model.Var
	opposites  map[model.Var]model.Var
}

// Translate takes the size up to which linear programs are solved in rationals at once.
func Translate(ctx context.Context, m *model.Model, exactSize int) (*Translation, error) {
	t := &translator{
		Translation: &Translation{
			Source: m, Integers: m.IntegerPart(), exact: map[model.Var]ratio{}, columns: map[model.Var]reals.Column{},
			System: &reals.System{Goal: reals.Goal{Column: reals.None}, Tolerance: m.Tolerance(), ExactSize: exactSize},
		},
		ctx: ctx, isComputed: map[model.Var]bool{}, isRounded: map[model.Var]bool{}, literals: map[int64]literal{},
		predicates: map[string]model.PredicateID{}, products: map[[2]model.Var]model.Var{}, opposites: map[model.Var]model.Var{},
	}
	t.one = t.Integers.Constant(1)
	if !t.survey() || !t.translateConstraints() {
		return &Translation{Source: m, Integers: unsatisfiable(m), System: &reals.System{Goal: reals.Goal{Column: reals.None}}}, ctx.Err()
	}
	t.describe()
	return t.Translation, ctx.Err()
}

func unsatisfiable(m *model.Model) *model.Model {
	part := m.IntegerPart()
	part.NewInt(nil)
	return part
}

// survey lists the floats and their constraints, and reports false if a domain is empty.
func (t *translator) survey() bool {
	m := t.Source
	for x := range model.Var(m.NumVars()) {
		d := m.Domain(x)
		if len(d) == 0 || m.IsFloat(x) && (reals.Interval{Lo: model.FloatOf(d.Min()), Hi: model.FloatOf(d.Max())}).IsEmpty() {
			return false
		}
		if m.IsFloat(x) {
			t.floats = append(t.floats, x)
		}
	}
	for i := range m.NumConstraints() {
		if c := m.Constraint(i); c.Predicate.IsFloat() {
			t.calls = append(t.calls, c)
			if f, ok := t.functionOf(c); ok {
				t.isComputed[f.result] = true
			}
		}
	}
	return true
}

// translateConstraints reports false if it finds that there is no solution.
func (t *translator) translateConstraints() bool {
	used := t.findExact()
	for _, x := range t.floats {
		if d := t.Source.Domain(x); !t.isExact(x) {
			if t.column(x); len(d) > 1 {
				t.member(always, x, rangeEnds(d))
			}
		}
	}
	for _, translate := range t.later {
		translate()
	}
	for i, c := range t.calls {
		if !used[i] && t.ctx.Err() == nil {
			t.translate(c)
		}
	}
	t.setGoal()
	if !t.HasSystem() {
		return true
	}
	t.boundChoices()
	for range 8 {
		if !t.System.Finish() {
			return false
		} else if !t.boundChoices() {
			break
		}
	}
	if slices.ContainsFunc(t.System.Box, reals.Interval.IsEmpty) {
		return false
	}
	t.addCells()
	if goal := t.System.Goal; goal.Column != reals.None {
		t.Integers.Objective, t.unit = t.cells[goal.Column].x, t.cells[goal.Column].size
	}
	return true
}

// HasSystem reports whether a solution of Integers has yet to be completed.
func (t *Translation) HasSystem() bool { return len(t.System.Variables)+len(t.System.Rows) > 0 }

// HasIntegers reports whether the system has an integer with a choice of values.
func (t *Translation) HasIntegers() bool {
	return slices.ContainsFunc(t.cells, func(c cell) bool { return !c.isWide && c.span.Lo < c.span.Hi })
}

func (t *translator) setGoal() {
	m := t.Source
	t.Integers.Goal, t.Integers.Objective = m.Goal, m.Objective
	if !m.HasFloatObjective() {
		return
	}
	// The integer model minimises, so that a cell's cost is never above that of its contents.
	t.Integers.Goal = model.Minimize
	cost := plus(m.Objective)
	if m.Goal == model.Maximize {
		cost = cost.neg()
	}
	if t.isExact(cost.x) && t.fits(func() { t.Integers.Objective, t.unit = t.rank(t.ratios([]term{cost})[0]) }) {
		return
	}
	x := cost.x
	if m.Goal == model.Maximize || t.isExact(x) {
		x = t.newFloat(nil)
		t.addRow(always, equal, []term{cost, minus(x)})
	}
	t.System.Goal = reals.Goal{Column: t.column(x), Sign: 1}
}

// Owner returns the variable of Integers that an integer column is.
func (t *Translation) Owner(j reals.Column) model.Var { return t.owners[j] }

// Values returns the values of the source's variables, given those of Integers and of the system.
func (t *Translation) Values(integers []int64, point []float64) []int64 {
	values := slices.Clone(integers[:t.Source.NumVars()])
	for _, x := range t.floats {
		if r, ok := t.exact[x]; ok {
			f, _ := r.at(integers).Float64()
			values[x] = model.FloatCode(f)
		} else {
			d := t.Source.Domain(x)
			values[x] = min(max(model.FloatCode(point[t.columns[x]]), d.Min()), d.Max())
		}
	}
	return values
}

// CellValues writes the cells of a point into the values of Integers.
func (t *Translation) CellValues(integers []int64, point []float64) {
	for j, c := range t.cells {
		if c.isWide {
			integers[c.x] = int64(min(max(math.Floor(point[j]/reals.Around(c.size).Hi), c.span.Lo), c.span.Hi))
		}
	}
}

// CostAbove returns a cost of Integers that is above that of every solution that improves on
// the given cost of the system by more than the tolerance.
func (t *Translation) CostAbove(cost float64) int64 {
	c := t.cells[t.System.Goal.Column]
	least := int64(c.span.Lo)
	if !c.openLow {
		least--
	}
	return max(least, min(c.of(max(t.System.Cutoff(cost), -math.MaxFloat64)), int64(c.span.Hi))) + 1
}

// Bound turns a dual bound of Integers into one of the source, or math.MinInt64.
func (t *Translation) Bound(cost int64) int64 {
	if t.unit == nil || cost == math.MinInt64 {
		return cost
	}
	bound := product(whole(cost), t.unit)
	if j := t.System.Goal.Column; j != reals.None {
		if c := t.cells[j]; c.openLow && float64(cost) <= c.span.Lo {
			return math.MinInt64
		}
		return model.FloatCode(reals.Around(bound).Lo)
	}
	f, _ := bound.Float64() // as the objective is rounded
	return model.FloatCode(f)
}

// IntegerBound turns a dual bound of the source into one of Integers.
func (t *Translation) IntegerBound(cost int64) int64 {
	if t.unit == nil {
		return cost
	}
	least := new(big.Rat).SetFloat64(model.FloatOf(cost - 1)) // the bound may have been rounded up
	if j := t.System.Goal.Column; j != reals.None {
		return min(multiple(least, t.unit, floor, math.MinInt64), int64(t.cells[j].span.Hi))
	}
	return multiple(least, t.unit, ceiling, math.MinInt64)
}
