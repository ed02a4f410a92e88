package main

import (
	"fmt"
	"strings"

	"example.com/portfolio/internal/stats"
)

// tally says how much of the solver a hunt has reached.
type tally struct {
	models, undecided, failures   int
	solves, proved, unsatisfiable int
	byGecode, agreed              int // models that Gecode was given, and those on which both proved the same
	joiners                       int // workers that joined a search under way
	counters                      stats.Counters
}

func (t *tally) count(a *answer, satisfiable bool) {
	if t.solves++; a.proved {
		t.proved++
	}
	if !satisfiable {
		t.unsatisfiable++
	}
	t.joiners += a.joiners
	t.counters.Merge(&a.counters)
}

func (t *tally) String() string {
	var text strings.Builder
	fmt.Fprintf(&text, "%d models, %d failures; %d more were drawn but had no oracle\n", t.models, t.failures, t.undecided)
	fmt.Fprintf(&text, "%d solves: %d ended in a proof, %d were unsatisfiable; %d workers joined late\n", t.solves, t.proved, t.unsatisfiable, t.joiners)
	if t.byGecode > 0 {
		fmt.Fprintf(&text, "Gecode ran on %d models, and confirmed the optimum or the count of %d\n", t.byGecode, t.agreed)
	}
	for name, value := range t.counters.All() {
		if value != 0 {
			fmt.Fprintf(&text, "%s=%d ", name, value)
		}
	}
	return text.String()
}
