package sharing

import (
	"slices"

	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/options"
)

// Port is one worker's end of the bus, to be used by one goroutine at a time.
type Port struct {
	bus    *bus
	index  int
	limits options.Sharing

	outbox   parcel
	block    []uint64 // where the words of the next letters go
	rowsSent int      // in the outbox
	sent     seenSet

	bounds        boundReader
	clauses, rows reader
	traffic       Traffic
	_             [cacheLine]byte
}

// blockWords is the room that a port takes at a time for its letters.
const blockWords = 1 << 10

// Wants reports whether a message of this quality would be exported.
func (p *Port) Wants(q exchange.Quality) bool {
	return p.bus.policy.admits(q, &p.limits) && (q.Kind != exchange.Clause || int64(clauseRank(q)) <= p.bus.clauses.cutoff.Load())
}

func clauseRank(q exchange.Quality) int { return q.Size }

// Export copies m for the peers, unless the filter refuses it or this worker has
// lately sent the same.
func (p *Port) Export(m *exchange.Message) {
	if !p.Wants(m.Quality) || len(m.Words) > maxMessageWords {
		return
	}
	l := letter{Message: exchange.Message{Quality: m.Quality, From: p.index}}
	if m.Kind != exchange.Bound {
		if l.hash = hashOf(m); !p.sent.add(l.hash, portSlots) {
			return
		}
	}
	if l.rank = clauseRank(m.Quality); m.Kind == exchange.Row {
		// The senders take turns, since a row's length says little of its worth.
		l.rank = p.rowsSent
		p.rowsSent++
	}
	if len(p.block) < len(m.Words) {
		p.block = make([]uint64, max(blockWords, len(m.Words)))
	}
	n := copy(p.block, m.Words)
	l.Words, p.block = p.block[:n], p.block[n:]
	p.outbox.letters = append(p.outbox.letters, l)
	p.traffic.Exported.count(m.Kind)
	p.traffic.Bytes += 8 * int64(1+len(m.Words))
}

// Worked tells of the worker's ticks, which pay for what is published and what it imports.
func (p *Port) Worked(ticks int64) {
	p.outbox.ticks += ticks
	p.clauses.earn(ticks)
	p.rows.earn(ticks)
}

// Flush hands in what was exported. Out of lockstep it also ends the round, if that is due.
func (p *Port) Flush() {
	full := p.outbox
	p.outbox, p.rowsSent = parcel{letters: make([]letter, 0, len(full.letters))}, 0
	if p.bus.handIn(&full) && !p.bus.lockstep {
		p.EndRound()
	}
}

// EndRound publishes the best of what all ports have handed in.
func (p *Port) EndRound() { p.bus.endRound() }

// Import overwrites m with the next message from a peer, if there is one.
func (p *Port) Import(m *exchange.Message) bool {
	if !p.bounds.next(&p.bus.bounds, p.index, m) && !p.read(&p.rows, m) && !p.read(&p.clauses, m) {
		return false
	}
	p.traffic.Imported.count(m.Kind)
	p.traffic.From[m.From]++
	return true
}

func (p *Port) read(r *reader, m *exchange.Message) bool {
	for l := r.next(p.index); l != nil; l = r.next(p.index) {
		if !p.sent.has(l.hash) {
			m.Quality, m.From, m.Words = l.Quality, l.From, append(m.Words[:0], l.Words...)
			return true
		}
	}
	return false
}

// Traffic returns what has passed through the port so far.
func (p *Port) Traffic() Traffic {
	t := p.traffic
	t.From = slices.Clone(t.From)
	return t
}
