package scheduling

import (
	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
)

// Sequence adds reasoning on sets to intervals of positive length that are already
// ordered pair by pair, by literals laid out as those of orderPairs.
func Sequence(b *build.Builder, intervals []build.Task, precedes []engine.Lit) {
	tasks := make([]task, len(intervals))
	for i, t := range intervals {
		tasks[i] = newTask(b, t.Start, t.Duration, build.Constant(1))
	}
	recordResource(b, tasks, 1)
	postSequencing(b, tasks, precedes)
}
