package buildtest

import (
	"fmt"
	"math/big"
	"slices"

	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/model"
)

// walker searches a loaded case without learning.
type walker struct {
	*Case
	b     *build.Builder
	store *engine.Store
	end   engine.Var // of the variables that loading made
	found [][]int64  // values of the model's variables
	inner [][]int64  // values of the engine's, by Var/2
}

// randomDecision returns an open atom on any variable, if there is one.
func (w *walker) randomDecision() (engine.Atom, bool) {
	var open []engine.Var
	for x := range w.end {
		if w.b.Kind(x) != engine.BoundLiteral && !w.b.Fixed(x) {
			open = append(open, x)
		}
	}
	if len(open) == 0 {
		return engine.Never, false
	}
	x := open[w.IntN(len(open))]
	return engine.AtLeast(x, w.Between(w.b.Min(x)+1, w.b.Max(x))), true
}

// enumerate finds all solutions by propagation alone, trusting no explanation.
func (w *walker) enumerate() {
	s := w.store
	decision, ok := w.randomDecision()
	if !ok {
		values, inner := make([]int64, w.Model.NumVars()), make([]int64, w.end/2)
		for x := range values {
			values[x] = w.b.Value(&s.Domains, model.Var(x))
		}
		for i := range inner {
			inner[i] = s.Min(engine.Var(2 * i))
		}
		w.found, w.inner = append(w.found, values), append(w.inner, inner)
		return
	}
	for _, side := range []engine.Atom{decision, decision.Not()} {
		if s.Decide(side); settle(s) {
			w.enumerate()
		}
		s.Backtrack(s.Level() - 1)
	}
}

// dive makes random decisions until it fails or all is fixed, and only then asks
// for the explanations, when the bounds have moved on.
func (w *walker) dive(solutions [][]int64) error {
	s := w.store
	defer s.Analysis().SetWitness(nil)
	defer s.Backtrack(0)
	failed := false
	for !failed {
		if w.Fixpoint != nil {
			w.Fixpoint(w.b, slices.DeleteFunc(slices.Clone(solutions), w.excluded))
		}
		decision, ok := w.randomDecision()
		if !ok {
			break
		}
		s.Decide(decision)
		failed = !settle(s)
	}
	for t := engine.Time(1); t < s.Now(); t++ {
		e := *s.Analysis().Event(t)
		if e.Reason.Cause() == engine.ByDecision {
			continue
		}
		for _, bound := range []int64{e.Min, e.Old + 1, w.Between(e.Old+1, e.Min)} {
			want := engine.AtLeast(e.Var, bound)
			if err := w.checkClausal(s.Analysis().Explain(nil, want, t), want, t); err != nil {
				return err
			}
		}
		if err := w.checkLinear(e.Atom(), e.Reason, t); err != nil {
			return err
		}
	}
	if !failed {
		return nil
	}
	if err := w.checkClausal(s.Analysis().ExplainConflict(nil), engine.Never, s.Now()); err != nil {
		return err
	}
	return w.checkLinear(s.Analysis().Conflict().Push, s.Analysis().Conflict().Reason, s.Now())
}

func (w *walker) excluded(values []int64) bool {
	for x, v := range values {
		if !w.b.Contains(w.b.Expr(model.Var(x)), v) {
			return true
		}
	}
	return false
}

// violation returns an inner solution in which the premises hold and wrong is true.
func (w *walker) violation(premises []engine.Atom, wrong func() bool) []int64 {
	witness := &engine.Witness{Stands: func() bool { return false }}
	w.store.Analysis().SetWitness(witness)
	for _, witness.Values = range w.inner {
		if !slices.ContainsFunc(premises, w.isFalse) && wrong() {
			return witness.Values
		}
	}
	return nil
}

func (w *walker) value(x engine.Var) int64 {
	v, _ := w.store.Analysis().WitnessValue(x)
	return v
}

func (w *walker) isFalse(a engine.Atom) bool { return w.value(a.Var) < a.Min }

func (w *walker) checkClausal(atoms []engine.Atom, want engine.Atom, at engine.Time) error {
	for _, a := range atoms {
		if w.b.MinAt(a.Var, at) < a.Min {
			return fmt.Errorf("%v, in the explanation %v of %v, did not hold at the time", a, atoms, want)
		}
	}
	if bad := w.violation(atoms, func() bool { return w.isFalse(want) }); bad != nil {
		return fmt.Errorf("%v does not imply %v in the solution %v", atoms, want, bad)
	}
	return nil
}

func (w *walker) checkLinear(push engine.Atom, why engine.Reason, at engine.Time) error {
	var q engine.Inequality
	if !w.store.Analysis().ExplainLinear(&q, push, why, at) {
		return nil
	}
	if bad := w.violation(q.If, func() bool { return exceeds(&q, w.value) }); bad != nil {
		return fmt.Errorf("%+v, which explains %v, fails in the solution %v", q, push, bad)
	}
	reads := func(x engine.Var) bool { return x == push.Var.Neg() }
	bounds := func(a engine.Atom) bool { return reads(a.Var) }
	if push != engine.Never && at < w.b.Now() &&
		!slices.ContainsFunc(q.Terms, func(t engine.Term) bool { return reads(t.Var) }) &&
		!slices.ContainsFunc(q.Indicators, func(i engine.Indicator) bool { return slices.ContainsFunc(i.All, bounds) }) &&
		!slices.ContainsFunc(q.If, bounds) {
		return fmt.Errorf("%+v does not bound the variable of %v", q, push)
	}
	return nil
}

// checkRelaxation tests the linear relaxation, with the rows that random points call for.
func (w *walker) checkRelaxation() (err error) {
	if w.b.Infeasible() {
		return nil
	}
	var q engine.Inequality
	check := func() {
		if bad := w.violation(q.If, func() bool { return exceeds(&q, w.value) }); bad != nil {
			err = fmt.Errorf("%+v, of the relaxation, fails in the solution %v", q, bad)
		}
		q.Reset()
	}
	for range w.store.Analysis().Inequalities(&q, w.end) {
		check()
	}
	for _, p := range w.store.Analysis().Separators() {
		for range 4 {
			p.Separate(&w.store.Domains, w.randomPoint(), &q, check)
		}
	}
	return err
}

// randomPoint returns values within the bounds, more often low than high.
func (w *walker) randomPoint() engine.Point {
	values := map[engine.Var]float64{}
	return func(x engine.Var) float64 {
		v, known := values[x.Abs()]
		if lo, hi := float64(w.store.Min(x.Abs())), float64(w.store.Max(x.Abs())); !known {
			v = lo + float64((hi-lo)*w.Float64()*w.Float64())
			values[x.Abs()] = v
		}
		if x.IsNeg() {
			return -v
		}
		return v
	}
}

func exceeds(q *engine.Inequality, value func(engine.Var) int64) bool {
	var sum, coef, v big.Int
	for _, t := range q.Terms {
		sum.Add(&sum, v.Mul(coef.SetInt64(t.Coef), v.SetInt64(value(t.Var))))
	}
	for _, i := range q.Indicators {
		if !slices.ContainsFunc(i.All, func(a engine.Atom) bool { return value(a.Var) < a.Min }) {
			sum.Add(&sum, coef.SetInt64(i.Coef))
		}
	}
	return sum.Cmp(v.SetInt64(q.Bound)) > 0 && (!q.Guarded || sum.Cmp(v.SetInt64(q.Guard)) <= 0)
}
