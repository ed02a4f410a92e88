// Package sharing carries what workers learn to their peers, without locks.
//
// Each worker writes to rings of its own, which all the others read at their
// own pace. A reader that falls behind loses old messages, but never sees a torn
// one and never holds up the writer. The incumbent and the dual bound must
// never be lost, so package worker keeps them apart.
//
// Programs that embed the solver need only [Policy] and [Traffic]. A [Port]
// serves package worker: it takes internal types, so no other program can make one.
package sharing

import (
	"math/bits"
	"slices"

	"go.uber.org/atomic"

	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/options"
)

// lanes is the number of rings that a worker writes. Root bounds have their own,
// so that a flood of clauses cannot wash them away, nor the other way round.
const lanes = 2

func laneOf(kind exchange.Kind) int {
	if kind == exchange.Bound {
		return 0
	}
	return 1
}

// bus connects a fixed number of workers.
type bus struct {
	rings    []ring // lanes for each worker
	policy   Policy
	lockstep bool
}

// Connect makes a bus, and returns a port for each worker, which exports within
// the given limits. In lockstep, exports stay in their port until it is flushed,
// so that timing never decides what a reader gets.
func Connect(limits []options.Sharing, policy Policy, lockstep bool) []*Port {
	workers := len(limits)
	if workers < 2 {
		policy = Policy{NoClauses: true, NoRows: true, NoBounds: true}
	}
	b := &bus{rings: make([]ring, workers*lanes), policy: policy, lockstep: lockstep}
	ports := make([]*Port, workers)
	for i := range ports {
		ports[i] = &Port{
			bus: b, index: i, limits: limits[i],
			cursors: make([]uint64, len(b.rings)), traffic: Traffic{From: make([]int64, workers)},
		}
	}
	return ports
}

// Port is one worker's end of the bus, to be used by one goroutine at a time.
type Port struct {
	bus     *bus
	index   int
	limits  options.Sharing
	cursors []uint64 // for each ring of the bus
	next    int      // the ring to read first
	outbox  []uint64 // in lockstep: messages as they will lie in a ring
	seen    *seenSet
	traffic Traffic
	_       [cacheLine]byte
}

// Wants reports whether a message of this quality would be exported.
func (p *Port) Wants(q exchange.Quality) bool { return p.bus.policy.admits(q, &p.limits) }

// Export copies m to the peers, unless the filter refuses it or this worker has
// lately sent or received the same.
func (p *Port) Export(m *exchange.Message) {
	if !p.Wants(m.Quality) || len(m.Words) > maxMessageWords || len(p.outbox) >= lanes*ringWords || !p.isNew(m) {
		return
	}
	p.traffic.Exported.count(m.Kind)
	p.traffic.Bytes += 8 * int64(1+len(m.Words))
	if p.bus.lockstep {
		p.outbox = append(append(p.outbox, uint64(newHeader(m))), m.Words...)
	} else {
		p.publish(newHeader(m), m.Words)
	}
}

// Flush publishes what was exported in lockstep.
func (p *Port) Flush() {
	for rest := p.outbox; len(rest) > 0; {
		h := header(rest[0])
		p.publish(h, rest[1:h.span()])
		rest = rest[h.span():]
	}
	p.outbox = p.outbox[:0]
}

func (p *Port) publish(h header, words []uint64) {
	r := &p.bus.rings[p.index*lanes+laneOf(h.kind())]
	if r.words == nil {
		// No reader looks at the words until head has moved.
		r.words = new([ringWords]atomic.Uint64)
	}
	r.write(h, words)
}

// Import overwrites m with the next message from a peer, if there is one. It
// takes from the peers in turn, so that a talkative one cannot drown the others.
func (p *Port) Import(m *exchange.Message) bool {
	rings := p.bus.rings
	for range rings {
		i := p.next
		if p.next++; p.next == len(rings) {
			p.next = 0
		}
		from := i / lanes
		for from != p.index && rings[i].read(&p.cursors[i], m) {
			if p.isNew(m) {
				m.From = from
				p.traffic.Imported.count(m.Kind)
				p.traffic.From[from]++
				return true
			}
		}
	}
	return false
}

// seenSet remembers recent messages by their hash, one to a slot. A forgotten
// message passes twice and a collision drops one; neither harms an answer.
type seenSet [1 << 12]uint64

func (p *Port) isNew(m *exchange.Message) bool {
	if p.seen == nil {
		p.seen = new(seenSet)
	}
	// Not hash/maphash, whose random seed would make runs differ.
	const odd = 0x9e3779b97f4a7c15
	hash := uint64(m.Kind) + 1
	for _, word := range m.Words {
		hash = (bits.RotateLeft64(hash*odd, 31) ^ word) * odd
		hash ^= hash >> 32
	}
	slot := &p.seen[hash%uint64(len(p.seen))]
	isNew := *slot != hash|1
	*slot = hash | 1
	return isNew
}

// Traffic returns what has passed through the port so far.
func (p *Port) Traffic() Traffic {
	t := p.traffic
	t.From = slices.Clone(t.From)
	return t
}

// Traffic counts the messages of one worker.
type Traffic struct {
	Exported, Imported Counts
	From               []int64 // messages imported from each worker
	Bytes              int64   // written to the bus
}

// Counts counts messages by their kind.
type Counts struct{ Bounds, Clauses, Rows int64 }

// Total returns the number of messages of all kinds.
func (c Counts) Total() int64 { return c.Bounds + c.Clauses + c.Rows }

func (c *Counts) count(kind exchange.Kind) {
	switch kind {
	case exchange.Bound:
		c.Bounds++
	case exchange.Clause:
		c.Clauses++
	case exchange.Row:
		c.Rows++
	}
}
