// Package enumerate finds every assignment of the outputs, each once.
package enumerate

import (
	"slices"

	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/search"
	"example.com/portfolio/internal/exchange"
)

// Partition splits the assignments of the outputs into disjoint boxes, by cutting
// the ranges of the first few into slices.
type Partition []cut

type cut struct {
	x           engine.Var
	from, width int64 // of the first slice
	slices      int
}

// Split returns about the wanted number of parts.
func Split(s *engine.Store, outputs []engine.Var, wanted int) Partition {
	var p Partition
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

// Count returns the number of parts.
func (p Partition) Count() int {
	n := 1
	for _, c := range p {
		n *= c.slices
	}
	return n
}

func (p Partition) box(part int) []engine.Atom {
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
	search.Passive
	search.Setting
	parts   Partition
	claimed bool
}

// New returns the method.
func New(s search.Setting, parts Partition) search.Method {
	return &enumeration{Setting: s, parts: parts}
}

func (e *enumeration) Step() bool {
	if e.claimed {
		return false
	}
	part, ok := e.Link.NextPart()
	if e.claimed = ok; ok {
		e.Assume(e.parts.box(part)...)
	} else {
		e.End(exchange.Retired)
	}
	return true
}

func (e *enumeration) Refuted(int) {
	e.Assume()
	e.claimed = false
}

// Exclude blocks the values that the outputs have now. If they follow from
// decisions on outputs alone, those decisions make a shorter clause.
func (e *enumeration) Exclude() bool {
	store, outputs := e.Store, e.Program.Outputs
	var fixedAt engine.Time
	for _, x := range outputs {
		fixedAt = max(fixedAt, store.TimeOf(store.Lowest(x)), store.TimeOf(store.Highest(x)))
	}
	var atoms []engine.Atom
	for level := range store.Analysis().Event(fixedAt).Level {
		atoms = append(atoms, store.Decision(level+1))
	}
	if slices.ContainsFunc(atoms, e.concernsNoOutput) {
		atoms = atoms[:0]
		for _, x := range outputs {
			atoms = store.AppendFixed(atoms, x)
		}
	}
	clause := make([]engine.Lit, len(atoms))
	for i, a := range atoms {
		clause[i] = store.Loader().Literal(a.Not())
	}
	store.Loader().AddClause(clause...)
	return true
}

func (e *enumeration) concernsNoOutput(a engine.Atom) bool {
	x := a.Var.Abs()
	_, isOutput := slices.BinarySearch(e.Program.Outputs, x)
	if !isOutput && e.Store.Kind(x) == engine.ValueLiteral {
		x, _ = e.Store.ValueOf(engine.Lit(x))
		_, isOutput = slices.BinarySearch(e.Program.Outputs, x)
	}
	return !isOutput
}
