// Package settimes builds a first schedule from left to right.
package settimes

import (
	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/search"
)

// Brancher starts the task that can start first, as early as it can; of several, the one
// that must start soonest. Where that fails, the learned clause postpones the task. It
// stands aside after the first solution or a few conflicts, where activity does better.
type Brancher struct {
	search.Setting
	starts []build.Expr
}

const patience = 100 // in conflicts

// New returns the extension, and whether there are tasks enough for it to pay.
func New(s search.Setting) (b *Brancher, pays bool) {
	b, seen := &Brancher{Setting: s}, map[engine.Var]bool{}
	for _, resource := range s.Program.Builder.Tasks {
		for _, t := range resource {
			if !seen[t.Start.Var] && !t.Start.Fixed(s.Store) {
				seen[t.Start.Var], b.starts = true, append(b.starts, t.Start)
			}
		}
	}
	return b, s.Options.SetTimes > 0 && len(b.starts) >= s.Options.SetTimes
}

// Bytes estimates the memory that it holds.
func (b *Brancher) Bytes() int64 { return 24 * int64(len(b.starts)) }

// Target leaves the values of other variables to the search.
func (*Brancher) Target(engine.Var) (int64, bool) { return 0, false }

// Branch returns a decision until every task has its time.
func (b *Brancher) Branch() (engine.Atom, bool) {
	if b.Incumbent() != nil || b.Store.Counters.Failures > patience {
		return engine.Never, false
	}
	s := b.Store
	s.Spend(len(b.starts) >> 1)
	var best build.Expr
	var earliest, latest int64
	found := false
	for _, start := range b.starts {
		if lo, hi := start.Min(s), start.Max(s); lo < hi && (!found || lo < earliest || lo == earliest && hi < latest) {
			best, earliest, latest, found = start, lo, hi, true
		}
	}
	return engine.AtMost(best.Var, s.Min(best.Var)), found
}
