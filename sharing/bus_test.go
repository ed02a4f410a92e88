package sharing

import (
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/options"
)

func ports(n int, lockstep bool) []*Port {
	limits := options.Default().Sharing
	limits.ShareClauseSize = 64
	return Connect(slices.Repeat([]options.Sharing{limits}, n), Policy{}, lockstep)
}

// clause returns a clause whose every word follows from its number, so that a torn copy shows.
func clause(number uint64, size int) *exchange.Message {
	m := &exchange.Message{Quality: exchange.Quality{Kind: exchange.Clause, Size: size, LBD: size}}
	for i := range uint64(2 * size) {
		m.Words = append(m.Words, number+i<<40)
	}
	return m
}

func atLeast(variable uint64, least int64) *exchange.Message {
	return &exchange.Message{Quality: exchange.Quality{Kind: exchange.Bound, Size: 1}, Words: []uint64{variable, uint64(least)}}
}

// endRound lets each port work for the given ticks, and publishes.
func endRound(ports []*Port, ticks int64) {
	for _, p := range ports {
		p.Worked(ticks)
		p.Flush()
	}
	ports[0].EndRound()
}

func drain(p *Port) (got []*exchange.Message) {
	for m := new(exchange.Message); p.Import(m); m = new(exchange.Message) {
		got = append(got, m)
	}
	return got
}

func wordsOf(messages []*exchange.Message) (words int) {
	for _, m := range messages {
		words += len(m.Words)
	}
	return words
}

func TestEveryPeerGetsAMessageOnce(t *testing.T) {
	p := ports(3, true)
	sent := &exchange.Message{Quality: exchange.Quality{Kind: exchange.Row, Size: 2, LBD: 3, Slack: 7}, Words: []uint64{4, 5}}
	p[1].Export(sent)
	p[1].Flush()
	assert.Empty(t, drain(p[0]), "before the round has ended")
	endRound(p, 1)
	endRound(p, 1)
	for _, reader := range []*Port{p[0], p[2]} {
		assert.Equal(t, []*exchange.Message{{Quality: sent.Quality, From: 1, Words: sent.Words}}, drain(reader))
		assert.Equal(t, Traffic{Imported: Counts{Rows: 1}, From: []int64{0, 1, 0}}, reader.Traffic())
	}
	assert.Empty(t, drain(p[1]), "not its own")
	assert.Equal(t, Traffic{Exported: Counts{Rows: 1}, From: []int64{0, 0, 0}, Bytes: 24}, p[1].Traffic())
}

