package llg

import (
	"cmp"
	"slices"

	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/exchange"
)

// A row travels as its bound and then its ramps, in order. A step is its own
// definition; a row with any variable that the search has made stays at home.
const wordsPerRamp = 4

// export offers the conflict row, which first pushed with the given slack, to the peers.
func (l *Learner) export(slack int64) {
	c := &l.conflict
	if l.link == nil || len(c.terms) == 0 {
		return
	}
	percent := min(100, 100*float64(max(slack, 0))/float64(c.greatest))
	quality := exchange.Quality{Kind: exchange.Row, Size: len(c.terms), Slack: int(percent)}
	if !l.link.Wants(quality) {
		return
	}
	l.ramps = c.appendRamps(l.ramps[:0])
	sortRamps(l.ramps)
	words := append(l.message.Words[:0], uint64(c.bound))
	for _, r := range l.ramps {
		if r.Var >= l.end {
			return
		}
		words = append(words, uint64(r.Var), uint64(r.Coef), uint64(r.Low), uint64(r.High))
	}
	l.message.Quality, l.message.Words = quality, words
	l.link.Export(&l.message)
}

func sortRamps(ramps []engine.Ramp) {
	slices.SortFunc(ramps, func(p, q engine.Ramp) int {
		return cmp.Or(cmp.Compare(p.Var, q.Var), cmp.Compare(p.Low, q.Low), cmp.Compare(p.High, q.High))
	})
}

// Import adds a peer's row, at any level. It runs at the next Propagate.
func (l *Learner) Import(m *exchange.Message) {
	l.ramps = l.ramps[:0]
	for w := m.Words[1:]; len(w) > 0; w = w[wordsPerRamp:] {
		l.ramps = append(l.ramps, engine.Ramp{Var: engine.Var(w[0]), Coef: int64(w[1]), Low: int64(w[2]), High: int64(w[3])})
	}
	// The ramps count from the sender's root bounds, which need not be ours.
	r := &l.reason
	if l.s.SetRamps(&l.given, l.ramps, int64(m.Words[0])) && l.load(r, &l.given, momentOf(1)) == proceed && r.excess() > 0 {
		l.store(r, engine.Imported)
	}
}
