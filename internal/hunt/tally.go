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
	byGecode                      int // models on which Gecode gave an answer
	counters                      stats.Counters
}

func (t *tally) count(a *answer, satisfiable bool) {
	if t.solves++; a.proved {
		t.proved++
	}
	if !satisfiable {
		t.unsatisfiable++
	}
	t.counters.Merge(&a.counters)
}

func (t *tally) String() string {
	var text strings.Builder
	fmt.Fprintf(&text, "%d models, %d failures; %d more were drawn but had no oracle\n", t.models, t.failures, t.undecided)
	fmt.Fprintf(&text, "%d solves: %d ended in a proof, %d were unsatisfiable; Gecode answered %d models\n",
		t.solves, t.proved, t.unsatisfiable, t.byGecode)
	for name, value := range t.counters.All() {
		if value != 0 {
			fmt.Fprintf(&text, "%s=%d ", name, value)
		}
	}
	return text.String()
}
