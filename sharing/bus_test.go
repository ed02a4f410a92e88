package sharing

import (
	"math"
	"runtime"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/atomic"

	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/options"
)

func ports(n int, lockstep bool) []*Port {
	return Connect(slices.Repeat([]options.Sharing{options.Default().Sharing}, n), Policy{}, lockstep)
}

// numbered fills m with a clause whose every part follows from its sender and
// its number, so that a torn copy shows.
func numbered(m *exchange.Message, sender int, number uint64) *exchange.Message {
	m.Quality = exchange.Quality{Kind: exchange.Clause, Size: int(number % 8), LBD: int(number % 5), Slack: sender}
	m.Words = append(m.Words[:0], number)
	for i := range 1 + number*number%61 {
		m.Words = append(m.Words, number<<16|i<<8|uint64(sender))
	}
	return m
}

func drain(p *Port) (numbers []uint64) {
	for m := new(exchange.Message); p.Import(m); {
		numbers = append(numbers, m.Words[0])
	}
	return numbers
}

func TestEveryPeerGetsAMessageOnce(t *testing.T) {
	p := ports(3, false)
	sent := &exchange.Message{Quality: exchange.Quality{Kind: exchange.Row, Size: 2, LBD: 1 << 20, Slack: 7}, Words: []uint64{4, 5}}
	p[1].Export(sent)
	for _, reader := range []*Port{p[0], p[2]} {
		var got exchange.Message
		require.True(t, reader.Import(&got))
		saturated := exchange.Quality{Kind: exchange.Row, Size: 2, LBD: 0xffff, Slack: 7}
		assert.Equal(t, exchange.Message{Quality: saturated, From: 1, Words: sent.Words}, got)
		assert.Empty(t, drain(reader))
		assert.Equal(t, Traffic{Imported: Counts{Rows: 1}, From: []int64{0, 1, 0}}, reader.Traffic())
	}
	assert.Empty(t, drain(p[1]), "not its own")
	assert.Equal(t, Traffic{Exported: Counts{Rows: 1}, From: []int64{0, 0, 0}, Bytes: 24}, p[1].Traffic())
}

func TestDuplicatesAreDropped(t *testing.T) {
	p := ports(3, false)
	m := numbered(new(exchange.Message), 0, 3)
	p[0].Export(m)
	p[0].Export(m)
	p[1].Export(m)
	assert.Equal(t, []uint64{3}, drain(p[2]), "from two senders")
	assert.Empty(t, drain(p[0]), "what it has learned itself")
	p[2].Export(m)
	assert.Zero(t, p[2].Traffic().Exported, "an echo")
}

func TestFilters(t *testing.T) {
	limits := options.Sharing{ShareClauseSize: 3, ShareClauseLBD: 2, ShareRowSize: 5, ShareRowSlack: 10}
	port := func(workers int, policy Policy) *Port {
		return Connect(slices.Repeat([]options.Sharing{limits}, workers), policy, false)[0]
	}
	for q, want := range map[exchange.Quality]bool{
		{Kind: exchange.Bound}:                    true,
		{Kind: exchange.Clause, Size: 3, LBD: 3}:  true,
		{Kind: exchange.Clause, Size: 4, LBD: 3}:  false,
		{Kind: exchange.Clause, Size: 64, LBD: 2}: true,
		{Kind: exchange.Clause, Size: 65, LBD: 2}: false,
		{Kind: exchange.Row, Size: 5, Slack: 10}:  true,
		{Kind: exchange.Row, Size: 6, Slack: 0}:   false,
		{Kind: exchange.Row, Size: 2, Slack: 11}:  false,
	} {
		assert.Equal(t, want, port(2, Policy{}).Wants(q), q)
		assert.False(t, port(1, Policy{}).Wants(q), "with no peer")
		without := Policy{NoBounds: q.Kind == exchange.Bound, NoClauses: q.Kind == exchange.Clause, NoRows: q.Kind == exchange.Row}
		assert.False(t, port(2, without).Wants(q), without)
	}
}

func TestAnOverlongMessageStaysAtHome(t *testing.T) {
	p := ports(2, false)
	p[0].Export(&exchange.Message{Words: make([]uint64, maxMessageWords+1)})
	p[0].Export(&exchange.Message{Words: slices.Repeat([]uint64{9}, maxMessageWords)})
	assert.Equal(t, []uint64{9}, drain(p[1]))
}

