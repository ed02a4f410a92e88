package sharing

import (
	"cmp"
	"math"
	"slices"

	"go.uber.org/atomic"
)

// A lane's rate is the most words that it carries while each worker does ratePeriod ticks.
// With w workers it carries w/(w + halfRateWorkers) of that, after Schreiber and Sanders,
// "MallobSat", 2024. A solver spends four ticks on reading a word.
const (
	ratePeriod      = 1 << 20
	halfRateWorkers = 16
	clauseWords     = 1 << 15
	rowWords        = 1 << 15

	maxMessageWords = 1 << 14
	// keptPeriods is how far a reader may fall behind a full lane, and lose nothing.
	keptPeriods = 8
)

// lane carries messages of one kind, which those of another cannot wash away.
type lane struct {
	rate      int64
	published atomic.Pointer[[]issue] // the latest ones, oldest first
	// cutoff is a rank above which a letter has lately had no chance.
	cutoff atomic.Int64

	// The rest is the editor's.
	_       [cacheLine]byte
	offered []*letter
	seen    seenSet
	room    allowance
	issues  int64
	words   int64 // in all of them
}

// issue is the letters that a lane published in one round, best first.
type issue struct {
	number  int64
	letters []letter
	words   int64
	before  int64 // the words of all earlier issues
}

// allowance is a number of words that may yet pass. A long message may overdraw it.
type allowance int64

// earn adds words, but saves up no more than the given number.
func (a *allowance) earn(words, most int64) { *a = allowance(min(int64(*a)+words, most)) }

func (a *allowance) spend(l *letter) { *a -= allowance(len(l.Words)) }

func (n *lane) open(rate int64) {
	n.rate, n.room = rate, allowance(rate)
	n.published.Store(new([]issue))
	n.cutoff.Store(math.MaxInt64)
}

func (n *lane) offer(l *letter) { n.offered = append(n.offered, l) }

// publish issues the best letters of a round, in which the workers together did the given ticks.
func (n *lane) publish(ticks int64, workers int) {
	n.room.earn(ticks*n.rate/ratePeriod/int64(workers+halfRateWorkers), n.rate)
	chosen, words := n.choose()
	if len(chosen) > 0 {
		n.append(chosen, words)
	}
	clear(n.offered)
	n.offered = n.offered[:0]
}

func (n *lane) choose() (chosen []*letter, words int64) {
	slices.SortStableFunc(n.offered, func(a, b *letter) int { return cmp.Compare(a.rank, b.rank) })
	chosen, cutoff := n.offered[:0], int64(math.MaxInt64)
	for _, l := range n.offered {
		if n.room <= 0 {
			cutoff = int64(l.rank + l.rank/2 + 1)
			break
		}
		if n.seen.add(l.hash, editorSlots) {
			n.room.spend(l)
			chosen, words = append(chosen, l), words+int64(len(l.Words))
		}
	}
	if cutoff != n.cutoff.Load() {
		n.cutoff.Store(cutoff)
	}
	return chosen, words
}

// append copies the letters, so that their parcels can be freed, and forgets the oldest issues.
func (n *lane) append(chosen []*letter, words int64) {
	next := issue{n.issues, make([]letter, len(chosen)), words, n.words}
	block := make([]uint64, 0, words)
	for i, l := range chosen {
		block = append(block, l.Words...)
		next.letters[i] = *l
		next.letters[i].Words = block[len(block)-len(l.Words):]
	}
	n.issues, n.words = n.issues+1, n.words+words
	// No reader looks past the end of the slice that it has loaded.
	issues := append(*n.published.Load(), next)
	for n.words-issues[0].before > keptPeriods*n.rate {
		issues = issues[1:]
	}
	n.published.Store(&issues)
}

// reader is one worker's place in a lane. It earns words by its own work, so that
// reading takes a bounded share of its time even if it seldom has a thread.
type reader struct {
	*lane
	nextIssue int64
	rest      []letter  // of the issue before that
	credit    allowance // in all
	ration    allowance // for rest
}

func (n *lane) reader() reader { return reader{lane: n, credit: allowance(n.rate)} }

func (r *reader) earn(ticks int64) { r.credit.earn(ticks*r.rate/ratePeriod, 2*r.rate) }

// next returns a letter that is not from the given worker, or nil. A reader that has fallen
// behind spreads its credit over the issues that it has missed, and so gets the best of each.
func (r *reader) next(self int) *letter {
	for r.credit > 0 {
		for len(r.rest) > 0 && r.ration > 0 {
			l := &r.rest[0]
			if r.rest = r.rest[1:]; l.From != self {
				r.credit.spend(l)
				r.ration.spend(l)
				return l
			}
		}
		if !r.turnPage() {
			break
		}
	}
	return nil
}

func (r *reader) turnPage() bool {
	unread := *r.published.Load()
	if len(unread) > 0 {
		unread = unread[max(r.nextIssue-unread[0].number, 0):]
	}
	if r.rest = nil; len(unread) == 0 {
		return false
	}
	first, last := &unread[0], &unread[len(unread)-1]
	r.rest, r.nextIssue = first.letters, first.number+1
	r.ration = allowance(int64(r.credit)*first.words/max(last.words+last.before-first.before, 1) + 1)
	return true
}
