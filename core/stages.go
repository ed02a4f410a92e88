package core

import (
	"context"

	"example.com/portfolio/internal/exchange"
)

// nextStage goes on with a search that only a clamp has kept from a proof.
func (s *Solver) nextStage(ctx context.Context) {
	m, stages := s.link.model, s.link.stages
	best := s.link.incumbent
	if best == nil {
		best = stages.Beat
	}
	// A stage that cannot be loaded leaves the search as it was: without a proof.
	if !stages.Advance(m, s.link.shape, best) || s.load(ctx, m, stages) != nil && ctx.Err() == nil {
		s.doubted = false
	}
}

// withholds reports whether an earlier stage has had a solution, or it is one of a relaxation.
func (l *soloLink) withholds(s *exchange.Solution) bool {
	if l.enumerates && l.stages.Repeats(l.model, l.shape, s.Values) {
		return true
	}
	l.escaped = l.escaped || l.shape.Saturation != 0
	return l.escaped
}
