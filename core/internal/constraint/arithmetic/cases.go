package arithmetic

import "example.com/portfolio/core/internal/engine"

// ExplainCases gives z ≤ x for each x.
func (p *maximum) ExplainCases(_ *engine.Domains, q *engine.Inequality, hint engine.Hint, _ engine.Time, emit func()) bool {
	if hint&lastSupport != 0 {
		return false
	}
	for _, x := range p.xs {
		p.z.Precede(q, x)
		emit()
	}
	return true
}

// ExplainCases gives z ≤ x and z ≤ −x.
func (p *absolute) ExplainCases(_ *engine.Domains, q *engine.Inequality, hint engine.Hint, _ engine.Time, emit func()) bool {
	if _, r := splitHint(hint); r != magnitudeDown {
		return false
	}
	for _, x := range [...]engine.Var{p.x, p.x.Neg()} {
		q.Add(1, p.z)
		q.Add(-1, x)
		emit()
	}
	return true
}
