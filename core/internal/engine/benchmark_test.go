package engine_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"example.com/portfolio/core/internal/engine"
)

// workloads are systems in which a random dive meets a conflict after many pushes.
var workloads = map[string]func() *system{
	"clauses": func() *system {
		s := newSystem(1, 1000, 2)
		for range 4000 {
			s.addClause(3)
		}
		return s
	},
	"edges": func() *system {
		s := newSystem(2, 1000, 100)
		for range 1500 {
			xs := s.distinct(2)
			x, y := min(xs[0], xs[1]).Abs(), max(xs[0], xs[1]).Abs()
			if !s.IsBool(x) && !s.IsBool(y) {
				s.Loader().AddInequality(engine.True, []engine.Term{{Coef: 1, Var: x}, {Coef: 1, Var: y.Neg()}}, -1)
			}
			s.addClause(3)
		}
		return s
	},
	"rows": func() *system {
		s := newSystem(3, 300, 4)
		for range 300 {
			s.addRow(12, 5)
		}
		return s
	},
}

// dive replays one fixed sequence of decisions from the root.
type dive struct {
	*engine.Store
	decisions []engine.Atom
}

// newDive returns the longest of some random dives that end in a conflict.
func newDive(s *system) dive {
	d := dive{Store: s.Store}
	s.Propagate()
	for range 20 {
		var decisions []engine.Atom
		for s.decideAtRandom() {
			if decisions = append(decisions, s.Decision(s.Level())); s.Propagate() == engine.Failed {
				if len(decisions) > len(d.decisions) {
					d.decisions = decisions
				}
				break
			}
		}
		s.Backtrack(0)
	}
	return d
}

// propagate leaves the store in conflict, and returns the number of events.
func (d dive) propagate() int {
	d.Backtrack(0)
	for _, a := range d.decisions {
		d.Decide(a)
		d.Propagate()
	}
	return int(d.Now())
}

func BenchmarkPropagate(b *testing.B) {
	for name, workload := range workloads {
		b.Run(name, func(b *testing.B) {
			d, events := newDive(workload()), 0
			b.ReportAllocs()
			for b.Loop() {
				events += d.propagate()
			}
			b.ReportMetric(float64(b.Elapsed())/float64(events), "ns/event")
		})
	}
}

func BenchmarkAnalyse(b *testing.B) {
	for name, workload := range workloads {
		b.Run(name, func(b *testing.B) {
			d, atoms := newDive(workload()), 0
			d.propagate()
			b.ReportAllocs()
			for b.Loop() {
				nogood := d.Analyse(true)
				atoms += len(nogood.Atoms) + len(nogood.Resolved)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(atoms), "ns/atom")
		})
	}
}

func TestTheSteadyStateDoesNotAllocate(t *testing.T) {
	if engine.Checked {
		t.Skip("the checks allocate")
	}
	for name, workload := range workloads {
		d := newDive(workload())
		conflict := func() {
			if d.propagate(); d.Analyse(true) == nil {
				t.Fatal(name, "has no conflict above the root")
			}
		}
		for range 200 {
			conflict() // buffers and watch lists grow to their sizes
		}
		assert.Greater(t, len(d.decisions), 10, name)
		assert.Zero(t, testing.AllocsPerRun(50, conflict), name)
	}
}
