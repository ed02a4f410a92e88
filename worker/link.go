package worker

import (
	"fmt"
	"math"

	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/sharing"
)

const fruitfulTicks = 1 << 23

// link is a member's exchange.Link. In lockstep it holds back all that the
// solver says until the barrier, so nothing that others read changes in a round.
type link struct {
	run   *run
	index int
	name  string
	port  *sharing.Port

	held      []*exchange.Solution // in lockstep: verified, but not yet admitted
	offered   []*exchange.Solution // likewise, but only for the pool
	dualBound int64                // the greatest that this solver has proved
	parts     partMail
	mail      treeMail
	fruitful  int64    // the ticks for which its last solution of an enumeration is still recent
	solutions int64    // admitted
	progress  progress // since the scheduler last asked
	fault     error
}

func newLink(r *run, index int, name string, port *sharing.Port) link {
	return link{run: r, index: index, name: name, port: port, dualBound: math.MinInt64}
}

func (l *link) Stopped() bool {
	enough := len(l.held) > 0 && int64(len(l.held)) == l.run.opts.MaxSolutions
	return l.run.stopped.Load() || l.run.paused.Load() || l.fault != nil || enough
}

func (l *link) Submit(s *exchange.Solution) {
	if l.run.enumerates {
		l.fruitful = fruitfulTicks
	}
	// A solution that is no better teaches its solver nothing that the incumbent
	// does not imply, so it needs no check unless the pool may take it.
	incumbent := l.Incumbent()
	isNews := incumbent == nil || s.Cost < incumbent.Cost
	if l.fault != nil || !isNews && !l.run.pool.wanted {
		return
	}
	if err := l.verify(s); err != nil {
		l.run.tainted.Store(true)
		l.fault = fmt.Errorf("it found a false solution: %w", err)
	} else if l.run.lockstep && !isNews {
		l.offered = append(l.offered, s)
	} else if l.run.lockstep {
		l.held = append(l.held, s)
	} else {
		l.admit(s)
	}
}

// verify passes the solutions of a relaxation, which are never admitted.
func (l *link) verify(s *exchange.Solution) error {
	if l.run.shape.Saturation != 0 {
		return nil
	}
	return s.Verify(l.run.model)
}

func (l *link) admit(s *exchange.Solution) {
	if l.run.withholds(s) {
		return
	}
	defer l.run.pool.offer(s) // last, so that the pool holds nothing better than the incumbent
	previous := l.run.board.Incumbent()
	if l.run.admit(s, l.name) {
		l.solutions++
		if previous != nil {
			l.progress.primalGain += float64(previous.Cost) - float64(s.Cost)
		}
	}
}

func (l *link) Incumbent() *exchange.Solution {
	if len(l.held) > 0 && l.run.optimises {
		return l.held[len(l.held)-1]
	}
	return l.run.board.Incumbent()
}

func (l *link) ProveBound(cost int64) {
	l.dualBound = max(l.dualBound, cost)
	if !l.run.lockstep {
		l.releaseDualBound()
	}
}

func (l *link) ProvenBound() int64 {
	if l.run.opts.Share.NoBounds {
		return l.dualBound
	}
	return max(l.dualBound, l.run.board.DualBound())
}

func (l *link) Wants(q exchange.Quality) bool { return l.port.Wants(q) }
func (l *link) Export(m *exchange.Message)    { l.port.Export(m) }

// Import leaves an enumeration alone while it finds solutions. What peers have
// learned in other parts would only lead its search astray.
func (l *link) Import(m *exchange.Message) bool { return l.fruitful <= 0 && l.port.Import(m) }

func (l *link) releaseSolutions() {
	for _, s := range l.held {
		l.admit(s)
	}
	for _, s := range l.offered {
		l.run.pool.offer(s)
	}
	clear(l.held)
	l.held, l.offered = l.held[:0], nil
}

func (l *link) releaseDualBound() {
	incumbent, previous := l.run.board.Incumbent(), l.run.board.DualBound()
	if l.run.shape.Saturation == 0 && l.run.raiseDualBound(l.dualBound, l.name) && incumbent != nil && previous > math.MinInt64 {
		l.progress.gapClosed += (float64(l.dualBound) - float64(previous)) / max(float64(incumbent.Cost)-float64(previous), 1)
	}
}
