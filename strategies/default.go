package strategies

import "example.com/portfolio/internal/exchange"

// Default returns the portfolio that package worker runs when it is given none.
// free says that the model's search annotation may be ignored. The first
// workers start at once; those beyond the threads join later and take turns.
func Default(shape exchange.Shape, threads int, free bool) []Strategy {
	if threads == 1 && !free {
		return mustParse("lcg")
	}
	chosen, spare := essential(shape, free), spare(shape)
	for i := 0; len(chosen) < threads; i++ {
		chosen = append(chosen, spare[i%len(spare)])
	}
	return mustParse(chosen...)
}

// essential returns the workers that get time at any number of threads.
func essential(shape exchange.Shape, free bool) []string {
	const linear = "llg-strong+free:relax-effort=8:turn-weight=6"
	list := []string{"lcg:branching=alternate:turn-weight=10", linear}
	if shape.HasSearch && !free {
		list = []string{"lcg+free:turn-weight=8", linear, "lcg:turn-weight=5"}
	}
	if !shape.Optimises {
		return list
	}
	improver, prover := "lcg+lns:turn-weight=6", "lcg+bisect"
	if shape.HasRelaxation {
		improver = "lcg+lns:turn-weight=12" // the author expects most from neighbourhoods
	}
	if shape.ObjectiveTerms > 1 {
		prover = "lcg+core"
	}
	return append(list, improver, prover)
}

// spare returns the workers that fill further threads. All of them depend on
// their seed, so the list may be repeated.
func spare(shape exchange.Shape) []string {
	if !shape.Optimises {
		return []string{
			"lcg+quick", "lcg:branching=alternate:model-share=50", "lcg+free:restarts=stable",
			"llg-strong:branching=alternate", "lcg+free:restarts=focused:decay=850",
		}
	}
	return []string{
		"lcg+lns", "llg-strong+free:relax-effort=100", "lcg+quick", "lcg+bisect", "llg-strong+lns", "lcg+free:guided=false",
		"llg-strong:branching=alternate", "lcg+lns:lns-conflicts=500", "lcg+free:restarts=stable", "llg-strong+core",
	}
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
