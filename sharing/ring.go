package sharing

import (
	"slices"

	"go.uber.org/atomic"

	"example.com/portfolio/internal/exchange"
)

const (
	ringWords       = 1 << 14
	maxMessageWords = 1<<10 - 1
	// cacheLine keeps what one core writes away from what another reads.
	cacheLine = 128
)

// ring is a log of messages with one writer and any number of readers, none of
// whom ever waits. A message is a header and its words. Positions count words
// from the start of the run and never wrap; those from tail to head are intact.
//
// The writer moves tail past a message before it overwrites it. A reader copies
// a message and then looks at tail: if that has not passed the message, the copy
// is whole.
type ring struct {
	head, tail atomic.Uint64
	words      *[ringWords]atomic.Uint64
	_          [cacheLine]byte
}

func (r *ring) at(position uint64) *atomic.Uint64 { return &r.words[position%ringWords] }

// write appends a message, overwriting the oldest ones if it must.
func (r *ring) write(h header, words []uint64) {
	head, tail := r.head.Load(), r.tail.Load()
	end := head + h.span()
	if end-tail > ringWords {
		for end-tail > ringWords {
			tail += header(r.at(tail).Load()).span()
		}
		r.tail.Store(tail)
	}
	r.at(head).Store(uint64(h))
	for i, word := range words {
		r.at(head + 1 + uint64(i)).Store(word)
	}
	r.head.Store(end)
}

// read copies the first intact message at or after cursor into m, and moves
// cursor past it. It gives up, for now, if the writer overtakes it meanwhile.
func (r *ring) read(cursor *uint64, m *exchange.Message) bool {
	if *cursor == r.head.Load() {
		return false
	}
	start := max(*cursor, r.tail.Load())
	h := header(r.at(start).Load())
	m.Words = slices.Grow(m.Words[:0], h.length())[:h.length()]
	for i := range m.Words {
		m.Words[i] = r.at(start + 1 + uint64(i)).Load()
	}
	if r.tail.Load() > start {
		return false
	}
	m.Quality = h.quality()
	*cursor = start + h.span()
	return true
}

// header packs a message's length in words (10 bits), its kind (6 bits), and
// its size, LBD and slack (16 bits each, saturating).
type header uint64

func newHeader(m *exchange.Message) header {
	field := func(n int) header { return header(min(max(n, 0), 0xffff)) }
	return header(len(m.Words)) | header(m.Kind)<<10 | field(m.Size)<<16 | field(m.LBD)<<32 | field(m.Slack)<<48
}

func (h header) length() int { return int(h & maxMessageWords) }

// span is the room that the message takes, header included.
func (h header) span() uint64 { return 1 + uint64(h.length()) }

func (h header) kind() exchange.Kind { return exchange.Kind(h >> 10 & 0x3f) }

func (h header) quality() exchange.Quality {
	return exchange.Quality{Kind: h.kind(), Size: int(uint16(h >> 16)), LBD: int(uint16(h >> 32)), Slack: int(h >> 48)}
}
