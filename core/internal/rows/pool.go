// Package rows is exact arithmetic on linear inequalities, and the pool of those that a
// solver has learned or imported. The linear analysis and the relaxation both build on it.
package rows

import (
	"example.com/portfolio/core/internal/effort"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/tracing"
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

	ledger       *effort.Ledger
	own, imports shelf
	charged      int64 // the ticks of stored rows that have been split between the shelves
	trade

	condition, imported Row
	given               engine.Inequality
	ramps               []engine.Ramp

	log     *tracing.Log // or nil
	derived Derivation
}

// NewPool returns a pool for s, which has its witness by now if it is to have one.
func NewPool(s *engine.Analysis, opts options.Linear, sharing options.Sharing, end engine.Var, link exchange.Link) *Pool {
	p := &Pool{s: s, options: opts, end: end, ledger: effort.NewLedger(&s.Counters)}
	p.link, p.log, p.usesToGo = link, tracing.Of(s), sharing.ShareRowUses
	p.own = shelf{origin: engine.Learned, share: opts.RowEffort}
	p.own.open(p, 2*effort.FirstSpell, func(recent effort.Work) int64 { return recent.Rows })
	p.imports = shelf{origin: engine.Imported, share: sharing.ImportRowEffort}
	p.imports.open(p, effort.FirstSpell, func(recent effort.Work) int64 { return recent.Imports })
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
func (p *Pool) Resting() bool { return p.own.account.Resting() }

// Affords reports whether one analysis may go on after so many ticks. It may overdraw the account by a spell.
func (p *Pool) Affords(ticks int64) bool {
	return p.own.share >= 100 || ticks < p.own.account.Credit()+p.own.account.Spell()
}

// Earn credits rows with the work of so many conflicts of the plain search.
func (p *Pool) Earn(conflicts int64) { p.own.earned += conflicts }

// NoteConflict is called once the store's conflict has been analysed.
func (p *Pool) NoteConflict() {
	if id, ok := p.s.Conflict().Reason.LearnedRow(); ok && p.s.Row(id).Origin == engine.Imported {
		p.imports.earned += conflictWorth
	} else if ok {
		p.own.earned += conflictWorth
	}
	// Rows cost about in proportion to their terms.
	c := &p.s.Counters
	if theirs := int64(p.s.RowSize(engine.Imported)); theirs > 0 {
		c.ImportedRowTicks += (c.RowTicks - p.charged) * theirs / (theirs + int64(p.s.RowSize(engine.Learned)))
	}
	p.charged = c.RowTicks
	p.ledger.Settle()
	p.passOnUsefulRows()
}

// Learn stores a row that first pushes with the given slack.
func (p *Pool) Learn(r *Row, slack int64) engine.LearnedRowID {
	p.s.DecayRows()
	id := p.store(r, engine.Learned)
	p.noteLearned(id, r, slack)
	return id
}

func (p *Pool) store(r *Row, origin engine.Origin) engine.LearnedRowID {
	p.Check(r)
	p.ramps = r.AppendRamps(p.ramps[:0])
	p.auxiliaries.enforce(p.s, p.ramps)
	id := p.s.LearnRow(p.ramps, r.Bound, origin)
	if p.log != nil {
		p.log.Store(id, r.Step())
	}
	return id
}

// Check panics, in a checked build, if r excludes the witness under the conditions.
func (p *Pool) Check(r *Row, conditions ...engine.Atom) {
	if engine.Checked {
		var q engine.Inequality
		if p.s.SetRamps(&q, r.AppendRamps(nil), r.Bound) {
			q.When(conditions...)
			p.s.CheckInequality(&q)
		}
	}
}

// IsAuxiliary reports whether x stands for a condition. It follows from the other
// variables, and the search must not branch on it.
func (p *Pool) IsAuxiliary(x engine.Var) bool { return p.auxiliaries.definitionOf(x) != nil }

// AtFixpoint deletes rows when they are too many, or idle. That leaves the fixpoint as it is.
func (p *Pool) AtFixpoint() bool {
	if p.options.Auxiliaries > 0 && p.auxiliaries.refused > p.options.Auxiliaries {
		p.reduce(&p.own, p.options.RowTerms/2)
	}
	c := &p.s.Counters
	p.tend(&p.own, c.RowTicks-c.ImportedRowTicks)
	p.tend(&p.imports, c.ImportedRowTicks)
	return false
}

// Shed deletes every row that is not a reason. The store is at a fixpoint.
func (p *Pool) Shed() {
	p.reduce(&p.own, 0)
	p.reduce(&p.imports, 0)
}

// Bytes is 0: the store counts the rows.
func (p *Pool) Bytes() int64 { return 0 }
