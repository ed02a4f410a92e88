package worker

import (
	"go.uber.org/atomic"

	"example.com/portfolio/internal/exchange"
)

// sharedPool holds the run's pool of verified solutions. It is safe for concurrent use.
type sharedPool struct {
	wanted  bool // some member is guided by it; set before the first turn
	current atomic.Pointer[exchange.Pool]
}

func (p *sharedPool) offer(s *exchange.Solution) {
	for p.wanted {
		if old := p.current.Load(); p.current.CompareAndSwap(old, old.With(s)) {
			return
		}
	}
}

// Pool returns the run's pool, which in lockstep changes only at a barrier.
func (l *link) Pool() *exchange.Pool { return l.run.pool.current.Load() }
