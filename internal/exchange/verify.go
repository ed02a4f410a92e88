package exchange

import (
	"fmt"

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
func (s *Solution) Handle(m *model.Model) Handle { return Wrap(s.Values, Objective(m, s.Cost)) }
