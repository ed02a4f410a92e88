// Package stall notices a search that takes the values of wide variables one by one, and brings in
// reasoning whose cost does not depend on their ranges.
package stall

import (
	"example.com/portfolio/core/internal/load"
	"example.com/portfolio/core/internal/search"
	"example.com/portfolio/internal/exchange"
)

// Watch is an extension that does nothing but count, unless the search stalls.
type Watch struct {
	search.Setting
	study *load.Stall
	best  *exchange.Solution // when the last study fell due
	// Since then: the conflicts, those that followed a decision on a
	// wide variable, and the rounds of propagation that were cut short while one moved.
	conflicts, crawls, creeps int64
}

const (
	// crawlShare is the part of the conflicts from which they are a crawl.
	crawlShare = 4
	// manyCrawls are worth the quadratic cost of comparing each pair of variables.
	manyCrawls = 500
)

// New returns a watch on a solver.
func New(s search.Setting) *Watch {
	return &Watch{Setting: s, study: s.Program.Stall(s.Store, int64(s.Options.StallTicks))}
}

// Bytes returns 0, since a study keeps nothing outside the store.
func (w *Watch) Bytes() int64 { return 0 }

// NoteConflict counts.
func (w *Watch) NoteConflict() {
	w.conflicts++
	if level := w.Store.Level(); level > 0 && w.study.IsWide(w.Store.Decision(level).Var) {
		w.crawls++
	}
}

// NoteInterruption counts, and studies the store if that is due.
func (w *Watch) NoteInterruption() {
	if w.study.Creeps() {
		w.creeps++
	}
	if w.study.Due() && w.creeps > 0 {
		w.Backtrack(0)
		w.study.Narrow()
	}
}

// AtFixpoint studies the store if that is due, and the search has stalled.
func (w *Watch) AtFixpoint() bool {
	if !w.study.Due() {
		return false
	}
	crawls := w.crawls > 0 && w.crawls*crawlShare >= w.conflicts
	stalled, sides := (crawls || w.creeps > 0) && w.best == w.Incumbent(), crawls && w.crawls >= manyCrawls
	w.best, w.conflicts, w.crawls, w.creeps = w.Incumbent(), 0, 0, 0
	if !stalled {
		return false
	}
	w.Backtrack(0)
	if w.study.Narrow(); sides {
		w.study.AddSides()
	}
	return true
}
