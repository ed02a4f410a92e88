package report

import (
	"fmt"
	"math"

	"example.com/portfolio/benchmarks/internal/estimate"
	"example.com/portfolio/benchmarks/internal/results"
)

// tickShift is added to each count of ticks before a ratio, as shift is to a time.
const tickShift = 1e6

// workTables compare by ticks, which neither the machine nor its load can change.
func (s *Study) workTables() (tables []Table) {
	for _, baseline := range s.baselines {
		t := Table{
			Title: "Work against " + baseline.Name,
			Caption: "Geometric means of the ratios of ticks, with a million added to each and an unfinished run at twice its count, " +
				"where either side finished. Memory and traffic are medians over the runs of the mean over the workers." + testCaption,
			Header: []string{"configuration", "instances", "longest path", "all workers", "MiB a worker", "KiB sent a worker"},
		}
		for _, c := range s.rivals(baseline) {
			if path := sample(s.instances, c, baseline, s.logTicks("pathTicks")); len(path) > 0 {
				t.Rows = append(t.Rows, []Cell{
					text(c.Name), count(len(path)), meanRatio(path),
					meanRatio(sample(s.instances, c, baseline, s.logTicks("ticks"))),
					number(c.perWorker("Bytes")/(1<<20), 1), number(c.perWorker("BusBytes")/(1<<10), 0),
				})
			}
		}
		tables = append(tables, t)
	}
	return tables
}

func (s *Study) logTicks(stat string) measure {
	work := func(run *results.Run) (float64, bool) {
		ticks, counted := run.Stats.Number(stat)
		if !s.finished(run) {
			ticks *= 2
		}
		return ticks + tickShift, counted && ticks >= 0
	}
	return func(a, b *results.Run) (float64, bool) {
		ours, counted := work(a)
		theirs, alsoCounted := work(b)
		return math.Log(ours / theirs), counted && alsoCounted && (s.finished(a) || s.finished(b))
	}
}

// perWorker returns the median over the runs of a statistic's mean over the workers that ran.
func (c *column) perWorker(stat string) float64 {
	var means []float64
	for _, run := range c.runs {
		var values []float64
		for i := 0; run != nil; i++ {
			ticks, exists := run.Stats.Number(fmt.Sprintf("worker%dTicks", i))
			if !exists {
				break
			}
			if ticks > 0 {
				values = append(values, run.Stats.Count(fmt.Sprintf("worker%d%s", i, stat)))
			}
		}
		if len(values) > 0 {
			means = append(means, total(values)/float64(len(values)))
		}
	}
	return estimate.Quantile(means, 0.5).Value
}
