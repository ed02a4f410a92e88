package sharing

import (
	"cmp"
	"slices"

	"go.uber.org/atomic"

	"example.com/portfolio/internal/exchange"
)

// boundLog carries the bounds of the root. It forgets one only for a stronger one, so the
// slowest reader loses nothing, and yet the log is at most twice as long as it must be.
type boundLog struct {
	published atomic.Pointer[[]bound] // in the order of their numbers

	// The rest is the editor's.
	_         [cacheLine]byte
	log       []bound
	strongest map[subject]int64
	numbered  int64
}

// subject is all the words of a bound but the last.
type subject struct {
	words  [exchange.MaxBoundWords - 1]uint64
	length uint8
}

type bound struct {
	subject
	from          int32
	least, number int64
}

func (b *boundLog) offer(m *exchange.Message) {
	last := len(m.Words) - 1
	next := bound{subject{length: uint8(last)}, int32(m.From), int64(m.Words[last]), b.numbered}
	copy(next.words[:], m.Words[:last])
	if least, known := b.strongest[next.subject]; known && least >= next.least {
		return
	}
	if b.strongest == nil {
		b.strongest = map[subject]int64{}
	}
	b.strongest[next.subject] = next.least
	b.log = append(b.log, next) // past the end of what any reader has loaded
	b.numbered++
}

func (b *boundLog) publish() {
	if len(b.log) == len(b.load()) {
		return
	}
	if len(b.log) > 2*len(b.strongest) {
		b.log = slices.DeleteFunc(slices.Clone(b.log), func(x bound) bool { return x.least < b.strongest[x.subject] })
	}
	log := b.log
	b.published.Store(&log)
}

func (b *boundLog) load() []bound {
	if log := b.published.Load(); log != nil {
		return *log
	}
	return nil
}

// boundReader is one worker's place in the log.
type boundReader struct {
	rest   []bound
	wanted int64 // the number after the last that it has read
}

// next overwrites m with a bound that is not from the given worker, if there is one.
func (r *boundReader) next(b *boundLog, self int, m *exchange.Message) bool {
	for len(r.rest) > 0 || r.catchUp(b.load()) {
		x := &r.rest[0]
		if r.rest, r.wanted = r.rest[1:], x.number+1; int(x.from) != self {
			m.Quality, m.From = exchange.Quality{Kind: exchange.Bound, Size: 1}, int(x.from)
			m.Words = append(append(m.Words[:0], x.words[:x.length]...), uint64(x.least))
			return true
		}
	}
	return false
}

func (r *boundReader) catchUp(log []bound) bool {
	if r.rest = nil; len(log) == 0 || log[len(log)-1].number < r.wanted {
		return false
	}
	first, _ := slices.BinarySearchFunc(log, r.wanted, func(x bound, number int64) int { return cmp.Compare(x.number, number) })
	r.rest = log[first:]
	return true
}
