package main

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"example.com/portfolio/internal/draw"
	"example.com/portfolio/strategies"
)

func TestCertificates(t *testing.T) {
	repeatable := func(s *setup) { s.pace = min(s.pace, lockstep) }
	assert.Positive(t, slice(t, proofs, 5, 100, repeatable).unsatisfiable)
}

// Interleaved solvers are repeatable, so what they reach does not depend on the machine.
func TestCertificatesCoverWhatWorkersShare(t *testing.T) {
	g := proofs
	g.draw = draw.Large
	list := must(strategies.ParseList("llg-strong+free,mip,lcg+core,lcg+lns,lcg+tree,lcg+tree,lcg+free"))
	c := slice(t, g, 6, 30, func(s *setup) {
		*s = setup{strategies: list, threads: len(list), seed: s.seed}
		s.edits = must(must(s.edits.With("tree-conflicts", "1")).With("tree-report", "300"))
	}).counters
	for name, count := range map[string]int64{
		"clauses": c.UsedClauses, "bounds": c.UsedBounds, "rows": c.LearnedRows, "imported rows": c.ImportedRowTicks, "cuts": c.RelaxationCuts,
		"dual rows": c.RelaxationRows, "cores": c.Cores, "neighbourhoods": c.Neighbourhoods, "closed leaves": c.TreeClosed,
	} {
		assert.Positive(t, count, name)
	}
}
