package rows

import (
	"example.com/portfolio/core/internal/effort"
	"example.com/portfolio/core/internal/engine"
)

// shelf is the budget of the rows of one origin. Own and imported rows have one each,
// so that neither evicts the other.
type shelf struct {
	origin  engine.Origin
	share   int // of the work, in percent, that the rows get where they do not pay
	account *effort.Account
	earned  int64 // since the ledger was last settled, in conflicts of the plain search
	upkeep  int64 // the ticks of the rows when they last earned them
	kept    int   // their size after the last reduction
}

// conflictWorth is what a conflict of a row earns, in conflicts of the plain search.
// Stored rows run last, so each of theirs is one that the clauses missed.
const conflictWorth = 25

func (sh *shelf) open(p *Pool, credit int64, cost func(recent effort.Work) int64) {
	sh.account = p.ledger.Open(credit, effort.FirstSpell, func(recent effort.Work) int64 {
		earned := sh.earned * (p.ledger.Total().Plain / (p.s.Counters.Failures + 1))
		if sh.earned = 0; sh.share >= 100 {
			return 0
		}
		return recent.Plain*int64(sh.share)/100 + earned - cost(recent)
	})
}

// tend deletes rows when they are too many. While they rest it deletes most of them each
// time that keeping them has cost a good part of a spell. spent is their cost so far.
func (p *Pool) tend(sh *shelf, spent int64) {
	switch size := p.s.RowSize(sh.origin); {
	case size > max(p.options.RowTerms, sh.kept*3/2):
		p.reduce(sh, p.options.RowTerms/2)
	case !sh.account.Resting():
		sh.upkeep = spent
	case spent-sh.upkeep > sh.account.Spell()/8:
		before := p.s.Counters.RowTicks
		p.reduce(sh, size/4)
		sh.upkeep = spent + p.s.Counters.RowTicks - before
	}
}

// reduce deletes idle rows, down to the given size, and the auxiliaries that only they held.
func (p *Pool) reduce(sh *shelf, keep int) {
	p.flushRootRow()
	p.s.DeleteIdleRows(sh.origin, keep)
	p.auxiliaries.reclaim(p.s)
	if p.BeforeSweep != nil {
		p.BeforeSweep()
	}
	p.s.SweepRows()
	sh.kept = p.s.RowSize(sh.origin)
}
