package solving

import (
	"context"

	"example.com/portfolio/core/internal/floats/reals"
	"example.com/portfolio/internal/exchange"
)

// completionTicks bounds the search for the floats that go with a start's integers.
const completionTicks = 1e8

// Start follows the hints, which are on integers, and then solves for the floats.
func (p *program) Start(ctx context.Context, seed uint64, limit int64) exchange.Start {
	start := p.Program.(exchange.Starter).Start(ctx, seed, limit)
	image := start.Solution
	if image == nil {
		return start
	}
	var kept keeper
	l := &link{Link: &kept, program: p}
	if !p.HasSystem() {
		l.Submit(image)
	} else {
		start.Counters.Ticks += l.complete(ctx, image, &kept)
	}
	if start.Solution = kept.best; kept.best == nil {
		start.Account = "no values of the floats were found for the hints, which only guide the search"
	}
	return start
}

// complete submits ever better values of the floats for a solution's integers, and returns its ticks.
func (l *link) complete(ctx context.Context, image *exchange.Solution, kept *keeper) (ticks int64) {
	values := make([]int64, len(l.System.Variables))
	for j, v := range l.System.Variables {
		if v.IsInteger {
			values[j] = image.Values[l.Owner(reals.Column(j))]
		}
	}
	accepts := func(point []float64) bool { return l.Source.Check(l.Values(image.Values, point)) == nil }
	leaf := l.System.NewSearch(values, l.costOf(nil), accepts, func() bool { return ctx.Err() != nil })
	for !leaf.Done() && !leaf.Unbounded && ticks < completionTicks && ctx.Err() == nil {
		if l.point = leaf.Step(l.costOf(kept.best)); l.point != nil {
			l.Submit(new(*image))
		}
		if ticks += leaf.Ticks() + 1; kept.best != nil && l.System.Goal.Column == reals.None {
			break
		}
	}
	return ticks
}

// keeper is a link that only remembers its last solution.
type keeper struct {
	exchange.Alone
	best *exchange.Solution
}

func (k *keeper) Submit(s *exchange.Solution) { k.best = s }
func (k *keeper) Stopped() bool               { return false }
