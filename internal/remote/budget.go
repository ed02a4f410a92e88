package remote

import "time"

const (
	// bytesPerSecond bounds the news of a starter, and wordsPerSecond the clauses, rows and bounds in them.
	// A word takes about two bytes.
	bytesPerSecond = 800_000
	wordsPerSecond = 256_000
	// A helper among n gets fullHelpers/(n + fullHelpers − 1) of each. So all together send at
	// most fullHelpers times as much as the starter, which must read it all.
	fullHelpers = 4
	// savedTime is how long unused bytes are kept for.
	savedTime = 200 * time.Millisecond
)

// Budget bounds what a machine sends. A long message may overdraw it. The zero value is ready.
type Budget struct {
	bytes int64
	last  time.Time
}

// Earn returns the words that one of so many senders may send now. While it is 0, they
// send nothing that can wait.
func (b *Budget) Earn(now time.Time, senders int) (words int64) {
	share := func(perSecond int64, d time.Duration) int64 {
		return perSecond * fullHelpers * d.Microseconds() / 1e6 / int64(senders+fullHelpers-1)
	}
	elapsed := min(now.Sub(b.last), time.Minute)
	if b.last, b.bytes = now, min(b.bytes+share(bytesPerSecond, elapsed), share(bytesPerSecond, savedTime)); b.bytes < 0 {
		return 0
	}
	return max(share(wordsPerSecond, min(elapsed, savedTime)), 4)
}

// Spend notes what was sent.
func (b *Budget) Spend(bytes int) { b.bytes -= int64(bytes) }

// Interval returns the time between the news of one of so many senders. The starter gets
// at most 800 in a second, unless the heartbeats are more.
func (p Pace) Interval(senders int) time.Duration {
	return min(max(10*time.Millisecond, time.Duration(senders)*time.Second/800), p.Heartbeat)
}
