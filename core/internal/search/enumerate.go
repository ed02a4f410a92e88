package search

import (
	"slices"

	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/exchange"
)

// partition splits the assignments of the outputs into disjoint boxes, by cutting
// the ranges of the first few into slices.
type partition []cut

type cut struct {
	x           engine.Var
	from, width int64 // of the first slice
	slices      int
}

func split(s *engine.Store, outputs []engine.Var, wanted int) partition {
	var p partition
	for _, x := range outputs {
		if wanted < 2 || s.Infeasible() {
			break
		}
		span := s.Max(x) - s.Min(x)
		width := span/int64(wanted) + 1
		c := cut{x, s.Min(x), width, int(span/width) + 1}
		p, wanted = append(p, c), wanted/c.slices
	}
	return p
}

func (p partition) count() int {
	n := 1
	for _, c := range p {
		n *= c.slices
	}
	return n
}

func (p partition) box(part int) []engine.Atom {
	var atoms []engine.Atom
	for _, c := range p {
		i := part % c.slices
		part /= c.slices
		from := c.from + int64(i)*c.width
		atoms = append(atoms, engine.AtLeast(c.x, from))
		if i < c.slices-1 {
			atoms = append(atoms, engine.AtMost(c.x, from+c.width-1))
		}
	}
	return atoms
}

// enumeration searches one part after another. No other solver enters the part
// that this one has claimed, so no solution is found twice.
type enumeration struct {
	*solver
	claimed bool
}

func newEnumeration(s *solver) *enumeration { return &enumeration{solver: s} }

func (e *enumeration) step() bool {
	if e.claimed {
		return false
	}
	part, ok := e.link.NextPart()
	if e.claimed = ok; ok {
		e.setAssumptions(e.program.parts.box(part)...)
	} else {
		e.outcome = exchange.Retired
	}
	return true
}

func (e *enumeration) refuted(int) {
	e.setAssumptions()
	e.claimed = false
}

func (e *enumeration) improved(*exchange.Solution, bool) {}

// block excludes the values that the outputs have now. If they follow from
// decisions on outputs alone, those decisions make a shorter clause.
func (s *solver) block() {
	store, outputs := s.store, s.program.Outputs
	var fixedAt engine.Time
	for _, x := range outputs {
		fixedAt = max(fixedAt, store.TimeOf(store.Lowest(x)), store.TimeOf(store.Highest(x)))
	}
	var atoms []engine.Atom
	for level := range store.Event(fixedAt).Level {
		atoms = append(atoms, store.Decision(level+1))
	}
	if slices.ContainsFunc(atoms, s.concernsNoOutput) {
		atoms = atoms[:0]
		for _, x := range outputs {
			atoms = store.AppendFixed(atoms, x)
		}
	}
	clause := make([]engine.Lit, len(atoms))
	for i, a := range atoms {
		clause[i] = store.Literal(a.Not())
	}
	store.AddClause(clause...)
	s.unsettled = true
}

func (s *solver) concernsNoOutput(a engine.Atom) bool {
	x := a.Var.Abs()
	_, isOutput := slices.BinarySearch(s.program.Outputs, x)
	if !isOutput && s.store.Kind(x) == engine.ValueLiteral {
		x, _ = s.store.ValueOf(engine.Lit(x))
		_, isOutput = slices.BinarySearch(s.program.Outputs, x)
	}
	return !isOutput
}
