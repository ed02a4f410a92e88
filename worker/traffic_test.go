package worker

import (
	"flag"
	"math/rand/v2"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"

	"example.com/portfolio/internal/exchange"
)

var (
	floodTime    = flag.Duration("flood-time", time.Second, "how long the flood lasts")
	floodHelpers = flag.Int("flood-helpers", 16, "how many helpers take part in it")
)

// flood exports more than any machine may send, and claims the ticks of a whole core.
func flood(s *fakeSolver) exchange.Outcome {
	const pause, ticksPerSecond = 20 * time.Millisecond, 1e8
	rng := rand.New(rand.NewPCG(s.seed, uint64(s.calls)))
	for i := range 100 {
		m := exchange.Message{Quality: exchange.Quality{Kind: exchange.Kind(1 + i%2), Size: 3 + rng.IntN(12)}}
		for range m.Size {
			m.Words = append(m.Words, rng.Uint64N(1<<20), rng.Uint64N(1000))
		}
		s.Export(&m)
	}
	time.Sleep(pause)
	s.ticks = int64(ticksPerSecond * pause.Seconds())
	return exchange.Paused
}

// The clock is a simulated one, so each machine has the time of a whole core.
func TestTrafficIsBoundedUnderAFlood(t *testing.T) {
	if testing.Short() {
		t.Skip("it is for the figures")
	}
	synctest.Test(t, func(t *testing.T) {
		b := newBroker(0)
		b.heartbeat = 250 * time.Millisecond
		opts := func() Options { return Options{Cluster: b.plug(), Threads: 1, Strategies: list(t, "lcg")} }
		for range *floodHelpers {
			volunteer(t, opts(), abroad(flood))
		}
		synctest.Wait()
		solve := inBackground(t, minimisation(), opts(), abroad(flood))
		time.Sleep(*floodTime)
		result := solve.end()
		rate := func(bytes int64) float64 { return float64(bytes) / floodTime.Seconds() / 1e3 }
		var all, most int64
		for _, h := range result.Helpers {
			all, most = all+h.SentBytes, max(most, h.SentBytes)
		}
		t.Logf("kB/s: the starter sent %.0f and received %.0f; a helper sent at most %.0f", rate(result.SentBytes), rate(all), rate(most))
		assert.Len(t, result.Helpers, *floodHelpers)
		assert.InDelta(t, 600, rate(result.SentBytes), 400)
		assert.Less(t, rate(most), 1000.0)
		assert.Less(t, rate(all), 4000.0)
	})
}
