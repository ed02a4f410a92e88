package rows

import (
	"cmp"
	"slices"

	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/exchange"
)

// A row travels as its bound and then its ramps, in order. A step is its own
// definition; a row with any variable that the search has made stays at home.
const wordsPerRamp = 4

// export offers a row, which first pushed with the given slack, to the peers.
func (p *Pool) export(c *Row, slack int64) {
	if p.link == nil || len(c.Terms) == 0 {
		return
	}
	percent := min(100, 100*float64(max(slack, 0))/float64(c.Greatest))
	quality := exchange.Quality{Kind: exchange.Row, Size: len(c.Terms), Slack: int(percent)}
	if !p.link.Wants(quality) {
		return
	}
	p.ramps = c.AppendRamps(p.ramps[:0])
	sortRamps(p.ramps)
	words := append(p.message.Words[:0], uint64(c.Bound))
	for _, r := range p.ramps {
		if r.Var >= p.end {
			return
		}
		words = append(words, uint64(r.Var), uint64(r.Coef), uint64(r.Low), uint64(r.High))
	}
	p.message.Quality, p.message.Words = quality, words
	p.link.Export(&p.message)
}

func sortRamps(ramps []engine.Ramp) {
	slices.SortFunc(ramps, func(p, q engine.Ramp) int {
		return cmp.Or(cmp.Compare(p.Var, q.Var), cmp.Compare(p.Low, q.Low), cmp.Compare(p.High, q.High))
	})
}

// ImportRow adds a peer's row, at any level. It runs at the next Propagate.
func (p *Pool) ImportRow(m *exchange.Message) {
	p.ramps = p.ramps[:0]
	for w := m.Words[1:]; len(w) > 0; w = w[wordsPerRamp:] {
		p.ramps = append(p.ramps, engine.Ramp{Var: engine.Var(w[0]), Coef: int64(w[1]), Low: int64(w[2]), High: int64(w[3])})
	}
	// The ramps count from the sender's root bounds, which need not be ours.
	r := &p.imported
	if p.LoadRamps(r, p.ramps, int64(m.Words[0]), AtRoot) && r.Excess() > 0 {
		p.store(r, engine.Imported)
	}
}
