package exchange

import (
	"fmt"
	"math"
	"strconv"

	"example.com/portfolio/internal/model"
)

// Objective turns a cost into a value of m's objective, and the other way round.
func Objective(m *model.Model, cost int64) int64 {
	if m.Goal == model.Maximize {
		return -cost
	}
	return cost
}

// Verify says why s is not a solution of m with the cost that it claims.
func (s *Solution) Verify(m *model.Model) error {
	if err := m.Check(s.Values); err != nil {
		return err
	}
	if m.Goal != model.Satisfy && s.Values[m.Objective] != Objective(m, s.Cost) {
		return fmt.Errorf("the objective is %d, not %d", s.Values[m.Objective], Objective(m, s.Cost))
	}
	return nil
}

// Handle returns s, a verified solution of m, in the form that users see.
func (s *Solution) Handle(m *model.Model) Handle {
	objective, exact := Public(m, s.Cost, math.Round)
	return Handle{values: s.Values, objective: objective, exact: exact, numbering: m.Numbering}
}

// Public returns the objective that has the given cost, as an integer and as a float. For
// the former, a float's cost is rounded, and stops at the ends of int64.
func Public(m *model.Model, cost int64, round func(float64) float64) (int64, float64) {
	if !m.HasFloatObjective() {
		return Objective(m, cost), float64(Objective(m, cost))
	}
	const most = 0x1p63 - 1024
	rounded := int64(max(-most, min(round(model.FloatOf(cost)), most)))
	return Objective(m, rounded), model.FloatOf(Objective(m, cost))
}

// FormatObjective returns the objective that has the given cost, as a literal.
func FormatObjective(m *model.Model, cost int64) string {
	if m.HasFloatObjective() {
		return string(model.AppendFloat(nil, model.FloatOf(Objective(m, cost))))
	}
	return strconv.FormatInt(Objective(m, cost), 10)
}
