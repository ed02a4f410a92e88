package ask

import (
	"slices"

	"example.com/portfolio/internal/model"
)

// Hamming adds a variable that counts the hints which a solution departs from.
func Hamming(m *model.Model, from []model.Hint) model.Var {
	differs := make([]model.Var, len(from))
	for i, h := range from {
		if domain := m.Domain(h.Var); domain.Contains(h.Value) {
			differs[i] = m.NewBool()
			m.Post("set_in_reif", differs[i], m.VarsArg(h.Var), m.SetArg(model.SetOf(h.Value).Complement()))
		} else {
			differs[i] = m.Constant(1)
		}
	}
	return weigh(m, slices.Repeat([]int64{1}, len(from)), differs, int64(len(from)))
}

// manhattan adds a variable that sums how far a solution is from each hint.
func manhattan(m *model.Model, from []model.Hint) model.Var {
	sizes := make([]model.Var, len(from))
	for i, h := range from {
		step := m.NewInt(model.Range(model.NoMin, model.NoMax))
		m.Post("int_lin_eq", 0, m.IntsArg(1, -1), m.VarsArg(h.Var, step), m.IntsArg(h.Value))
		sizes[i] = m.NewInt(model.Range(0, model.NoMax))
		m.Post("int_abs", 0, m.VarsArg(step), m.VarsArg(sizes[i]))
	}
	return weigh(m, slices.Repeat([]int64{1}, len(from)), sizes, model.NoMax)
}

// weigh adds a variable from 0 to most that equals a weighted sum.
func weigh(m *model.Model, weights []int64, xs []model.Var, most int64) model.Var {
	sum := m.NewInt(model.Range(0, most))
	m.Post("int_lin_eq", 0, m.IntsArg(append(slices.Clip(weights), -1)...), m.VarsArg(append(slices.Clip(xs), sum)...), m.IntsArg(0))
	return sum
}

// fold adds a variable that folds xs, of which there is one at least and none is negative.
func fold(m *model.Model, how model.Fold, xs []model.Var) model.Var {
	if len(xs) == 1 {
		return xs[0]
	}
	if how == model.Sum {
		return weigh(m, slices.Repeat([]int64{1}, len(xs)), xs, model.NoMax)
	}
	name, extreme := "array_int_minimum", m.NewInt(model.Range(0, model.NoMax))
	if how == model.Greatest {
		name = "array_int_maximum"
	}
	m.Post(name, 0, m.VarsArg(extreme), m.VarsArg(xs...))
	return extreme
}

// Apart requires a solution to differ from each of the earlier ones, within the limits of
// each measure, and adds a variable that says how far it is from them all.
func Apart(m *model.Model, d model.Diversity, earlier [][]int64) model.Var {
	var pairs []model.Var
	for _, values := range earlier {
		var distances, weighted []model.Var
		for _, measure := range d.Measures {
			from := make([]model.Hint, len(measure.Vars))
			for i, x := range measure.Vars {
				from[i] = model.Hint{Var: x, Value: values[x]}
			}
			metric := Hamming
			if measure.Manhattan {
				metric = manhattan
			}
			distance := metric(m, from)
			m.Require(model.Bound{Var: distance, Min: measure.Min, Max: measure.Max})
			distances = append(distances, distance)
			weighted = append(weighted, weigh(m, []int64{measure.Weight}, []model.Var{distance}, model.NoMax))
		}
		m.Require(model.Bound{Var: fold(m, model.Sum, distances), Min: 1, Max: model.NoMax})
		pairs = append(pairs, fold(m, d.Combinator, weighted))
	}
	return fold(m, d.Aggregator, pairs)
}