func TestPolicyText(t *testing.T) {
	for _, text := range []string{"clauses,rows,bounds", "rows", "clauses,bounds", "none"} {
		var p Policy
		require.NoError(t, p.Set(text))
		assert.Equal(t, text, p.String())
	}
	assert.ErrorContains(t, new(Policy).Set("rows,clause"), `did you mean "clauses"?`)
}

func TestAStalledReaderLosesOnlyOldClauses(t *testing.T) {
	const count = 5000
	p := ports(2, false)
	p[0].Export(&exchange.Message{Words: []uint64{count}})
	for m, i := new(exchange.Message), uint64(0); i < count; i++ {
		p[0].Export(numbered(m, 0, i))
	}
	got := drain(p[1])
	assert.EqualValues(t, count, got[0], "the bound survives the flood")
	clauses := got[1:]
	assert.Greater(t, len(clauses), ringWords/64)
	for i, number := range clauses {
		require.EqualValues(t, count-len(clauses)+i, number)
	}
}

func TestLockstepHoldsMessagesUntilFlushed(t *testing.T) {
	p := ports(2, true)
	for i := range uint64(3) {
		p[0].Export(numbered(new(exchange.Message), 0, i))
	}
	assert.Empty(t, drain(p[1]))
	p[0].Flush()
	p[0].Flush()
	assert.Equal(t, []uint64{0, 1, 2}, drain(p[1]))
}

// The writers lap the readers many times over. One port is never read from, and
// one reader stalls at will: the test would hang if a writer waited for either.
func TestNoMessageIsEverTorn(t *testing.T) {
	const writers, readers, count = 2, 2, 20_000
	p := ports(writers+readers+1, false)
	var writing, reading sync.WaitGroup
	var done atomic.Bool
	for sender := range writers {
		writing.Go(func() {
			for m, i := new(exchange.Message), uint64(1); i <= count; i++ {
				p[sender].Export(numbered(m, sender, i))
			}
		})
	}
	for i, port := range p[writers : writers+readers] {
		reading.Go(func() {
			var got, want exchange.Message
			var last [writers]uint64
			for finished := false; !finished; runtime.Gosched() {
				finished = done.Load()
				for port.Import(&got) {
					number := got.Words[0]
					numbered(&want, got.From, number)
					if want.Quality != got.Quality || !slices.Equal(want.Words, got.Words) || number <= last[got.From] {
						t.Errorf("torn or out of order after %v: %v", last, got)
						return
					}
					last[got.From] = number
					if i == 0 && !finished {
						break
					}
				}
			}
			assert.Equal(t, [writers]uint64{count, count}, last, "the newest message always arrives")
		})
	}
	writing.Wait()
	done.Store(true)
	reading.Wait()
}

func TestAReaderRefusesWhatIsBeingOverwritten(t *testing.T) {
	r := ring{words: new([ringWords]atomic.Uint64)}
	var m exchange.Message
	for i := range uint64(2) {
		r.write(newHeader(numbered(&m, 0, i)), m.Words)
	}
	// The writer has given up the first message, and is halfway through its place.
	r.tail.Store(header(r.at(0).Load()).span())
	r.at(0).Store(math.MaxUint64)
	var cursor uint64
	require.True(t, r.read(&cursor, &m))
	assert.Equal(t, numbered(new(exchange.Message), 0, 1).Words, m.Words)
}

// exchanger returns a function that sends a new clause of 8 words to each peer.
func exchanger(workers int) func() {
	p := ports(workers, false)
	out := exchange.Message{Quality: exchange.Quality{Kind: exchange.Clause, Size: 4}, Words: make([]uint64, 8)}
	var in exchange.Message
	return func() {
		out.Words[0]++
		p[0].Export(&out)
		for _, reader := range p[1:] {
			reader.Import(&in)
		}
	}
}

func TestTheBusDoesNotAllocate(t *testing.T) {
	assert.Zero(t, testing.AllocsPerRun(5000, exchanger(3)))
}

func BenchmarkExportAndImport(b *testing.B) {
	step := exchanger(2)
	b.ReportAllocs()
	for b.Loop() {
		step()
	}
}

func BenchmarkImportFromSilentPeers(b *testing.B) {
	port, m := ports(8, false)[0], new(exchange.Message)
	for b.Loop() {
		port.Import(m)
	}
}
