// Package rows is exact arithmetic on linear inequalities, and the pool of those that a
// solver has learned or imported. The linear analysis and the relaxation both build on it.
package rows

import (
	"example.com/portfolio/core/internal/effort"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/options"
)

// Pool keeps the learned rows of one store, and the auxiliaries that they hold. It
// trades rows with the peers, and deletes those that are idle.
type Pool struct {
	// BeforeSweep, if set, is called while deleted rows can still be told from the others.
	BeforeSweep func()

	s           *engine.Analysis
	options     options.Linear
	end         engine.Var // of the variables that all workers have
	auxiliaries auxiliaries
	keptTerms   int // by the last reduce

	ledger  *effort.Ledger
	account *effort.Account
	earned  int64 // since the ledger was last settled, in conflicts of the plain search
	upkeep  int64 // the ticks of stored rows when they last earned them

	link                exchange.Link
	message             exchange.Message
	condition, imported Row
	given               engine.Inequality
	ramps               []engine.Ramp
}

// conflictWorth is what a conflict of a row earns, in conflicts of the plain search.
// Stored rows run last, so each of theirs is one that the clauses missed.
const conflictWorth = 25

// NewPool returns a pool for s, which has its witness by now if it is to have one.
func NewPool(s *engine.Analysis, opts options.Linear, end engine.Var, link exchange.Link) *Pool {
	p := &Pool{s: s, options: opts, end: end, link: link, ledger: effort.NewLedger(&s.Counters)}
	p.account = p.ledger.Open(2*effort.FirstSpell, effort.FirstSpell, p.balance)
	s.TightRows = opts.TightRows
	p.auxiliaries.byHash = map[uint64]int32{}
	if w := s.Witness(); w != nil {
		guarded := *w
		guarded.Later = func(x engine.Var) (int64, bool) {
			if v, ok := p.auxiliaries.witnessValue(s, x); ok || w.Later == nil {
				return v, ok
			}
			return w.Later(x)
		}
		s.SetWitness(&guarded)
	}
	return p
}

// Ledger returns the ledger that the pool settles after each conflict.
func (p *Pool) Ledger() *effort.Ledger { return p.ledger }

// Resting reports whether rows have used up their share of the work.
func (p *Pool) Resting() bool { return p.account.Resting() }

// Earn credits rows with the work of so many conflicts of the plain search.
func (p *Pool) Earn(conflicts int64) { p.earned += conflicts }

func (p *Pool) balance(recent effort.Work) int64 {
	earned := p.earned * (p.ledger.Total().Plain / (p.s.Counters.Failures + 1))
	if p.earned = 0; p.options.RowEffort >= 100 {
		return 0
	}
	return recent.Plain*int64(p.options.RowEffort)/100 + earned - recent.Rows
}

// NoteConflict is called once the store's conflict has been analysed.
func (p *Pool) NoteConflict() {
	if p.s.Conflict().Reason.Cause() == engine.ByLearnedRow {
		p.Earn(conflictWorth)
	}
	p.ledger.Settle()
}

// Learn stores a row that first pushes with the given slack, and offers it to the peers.
func (p *Pool) Learn(r *Row, slack int64) engine.LearnedRowID {
	p.export(r, slack)
	return p.store(r, engine.Learned)
}

func (p *Pool) store(r *Row, origin engine.Origin) engine.LearnedRowID {
	p.Check(r)
	p.ramps = r.AppendRamps(p.ramps[:0])
	p.auxiliaries.enforce(p.s, p.ramps)
	p.s.DecayRows()
	return p.s.LearnRow(p.ramps, r.Bound, origin)
}

// Check panics, in a checked build, if r excludes the witness.
func (p *Pool) Check(r *Row) {
	if engine.Checked {
		var q engine.Inequality
		if p.s.SetRamps(&q, r.AppendRamps(nil), r.Bound) {
			p.s.CheckInequality(&q)
		}
	}
}

// IsAuxiliary reports whether x stands for a condition. It follows from the other
// variables, and the search must not branch on it.
func (p *Pool) IsAuxiliary(x engine.Var) bool { return p.auxiliaries.definitionOf(x) != nil }

// AtFixpoint deletes rows when they are too many, or idle. That leaves the fixpoint as it is.
func (p *Pool) AtFixpoint() bool {
	if cuts, ramps := p.s.NumLearnedRows(); cuts+ramps > max(p.options.RowTerms, p.keptTerms*3/2) ||
		p.options.Auxiliaries > 0 && p.auxiliaries.refused > p.options.Auxiliaries {
		p.reduce(p.options.RowTerms / 2)
	}
	p.thinIfIdle()
	return false
}

// thinIfIdle deletes most of the rows each time that keeping them has cost a good part
// of a spell, while they rest.
func (p *Pool) thinIfIdle() {
	if spent := &p.s.Counters.RowTicks; !p.Resting() {
		p.upkeep = *spent
	} else if *spent-p.upkeep > p.account.Spell()/8 {
		_, ramps := p.s.NumLearnedRows()
		p.reduce(ramps / 4)
		p.upkeep = *spent
	}
}

// Shed deletes every row that is not a reason. The store is at a fixpoint.
func (p *Pool) Shed() { p.reduce(0) }

// reduce deletes idle rows, down to the given number of terms, and the auxiliaries
// that only they held.
func (p *Pool) reduce(keepTerms int) {
	p.s.DeleteIdleRows(keepTerms)
	p.auxiliaries.reclaim(p.s)
	if p.BeforeSweep != nil {
		p.BeforeSweep()
	}
	p.s.SweepRows()
	cuts, ramps := p.s.NumLearnedRows()
	p.keptTerms = cuts + ramps
}

// Bytes is 0: the store counts the rows.
func (p *Pool) Bytes() int64 { return 0 }
