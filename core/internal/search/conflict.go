package search

import (
	"math"

	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/options"
)

// learnFromConflict analyses the conflict, backjumps, and makes the push that
// keeps the search out of it.
func (s *solver) learnFromConflict() {
	store := s.store
	store.Counters.Failures++
	if s.unfold() {
		return
	}
	nogood := store.Analyse(s.opts.Minimise)
	if nogood == nil {
		s.outcome = exchange.Exhausted
		return
	}
	s.discountPath(nogood)
	s.free.noteDepth()
	s.restarts.noteConflict(nogood.LBD)
	s.model.noteConflict(nogood)
	level := s.hooks.learner.Analyse(nogood)
	for _, hook := range s.hooks.onConflict {
		hook.NoteConflict()
	}
	if level < store.Level()-1 {
		store.Counters.Backjumps++
	}
	s.Backtrack(level)
	if s.hooks.learner.Learn() {
		s.learnClause(nogood)
	}
	s.free.noteConflict(nogood)
}

func (s *solver) learnClause(nogood *engine.Nogood) {
	switch pushes := s.store.Level() == nogood.Backjump; {
	case !s.opts.KeepClauses && len(nogood.Atoms) > 1:
		if pushes {
			s.store.Assert(nogood)
		}
		return
	case pushes:
		s.store.Learn(nogood)
	default:
		s.store.Remember(nogood)
	}
	s.exportClause(nogood)
}

// reduction says when learned clauses are next deleted.
type reduction struct {
	at    int64 // in conflicts
	count int
}

func (r *reduction) init(opts options.Options) { r.at = int64(opts.ReduceInterval) }

func (s *solver) reduceIfDue() {
	r, conflicts := &s.reduction, s.store.Counters.Failures+s.trade.clausesTaken
	if conflicts < r.at {
		return
	}
	s.store.Reduce(engine.Tiers{Core: s.opts.CoreLBD, Recent: s.opts.RecentLBD}, 0.5)
	r.count++
	r.at = conflicts + int64(float64(s.opts.ReduceInterval)*math.Sqrt(float64(r.count+1)))
}

// Shed forgets every learned clause and row that is not a reason.
func (s *solver) Shed() {
	for s.outcome == exchange.Paused {
		switch s.store.Propagate() {
		case engine.Failed:
			s.learnFromConflict()
		case engine.Interrupted:
			return
		case engine.Fixpoint:
			s.store.Reduce(engine.Tiers{}, 1)
			if s.hooks.rowKeeper != nil {
				s.hooks.rowKeeper.Shed()
			}
			s.store.Shrink()
			return
		}
	}
}
