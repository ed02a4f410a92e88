// Package sharing carries what workers learn to their peers. No worker ever waits for another.
//
// Workers hand in what they export. At the end of each round one of them edits it:
// the best clauses and rows are published, up to a volume that levels off as workers are
// added, and so is every root bound that is news. What is published never changes, so
// the others read it at their own pace. The incumbent and the dual bound cannot wait for a
// round, so package worker keeps them apart.
//
// Programs that embed the solver need only [Policy] and [Traffic]. A [Port]
// serves package worker: it takes internal types, so no other program can make one.
package sharing

import (
	"slices"
	"sync"

	"go.uber.org/atomic"

	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/options"
)

const (
	// roundTicks is the work of the average worker after which free threads end a round.
	roundTicks = 1 << 17
	// cacheLine keeps what one core writes away from what another reads.
	cacheLine = 128
)

// bus connects a fixed number of workers.
type bus struct {
	workers  int
	policy   Policy
	lockstep bool

	bounds        boundLog
	clauses, rows lane

	_        [cacheLine]byte
	handedIn atomic.Pointer[parcel] // a stack
	worked   atomic.Int64           // the ticks of the parcels on it
	editor   sync.Mutex             // is only ever tried
}

// parcel is what one worker has exported in some ticks of work.
type parcel struct {
	letters []letter
	ticks   int64
	earlier *parcel
}

// letter is a message on the bus.
type letter struct {
	exchange.Message
	hash uint64
	rank int // among those of its kind and round; the least goes first
}

// Connect makes a bus, and returns a port for each worker, which exports within the given
// limits. In lockstep only [Port.EndRound] publishes, so that timing never decides what
// a reader gets.
func Connect(limits []options.Sharing, policy Policy, lockstep bool) []*Port {
	workers := len(limits)
	if workers < 2 {
		policy = Policy{NoClauses: true, NoRows: true, NoBounds: true}
	}
	b := &bus{workers: workers, policy: policy, lockstep: lockstep}
	b.clauses.open(clauseWords)
	b.rows.open(rowWords)
	ports := make([]*Port, workers)
	for i := range ports {
		ports[i] = &Port{
			bus: b, index: i, limits: limits[i], clauses: b.clauses.reader(), rows: b.rows.reader(),
			traffic: Traffic{From: make([]int64, workers)},
		}
	}
	return ports
}

// handIn adds a parcel to the round, and reports whether that has lasted long enough.
func (b *bus) handIn(p *parcel) (due bool) {
	ticks := p.ticks
	for p.earlier = b.handedIn.Load(); !b.handedIn.CompareAndSwap(p.earlier, p); {
		p.earlier = b.handedIn.Load()
	}
	return b.worked.Add(ticks) >= int64(b.workers)*roundTicks
}

// endRound publishes the best of what was handed in, unless another worker is doing so.
func (b *bus) endRound() {
	if !b.editor.TryLock() {
		return
	}
	defer b.editor.Unlock()
	var parcels []*parcel
	var ticks int64
	for p := b.handedIn.Swap(nil); p != nil; p = p.earlier {
		parcels, ticks = append(parcels, p), ticks+p.ticks
	}
	b.worked.Sub(ticks)
	for _, p := range slices.Backward(parcels) {
		for i := range p.letters {
			switch l := &p.letters[i]; l.Kind {
			case exchange.Clause:
				b.clauses.offer(l)
			case exchange.Row:
				b.rows.offer(l)
			default:
				b.bounds.offer(&l.Message)
			}
		}
	}
	b.bounds.publish()
	b.clauses.publish(ticks, b.workers)
	b.rows.publish(ticks, b.workers)
}
