// Package effort shares out a solver's work between the plain search and the techniques
// that do not always pay.
package effort

import (
	"example.com/portfolio/internal/stats"
)

// Work is ticks, by what they went on.
type Work struct{ Plain, Rows, Imports, Relaxation int64 }

// Ledger keeps the accounts of one solver.
type Ledger struct {
	counters *stats.Counters
	settled  Work
	accounts []*Account
}

// NewLedger returns a ledger that reads the work from the given counters.
func NewLedger(counters *stats.Counters) *Ledger { return &Ledger{counters: counters} }

// Total returns the work so far.
func (l *Ledger) Total() Work {
	c := l.counters
	rows := c.AnalysisTicks + c.RowTicks
	return Work{c.Ticks - rows - c.RelaxationTicks, rows - c.ImportedRowTicks, c.ImportedRowTicks, c.RelaxationTicks}
}

// Open adds an account, which rests until its credit covers a spell. Each Settle pays it
// the balance of the work since the last.
func (l *Ledger) Open(credit, spell int64, balance func(recent Work) int64) *Account {
	a := &Account{counters: l.counters, credit: credit, spell: spell, resting: credit < spell, balance: balance}
	l.accounts = append(l.accounts, a)
	return a
}

// Settle brings the accounts up to date.
func (l *Ledger) Settle() {
	total, old := l.Total(), l.settled
	l.settled = total
	for _, a := range l.accounts {
		a.Pay(a.balance(Work{total.Plain - old.Plain, total.Rows - old.Rows, total.Imports - old.Imports, total.Relaxation - old.Relaxation}))
	}
}

// Account limits the work of a technique to a small share of the search's, and
// whatever it earns by paying off. It works in spells, since rows build on rows: when
// the credit is gone it rests until there is enough for another.
type Account struct {
	counters *stats.Counters
	balance  func(recent Work) int64
	credit   int64
	spell    int64 // the credit at which a rest ends
	resting  bool
}

// FirstSpell is about a hundredth of a second, so small models get every technique.
const FirstSpell = 1 << 20

// Pay adds to the credit, or takes from it. Savings are bounded by the total work, so
// that what has stopped paying soon rests.
func (a *Account) Pay(ticks int64) {
	a.credit = min(a.credit+ticks, max(8*a.spell, a.counters.Ticks/4))
	switch {
	case a.resting && a.credit >= a.spell:
		a.resting = false
	case !a.resting && a.credit < 0:
		a.resting, a.spell = true, min(a.spell+a.spell/4, 32*FirstSpell)
	}
}

// Resting reports whether the technique must wait.
func (a *Account) Resting() bool { return a.resting }

// Credit returns the ticks that the technique may spend.
func (a *Account) Credit() int64 { return a.credit }

// Spell returns the credit at which a rest ends.
func (a *Account) Spell() int64 { return a.spell }
