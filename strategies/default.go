package strategies

import "example.com/portfolio/internal/exchange"

// maxExtra is the most workers that a default portfolio has beyond one a thread.
const maxExtra = 3

// DefaultLimit returns the most workers that [Default] gives for any model.
func DefaultLimit(threads int, free bool) int {
	if threads == 1 && !free {
		return 1
	}
	return threads + maxExtra
}

// Default returns the portfolio that package worker runs when it is given none.
// free says that the model's search annotation may be ignored. The first
// workers start at once; those beyond the threads join later and take turns.
func Default(shape exchange.Shape, threads int, free bool) []Strategy {
	if threads == 1 && !free {
		return mustParse("lcg")
	}
	const (
		guided = "lcg:branching=alternate:turn-weight=8" // keeps the model's search in play
		linear = "llg-strong+free"
	)
	// Each of essential gets time at any number of threads; spare fills the rest.
	essential := []string{guided, linear}
	spare := []string{"lcg+quick", "lcg+free:restarts=stable", "llg-slack:branching=alternate", "lcg+free:restarts=focused", "llg-noclauses+free"}
	if shape.Optimises {
		essential = append(essential, "lcg+lns")
		essential = append(essential, "lcg+core")
		spare = append([]string{"lcg+bisect", "llg+lns"}, spare...)
	}
	if shape.HasSearch && !free {
		spare = append([]string{"lcg"}, spare...)
	}
	all := append(essential, spare...)
	chosen := make([]string, min(max(threads, len(essential)), DefaultLimit(threads, free)))
	for i := range chosen {
		chosen[i] = all[i%len(all)]
	}
	return mustParse(chosen...)
}

func mustParse(texts ...string) []Strategy {
	list := make([]Strategy, len(texts))
	for i, text := range texts {
		s, err := Parse(text)
		if err != nil {
			panic("strategies: bad default portfolio: " + err.Error())
		}
		list[i] = s
	}
	return list
}
