package engine

import (
	"fmt"
	"math/big"
	"slices"
)

// Witness is a solution that the search must not exclude. In a checked build the
// store panics at the first explanation, nogood, fact or import that does.
type Witness struct {
	// Values has the value of each declared variable, by Var/2. Literals that are
	// made later get theirs from their definitions.
	Values []int64
	// Stands reports whether the witness must still be kept: it need not once it,
	// or a solution as good, has been handed over.
	Stands func() bool
	// Later, if set, gives the value of any other variable that is made later.
	Later func(x Var) (int64, bool)

	sums map[Var]int64
}

// SetWitness guards the search with w.
func (s *Analysis) SetWitness(w *Witness) { s.witness = w }

// Witness returns what SetWitness was given, or nil.
func (s *Analysis) Witness() *Witness { return s.witness }

// WitnessSum extends the witness, if there is one, to a new variable that equals Σ terms.
func (s *Analysis) WitnessSum(sum Var, terms []Term) {
	if s.witness == nil {
		return
	}
	var total int64
	for _, t := range terms {
		v, ok := s.WitnessValue(t.Var)
		if !ok {
			return
		}
		total += t.Coef * v
	}
	if s.witness.sums == nil {
		s.witness.sums = map[Var]int64{}
	}
	s.witness.sums[sum] = total
}

// WitnessValue returns the value of x in the witness, if it has one.
func (s *Analysis) WitnessValue(x Var) (int64, bool) {
	w := s.witness
	sum, isSum := w.sums[x]
	switch {
	case isSum:
		return sum, true
	case x.IsNeg():
		v, ok := s.WitnessValue(x.Neg())
		return -v, ok
	case s.Kind(x) == ValueLiteral:
		owner, value := s.ValueOf(Lit(x))
		v, ok := s.WitnessValue(owner)
		if v == value {
			return 1, ok
		}
		return 0, ok
	case int(x>>1) < len(w.Values):
		return w.Values[x>>1], true
	case w.Later != nil:
		return w.Later(x)
	}
	return 0, false
}

func (s *Analysis) witnessHolds(atoms ...Atom) bool {
	for _, a := range atoms {
		if v, ok := s.WitnessValue(a.Var); !ok || v < a.Min {
			return false
		}
	}
	return true
}

func (s *Analysis) checkImplication(premises []Atom, conclusion Atom) {
	if Checked && s.witness != nil && s.witnessHolds(premises...) && s.witnessHolds(conclusion.Not()) && s.witness.Stands() {
		panic(fmt.Sprintf("engine: %v ⇒ %v excludes the witness", premises, conclusion))
	}
}

func (s *Analysis) checkClause(atoms []Atom) {
	if Checked {
		var nogood []Atom
		for _, a := range atoms {
			nogood = append(nogood, a.Not())
		}
		s.checkImplication(nogood, Never)
	}
}

func (s *Analysis) checkExplanation(atoms []Atom, want Atom, at Time) {
	if !Checked {
		return
	}
	for _, a := range atoms {
		if s.MinAt(a.Var, at) < a.Min {
			panic(fmt.Sprintf("engine: %v, in the explanation %v of %v, did not hold at the time", a, atoms, want))
		}
	}
	s.checkImplication(atoms, want)
}

func (s *Analysis) checkTime(a Atom, since Time) {
	if t := s.TimeOf(a); t != since {
		panic(fmt.Sprintf("engine: %v has held since event %d, not %d", a, t, since))
	}
}

// checkResolvent compares what the analysis required for the false literals of a
// clause with what they state.
func (s *Analysis) checkResolvent(lits []Lit, required []Atom) {
	var stated []Atom
	for _, l := range lits {
		if a := s.Atom(l.Not()); a.Min > s.rootMin[a.Var] {
			stated = append(stated, a)
		}
	}
	if !slices.Equal(required, stated) {
		panic(fmt.Sprintf("engine: a clause whose reason is %v was resolved as %v", stated, required))
	}
}

// checkPushes explains each push of a propagator from the given time on, in both
// ways. Conflicts alone ask for few of them.
func (s *Analysis) checkPushes(from Time) {
	if s.witness == nil {
		return
	}
	var atoms []Atom
	var row Inequality
	ticks := s.Counters.Ticks
	for t := from; t < s.Now(); t++ {
		if e := s.trail[t]; e.Reason.Cause() == ByPropagator {
			atoms = s.Explain(atoms[:0], e.Atom(), t)
			if e.Min > e.Old+1 {
				atoms = s.Explain(atoms[:0], Atom{e.Var, e.Old + (e.Min-e.Old)/2}, t)
			}
			s.ExplainLinear(&row, e.Atom(), e.Reason, t)
		}
	}
	s.Counters.Ticks = ticks
}

// CheckInequality panics, in a checked build, if q excludes the witness.
func (s *Analysis) CheckInequality(q *Inequality) {
	if !Checked || s.witness == nil || !s.witnessHolds(q.If...) {
		return
	}
	sum := new(big.Int)
	for _, t := range q.Terms {
		v, ok := s.WitnessValue(t.Var)
		if !ok {
			return
		}
		sum.Add(sum, new(big.Int).Mul(big.NewInt(t.Coef), big.NewInt(v)))
	}
	for _, indicator := range q.Indicators {
		if s.witnessHolds(indicator.All...) {
			sum.Add(sum, big.NewInt(indicator.Coef))
		}
	}
	if sum.Cmp(big.NewInt(q.Bound)) > 0 && (!q.Guarded || sum.Cmp(big.NewInt(q.Guard)) <= 0) && s.witness.Stands() {
		panic(fmt.Sprintf("engine: %v excludes the witness", *q))
	}
}
