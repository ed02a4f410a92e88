package model

import "fmt"

// Check says why values, which holds one for each variable, is not a solution.
// It is safe for concurrent use.
func (m *Model) Check(values []int64) error {
	if len(values) != m.NumVars() {
		return fmt.Errorf("%d values for %d variables", len(values), m.NumVars())
	}
	for i, v := range values {
		domain := m.Domain(Var(i))
		if len(domain) == 1 && domain[0].Min <= v && v <= domain[0].Max {
			continue
		}
		if m.IsFloat(Var(i)) {
			if !m.nearDomain(Var(i), v) {
				return fmt.Errorf("%v = %v is outside its domain %.200s", Var(i), FloatOf(v), formatFloatSet(domain))
			}
		} else if !domain.Contains(v) {
			return fmt.Errorf("%v = %d is outside its domain %.200s", Var(i), v, domain)
		}
	}
	for i := range m.NumConstraints() {
		if c := m.Constraint(i); !c.Satisfied(values) {
			return fmt.Errorf("constraint %d is violated: %.200s", i+1, c)
		}
	}
	return m.checkCustoms(values)
}

// Satisfied reports whether values satisfy c in its mode.
func (c Constraint) Satisfied(values []int64) bool {
	holds := c.Predicate.Definition().Holds
	switch c.Mode {
	case Implied:
		return values[c.Control] == 0 || holds(c, values)
	case Reified:
		if fails := c.Predicate.Definition().Fails; fails != nil && values[c.Control] == 0 {
			return fails(c, values)
		}
		return (values[c.Control] != 0) == holds(c, values)
	}
	return holds(c, values)
}