func TestDuplicatesAreDropped(t *testing.T) {
	p := ports(3, true)
	for _, sender := range []int{0, 0, 1} {
		p[sender].Export(clause(3, 2))
	}
	endRound(p, 1)
	assert.Len(t, drain(p[2]), 1, "from two senders")
	assert.Empty(t, drain(p[1]), "what it has learned itself")
	p[2].Export(clause(3, 2))
	endRound(p, 1)
	assert.Empty(t, drain(p[0]), "an echo")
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

func TestAFloodOfClausesLeavesRoomForALongRow(t *testing.T) {
	p := ports(2, true)
	for _, length := range []int{maxMessageWords + 1, maxMessageWords} {
		p[0].Export(&exchange.Message{Quality: exchange.Quality{Kind: exchange.Row, Size: 2}, Words: make([]uint64, length)})
	}
	for range 4 * keptPeriods {
		flood(p, 32*ratePeriod)
	}
	assert.Len(t, drain(p[1])[0].Words, maxMessageWords)
	assert.EqualValues(t, 1, p[1].Traffic().Imported.Rows)
}

func TestPolicyText(t *testing.T) {
	for _, text := range []string{"clauses,rows,bounds", "rows", "clauses,bounds", "none"} {
		var p Policy
		require.NoError(t, p.Set(text))
		assert.Equal(t, text, p.String())
	}
	assert.ErrorContains(t, new(Policy).Set("rows,clause"), `did you mean "clauses"?`)
}

var floodNumber uint64

// flood plays a round in which the first port exports more clauses, of all sizes, than the bus carries.
func flood(p []*Port, ticks int64) {
	for i := range 2000 {
		floodNumber++
		p[0].Export(clause(floodNumber, 2+i%30))
	}
	endRound(p, ticks)
}

func TestTheShortestClausesFillAVolumeThatLevelsOff(t *testing.T) {
	for _, workers := range []int{2, 16, 256} {
		p := ports(workers, true)
		for range 3 { // what was saved up is spent
			flood(p, ratePeriod)
			drain(p[1])
		}
		flood(p, ratePeriod)
		got := drain(p[1])
		assert.InDelta(t, clauseWords*workers/(workers+halfRateWorkers), wordsOf(got), 64, "%d workers", workers)
		assert.True(t, slices.IsSortedFunc(got, func(a, b *exchange.Message) int { return a.Size - b.Size }))
		assert.Equal(t, 2, got[2000/30].Size, "all the shortest")
	}
}

func TestAReaderThatSeldomWorksGetsTheBestOfEachRound(t *testing.T) {
	p := ports(64, true)
	const rounds = 6
	for range rounds {
		flood(p[:63], ratePeriod)
	}
	got := drain(p[63])
	assert.InDelta(t, clauseWords, wordsOf(got), 64, "what it had to start with")
	assert.Len(t, slices.DeleteFunc(got, func(m *exchange.Message) bool { return m.Size > 2 }), rounds*(2000/30+1))
	flood(p[:63], ratePeriod)
	assert.Empty(t, drain(p[63]))
	p[63].Worked(ratePeriod / 8)
	assert.InDelta(t, clauseWords/8, wordsOf(drain(p[63])), 128)
}

func TestTheSlowestReaderLosesNoBound(t *testing.T) {
	const variables = 500
	p, rng := ports(4, true), rand.New(rand.NewPCG(1, 2))
	want, got := map[uint64]int64{}, [2]map[uint64]int64{{}, {}}
	read := func(i int) {
		for _, m := range drain(p[2+i]) {
			require.Greater(t, int64(m.Words[1]), got[i][m.Words[0]], "only news")
			got[i][m.Words[0]] = int64(m.Words[1])
		}
	}
	for round := range int64(200) {
		for range 300 {
			x, least := rng.Uint64N(variables), 1+round+rng.Int64N(9)
			want[x] = max(want[x], least)
			p[rng.IntN(2)].Export(atLeast(x, least))
		}
		if endRound(p, 1); round%7 == 0 {
			read(0)
		}
	}
	assert.LessOrEqual(t, len(p[0].bus.bounds.load()), 2*variables)
	for i := range got {
		read(i)
		assert.Equal(t, want, got[i])
	}
}

// One port never works or reads: the test would hang if another waited for it.
func TestFreeThreadsGetWholeMessagesAndEveryBound(t *testing.T) {
	const busy, count = 4, 3000
	p := ports(busy+1, false)
	var threads sync.WaitGroup
	for self, port := range p[:busy] {
		threads.Go(func() {
			for i := range uint64(count) {
				port.Export(clause(i*busy+uint64(self), 2+int(i%9)))
				port.Export(atLeast(i*busy+uint64(self), 1))
				port.Worked(roundTicks / 4)
				port.Flush()
				for _, m := range drain(port) {
					whole := m.Kind == exchange.Bound || slices.Equal(m.Words, clause(m.Words[0], m.Size).Words)
					assert.True(t, whole && int(m.Words[0]%busy) == m.From, m)
				}
			}
		})
	}
	threads.Wait()
	p[0].EndRound()
	for _, port := range p[:busy] {
		drain(port)
		assert.EqualValues(t, (busy-1)*count, port.Traffic().Imported.Bounds)
		assert.Positive(t, port.Traffic().Imported.Clauses)
	}
}

func BenchmarkRound(b *testing.B) {
	p, out, in := ports(16, true), clause(0, 8), new(exchange.Message)
	b.ReportAllocs()
	for b.Loop() {
		for i := range 50 * len(p) {
			out.Words[0]++
			p[i%len(p)].Export(out)
		}
		endRound(p, ratePeriod)
		for _, port := range p {
			for port.Import(in) {
			}
		}
	}
}

func BenchmarkImportFromSilentPeers(b *testing.B) {
	port, m := ports(256, false)[0], new(exchange.Message)
	for b.Loop() {
		port.Import(m)
	}
}
