package sharing

import (
	"slices"

	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/options"
)

// Bridge is the end of the bus that faces other machines, to be used by one goroutine at a
// time. What arrives competes in the next round with what the workers have exported, and
// what leaves has won a round. Like a [Port], it serves only package worker.
type Bridge struct {
	bus   *bus
	index int
	// skipped is the sender whose messages do not leave: the bridge itself, unless it relays.
	skipped       int
	bounds        boundReader
	clauses, rows reader
	repeats       bool // the bounds are to be read again
}

// ConnectBridged is [Connect] for a machine of a cluster. The bridge counts as the last worker.
// One that relays also sends on the best of what it has received.
func ConnectBridged(limits []options.Sharing, policy Policy, relays bool) ([]*Port, *Bridge) {
	ports := Connect(append(slices.Clip(limits), options.Sharing{}), policy, false)
	last := ports[len(limits)]
	b := &Bridge{bus: last.bus, index: last.index, skipped: last.index, clauses: last.clauses, rows: last.rows}
	if b.clauses.credit, b.rows.credit = 0, 0; relays {
		b.skipped = -1
	}
	return ports[:len(limits)], b
}

// Deliver hands in messages from another machine, and keeps their words.
func (b *Bridge) Deliver(messages []exchange.Message) {
	arrived, rows := new(parcel), 0
	for _, m := range messages {
		l := letter{Message: m, rank: clauseRank(m.Quality)}
		if l.From = b.index; m.Kind != exchange.Bound {
			l.hash = hashOf(&m)
		}
		if m.Kind == exchange.Row {
			l.rank, rows = rows, rows+1
		}
		arrived.letters = append(arrived.letters, l)
	}
	if len(messages) > 0 {
		b.bus.handIn(arrived)
	}
}

// Collect returns the best of what was published since the last call. On average it keeps
// to the given words: half for clauses, and a quarter each for rows and bounds. Bounds that do
// not fit wait. The words must not be changed.
func (b *Bridge) Collect(words int64) (messages []exchange.Message) {
	for left := words / 4; left > 0; {
		var m exchange.Message
		if b.bounds.next(&b.bus.bounds, b.skipped, &m) {
			messages, left = append(messages, m), left-int64(len(m.Words))
		} else if b.repeats {
			b.bounds, b.repeats = boundReader{}, false
		} else {
			break
		}
	}
	return b.collect(&b.clauses, words/2, b.collect(&b.rows, words/4, messages))
}

func (b *Bridge) collect(r *reader, words int64, messages []exchange.Message) []exchange.Message {
	// Savings let a burst through, such as the rows of a root.
	const savedCalls = 16
	r.credit.earn(words, savedCalls*words)
	for l := r.next(b.skipped); l != nil; l = r.next(b.skipped) {
		messages = append(messages, l.Message)
	}
	return messages
}

// Repeat has all bounds collected again, after those that are waiting. It is for a machine
// that has come late, or has missed some.
func (b *Bridge) Repeat() { b.repeats = true }
