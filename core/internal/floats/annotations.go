package floats

import (
	"slices"

	"example.com/portfolio/core/internal/floats/reals"
	"example.com/portfolio/internal/model"
)

// describe gives the integer model its search, its arrays and its outputs.
func (t *translator) describe() {
	m, target := t.Source, t.Integers
	target.Search = m.Search
	target.Search.Phases = nil
	for _, phase := range m.Search.Phases {
		if slices.ContainsFunc(phase.Vars, m.IsFloat) {
			phase = t.floatPhase(phase)
		}
		if len(phase.Vars) > 0 {
			target.Search.Phases = append(target.Search.Phases, phase)
		}
	}
	for _, array := range m.Arrays {
		if !slices.ContainsFunc(array, m.IsFloat) {
			target.Arrays = append(target.Arrays, array)
		}
	}
	t.listOutputs()
}

// floatPhase returns the part of a float_search that is on scaled integers. For a continuous
// float, the search says which end to prefer where the objective does not decide.
func (t *translator) floatPhase(phase model.Phase) model.Phase {
	sign := 1.0
	switch phase.Branch {
	case model.IndomainMax, model.IndomainReverseSplit, model.OutdomainMin:
		sign = -1
	default:
	}
	var integers []ratio
	for _, x := range phase.Vars {
		if r, ok := t.exact[x]; ok && r.den == t.one {
			integers = append(integers, r)
		} else if !ok && t.System.Goal.Column == reals.None {
			t.System.Preferences = append(t.System.Preferences, reals.Goal{Column: t.columns[x], Sign: sign, Precision: max(phase.Precision, 0)})
		}
	}
	// Under one scale, they compare as the floats do.
	if !t.fits(func() { phase.Vars, _ = t.numerators(integers) }) {
		phase.Vars = nil
	}
	return phase
}

// listOutputs makes enumeration tell solutions apart by all that decides a printed value.
func (t *translator) listOutputs() {
	target := t.Integers
	isPrinted := false // some continuous float
	for _, x := range t.Source.Outputs {
		switch r, ok := t.exact[x]; {
		case ok:
			target.Outputs = append(target.Outputs, r.num, r.den)
			t.Repeats = t.Repeats || r.den != t.one || r.scale.Sign() == 0 || t.span(r.num).Magnitude() > 1<<50
		case t.isFloat(x):
			isPrinted = true
		default:
			target.Outputs = append(target.Outputs, x)
		}
	}
	if !isPrinted {
		return
	}
	determined := map[model.Var]bool{}
	var sources []model.Var
	known := func(x model.Var) bool { return determined[x] || t.isExact(x) }
	t.spread(known, func(i int, x model.Var) bool {
		c := t.calls[i]
		if determined[x] = t.determines(c, x); !determined[x] {
			return false
		}
		for k, param := range c.Predicate.Definition().Params {
			for j := 0; param.HoldsVars() && j < len(c.Vars(k)); j++ {
				if y := c.Vars(k)[j]; t.isExact(y) {
					sources = append(sources, t.ratioOf(y).num, t.ratioOf(y).den)
				}
			}
		}
		return true
	})
	// A float whose bounds have met has one value too, to the tolerance.
	isFixed := func(x model.Var) bool {
		box := t.System.Box[t.columns[x]]
		return box.IsFinite() && box.Hi-box.Lo <= t.Source.Tolerance()*max(1, box.Magnitude())
	}
	t.Continuum = slices.ContainsFunc(t.Source.Outputs, func(x model.Var) bool { return !known(x) && !isFixed(x) })
	if !t.Continuum {
		target.Outputs, t.Repeats = append(target.Outputs, sources...), true
	}
}

// determines reports whether c leaves x at most one value, given its other variables.
func (t *translator) determines(c model.Constraint, x model.Var) bool {
	if isComparison(c) {
		rel := t.relationOf(c)
		own, _ := rel.without(x)
		return rel.op == equal && own.Sign() != 0
	}
	f, ok := t.functionOf(c)
	return ok && f.result == x && !slices.Contains(f.arguments, x)
}
