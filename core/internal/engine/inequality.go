package engine

// Inequality is a linear explanation: if all the atoms If hold, then
// Σ Terms + Σ Indicators ≤ Bound. Coefficients are positive. A variable may occur
// more than once.
type Inequality struct {
	If         []Atom
	Terms      []Term
	Indicators []Indicator
	Bound      int64
	// If Guarded, one more condition is Σ Terms ≤ Guard, and there are no indicators.
	Guarded bool
	Guard   int64
	// Source names the row, the edge or the learned row that it states, if it is one.
	Source Reason

	indicated []Atom // the storage of the indicators' atoms
}

// Indicator is worth Coef when all its atoms hold, and else nothing.
type Indicator struct {
	Coef int64
	All  []Atom
}

// Reset empties q and keeps its storage.
func (q *Inequality) Reset() {
	q.If, q.Terms, q.Indicators, q.Bound = q.If[:0], q.Terms[:0], q.Indicators[:0], 0
	q.Guarded, q.indicated, q.Source = false, q.indicated[:0], Given
}

// AddIndicator adds coef · [all hold] to the left side, for a positive coef.
func (q *Inequality) AddIndicator(coef int64, all ...Atom) {
	start := len(q.indicated)
	q.indicated = append(q.indicated, all...)
	q.Indicators = append(q.Indicators, Indicator{coef, q.indicated[start:]})
}

// Add adds coef · x to the left side. The coefficient may have any sign.
func (q *Inequality) Add(coef int64, x Var) {
	if coef > 0 {
		q.Terms = append(q.Terms, Term{coef, x})
	} else if coef < 0 {
		q.Terms = append(q.Terms, Term{-coef, x.Neg()})
	}
}

// AddBool adds coef · l to the left side, where l is a Boolean or its negation,
// not a bound literal, and counts as 1 when true. The caller sets Bound by adding to it.
func (q *Inequality) AddBool(coef int64, l Lit) {
	q.Add(coef, Var(l))
	q.Bound -= coef * int64(l&1)
}

// When adds conditions.
func (q *Inequality) When(conditions ...Atom) { q.If = append(q.If, conditions...) }

// ExplainLinear sets dst to the inequality behind a push that was made, or that
// failed, just before event at. It reports false for decisions, for clauses that
// the model did not write as rows, for channelling, and where a propagator has none.
func (s *Analysis) ExplainLinear(dst *Inequality, push Atom, why Reason, at Time) bool {
	dst.Reset()
	switch source := why.source(); why.Cause() {
	case ByRow:
		dst.setRow(s.states[source].condition, s.rows.at(int(source)).terms, s.rows.at(int(source)).bound)
	case ByLearnedRow:
		if !s.SetRamps(dst, s.pool.rampsOf(LearnedRowID(source)), s.pool.rows[source].bound) {
			return false
		}
	case ByEdge:
		e := s.edges.at(int(source))
		terms := e.terms()
		dst.setRow(e.condition, terms[:], int64(e.bound))
	case ByBinaryRow:
		dst.setClause(Lit(push.Var), Lit(source).Not())
	case ByClause:
		if *s.flags(clauseRef(source))&flagRow == 0 {
			return false
		}
		dst.setClause(s.literals(clauseRef(source))...)
	case ByPropagator:
		n := s.notes[source]
		if n.propagator == noPropagator {
			return false
		}
		p, ok := s.propagators[n.propagator].Propagator.(LinearExplainer)
		if !ok || !p.ExplainLinear(&s.Domains, dst, push, n.hint, at) {
			return false
		}
	default:
		return false
	}
	dst.Source = why
	s.Spend(len(dst.Terms) + len(dst.indicated) + 2)
	s.CheckInequality(dst)
	return true
}

func (q *Inequality) setRow(condition Lit, terms []rowTerm, bound int64) {
	if condition != True {
		q.When(boolAtom(condition))
	}
	for _, t := range terms {
		q.Terms = append(q.Terms, Term{t.coef, t.x})
	}
	q.Bound = bound
}

func (q *Inequality) setClause(lits ...Lit) {
	q.Bound = -1
	for _, l := range lits {
		q.AddBool(-1, l)
	}
}
