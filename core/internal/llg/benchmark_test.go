package llg_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/model"
)

// marketSplit has equations that almost surely have no solution, and a long proof of that.
func marketSplit(retailers int) *draft {
	d := newDraft(1)
	xs := d.newVars(retailers, 0, 1)
	for range 6 {
		demands, total := d.numbers(retailers, 0, 99), int64(0)
		for _, v := range demands {
			total += v
		}
		d.enforce("int_lin_eq", d.IntsArg(demands...), d.VarsArg(xs...), d.IntsArg(total/2))
	}
	d.Search.Phases = []model.Phase{{Vars: xs}}
	return d
}

// silent is a link that wants nothing.
type silent struct{ recorder }

func (*silent) Wants(exchange.Quality) bool { return false }

// warmSolver has run until its buffers have stopped growing.
func warmSolver(t testing.TB, strategy string) exchange.Solver {
	solver := start(t, &marketSplit(50).Model, optionsOf(t, strategy+":row-terms=2000:row-effort=100"), nil, new(silent))
	require.Equal(t, exchange.Paused, solver.Run(2e7))
	return solver
}

func nextConflict(solver exchange.Solver) {
	for before := solver.Counters().Failures; solver.Counters().Failures == before; {
		solver.Run(1)
	}
}

var analysers = map[string]string{
	"clauses": "lcg", "paper": "llg", "strong": "llg-strong:relax-effort=0", "relaxed": "llg-strong:relax-effort=10000",
}

// BenchmarkConflict times the search for a conflict, its analyses, and the learning.
func BenchmarkConflict(b *testing.B) {
	for name, strategy := range analysers {
		b.Run(name, func(b *testing.B) {
			solver := warmSolver(b, strategy)
			b.ReportAllocs()
			for b.Loop() {
				nextConflict(solver)
			}
		})
	}
}

func TestConflictsAllocateNothing(t *testing.T) {
	if engine.Checked {
		t.Skip("the checks allocate")
	}
	for name, strategy := range analysers {
		solver := warmSolver(t, strategy)
		assert.Zero(t, testing.AllocsPerRun(1000, func() { nextConflict(solver) }), name)
	}
}
