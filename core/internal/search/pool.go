package search

import (
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/options"
)

// Pooled returns a random solution of the run's pool, or nil if that is empty or the
// solver is not guided by it. The better are the likelier.
func (s Setting) Pooled() *exchange.Solution {
	pooler, ok := s.Link.(exchange.Pooler)
	if !ok || s.Options.Follows != options.PoolGuide {
		return nil
	}
	members := pooler.Pool().Members()
	if len(members) == 0 {
		return nil
	}
	return members[min(s.Random.IntN(len(members)), s.Random.IntN(len(members)))]
}
