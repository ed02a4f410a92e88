package neighbourhood

import "math/rand/v2"

// bandit shares time among its arms by their recent rewards per tick. An arm that
// earns nothing still gets some.
type bandit struct {
	arms   []arm
	chosen int
}

type arm struct {
	reward, ticks float64 // fading sums
	due           float64 // the arm that is due first is pulled next
	// size is the arm's part in the odds of a variable being freed.
	size    float64
	resized int
}

const (
	memory    = 0.99 // what an arm remembers of its past, per pull
	leastRate = 0.1  // of an arm, relative to the best
)

func newBandit(n int) bandit {
	b := bandit{arms: make([]arm, n)}
	for i := range b.arms {
		b.arms[i].size = 1
	}
	return b
}

// choose returns the index of an arm. Chance keeps two bandits out of step.
func (b *bandit) choose(rng *rand.Rand) int {
	b.chosen = rng.IntN(len(b.arms))
	for range len(b.arms) {
		if i := rng.IntN(len(b.arms)); b.arms[i].due < b.arms[b.chosen].due {
			b.chosen = i
		}
	}
	return b.chosen
}

func (b *bandit) arm() *arm { return &b.arms[b.chosen] }

func (a *arm) rate() float64 { return a.reward / (a.ticks + 1) }

func (b *bandit) pay(reward, ticks float64) {
	a := b.arm()
	a.reward, a.ticks = float64(memory*a.reward)+reward, float64(memory*a.ticks)+ticks
	best := 0.0
	for i := range b.arms {
		best = max(best, b.arms[i].rate())
	}
	if best > 0 {
		ticks /= max(a.rate()/best, leastRate)
	}
	a.due += ticks
}

// resize moves the size by steps that shrink, so that half of the neighbourhoods
// come to be searched to the end.
func (a *arm) resize(grow bool) {
	const limit = 1 << 12
	a.resized++
	step := 1 + max(2/float64(a.resized+3), 0.04)
	if !grow {
		step = 1 / step
	}
	a.size = max(1.0/limit, min(a.size*step, limit))
}
