package lookup

import "example.com/portfolio/core/internal/engine"

// ExplainCases gives z ≥ x for each entry that could still be chosen.
func (p *hull) ExplainCases(s *engine.Domains, q *engine.Inequality, _ engine.Hint, at engine.Time, emit func()) bool {
	for _, e := range p.entries {
		if s.TrueAt(e.chosen.Not(), at) {
			q.When(s.Atom(e.chosen.Not()))
		}
	}
	for _, e := range p.entries {
		if !s.TrueAt(e.chosen.Not(), at) {
			e.value().Precede(q, p.z)
			emit()
		}
	}
	return true
}
