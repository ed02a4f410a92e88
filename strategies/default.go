package strategies

import (
	"strings"

	"example.com/portfolio/core"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/options"
)

// Default returns the portfolio that package worker runs when it is given none.
// free says that the model's search annotation may be ignored. The first
// workers start at once; those beyond the threads join later and take turns.
func Default(shape exchange.Shape, threads int, free bool) []Strategy {
	if threads == 1 && !free {
		return mustParse("lcg")
	}
	chosen, spare := essential(shape, free), spare(shape)
	copies := map[string]int{}
	if shape.Optimises {
		threads++ // a neighbourhood search gives up its thread as the incumbent ages
	}
	for i := 0; len(chosen) < threads; i++ {
		kind := spare[i%len(spare)]
		chosen = append(chosen, varied(kind, copies[kind]))
		copies[kind]++
	}
	return mustParse(append(chosen, scouts(shape)...)...)
}

// essential returns the workers that get time at any number of threads.
func essential(shape exchange.Shape, free bool) []string {
	const linear = "llg-strong+free:relax-effort=8:turn-weight=6"
	list := []string{"lcg:branching=alternate:turn-weight=10", linear}
	if shape.HasSearch && !free {
		list = []string{"lcg+free:turn-weight=8", linear, "lcg:turn-weight=5:turn-patience=64"}
	}
	if !shape.Optimises {
		return list
	}
	improver, prover := "lcg+lns:turn-weight=8", "lcg+bisect"
	if shape.HasRelaxation {
		improver = "lcg+lns:turn-weight=12" // the author expects most from neighbourhoods
	}
	if shape.ObjectiveTerms > 1 {
		prover = "lcg+core"
	}
	return append(list, improver, prover)
}

// scouts returns the workers that win few models, but those outright. They have no thread
// of their own, and their turns grow rare unless they move the incumbent or the bound.
func scouts(shape exchange.Shape) []string {
	if !shape.Optimises {
		return []string{"lcg+local:turn-weight=2:turn-patience=8"}
	}
	return []string{
		"best-bound:turn-weight=4:turn-patience=8", "lcg+local:turn-weight=3:turn-patience=4",
		"lcg+lp+lns:turn-weight=2:turn-patience=8",
	}
}

// spare returns the kinds of worker that fill further threads, again and again. Half of them
// share the tree, and have the weight to keep a thread: a leaf that waits holds up the proof.
func spare(shape exchange.Shape) []string {
	const tree, linearTree, lns = "lcg+tree:turn-weight=8", "llg-strong+tree:turn-weight=8", "lcg+lns:turn-weight=8"
	const llg, slack, noClauses = "llg+tree:row-effort=10:turn-weight=8", "llg-slack+lp+free:row-effort=10", "llg-noclauses+lp+free:row-effort=30:turn-patience=32"
	if !shape.Optimises {
		return []string{
			"lcg+quick", tree, tree, "lcg:branching=alternate:model-share=50", tree, llg,
			"lcg+free", tree, slack, linearTree, noClauses,
		}
	}
	return []string{
		tree, tree, "lcg+quick", tree, tree, lns, llg, "lcg+bisect", linearTree, tree,
		"mip:turn-patience=32", tree, lns + ":guide=pool", tree, "lcg+free:guided=false", tree, slack, tree,
		"llg-strong+core", tree, lns, "llg-strong:branching=alternate", tree, noClauses,
	}
}

// traits are the ways in which copies of a kind differ, besides their seeds. The numbers
// of choices share no factor, so every combination comes in time. The first choice changes nothing.
var traits = [][]string{
	{"", "restarts=stable", "luby-unit=400", "restarts=focused", "decay=850", "luby-unit=50", "decay=980"},
	{"", "first-phase=random", "first-order=reverse", "first-order=random", "first-phase=greatest"},
	{"", "branch-on=values", "branch-on=halves"},
	{"", "random-decisions=2", "random-decisions=10", "guided=true:guide=pool"},
}

// varied returns the n-th copy of a kind of worker, counted from 0. The first is plain.
func varied(kind string, n int) string {
	text, own := kind, options.Edits(mustParse(kind)[0].Config(core.Config{}))
	for _, choices := range traits {
		trait := choices[n%len(choices)]
		// A trait never undoes what makes the kind.
		if name, _, _ := strings.Cut(trait, "="); trait != "" && !own.Has(name) {
			text += ":" + trait
		}
	}
	return text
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
