package report

// The plots of what happens inside our solver.

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.com/portfolio/benchmarks/internal/chart"
	"example.com/portfolio/benchmarks/internal/results"
	"example.com/portfolio/internal/stats"
)

// maxWorkersDrawn is how many fit on one plot.
const maxWorkersDrawn = 16

// traffic is what workers took from each other, summed over a configuration's runs.
type traffic struct {
	names    []string                                  // of each worker, in the run that had most
	messages [maxWorkersDrawn][maxWorkersDrawn]float64 // by receiver and sender
	most     float64
}

func trafficOf(c *column) (t traffic) {
	for _, run := range c.runs {
		if run == nil {
			continue
		}
		workers := int(min(run.Stats.Count("workers"), maxWorkersDrawn))
		if workers > len(t.names) {
			t.names = make([]string, workers)
			for i := range t.names {
				strategy, _ := run.Stats.Text(fmt.Sprint("worker", i, "Strategy"))
				t.names[i] = fmt.Sprint(i, " ", strategy)
			}
		}
		for receiver := 0; receiver < workers && workers > 1; receiver++ {
			for sender := range workers {
				cell := &t.messages[receiver][sender]
				*cell += max(0, run.Stats.Count("worker"+strconv.Itoa(receiver)+"From"+strconv.Itoa(sender)))
				t.most = max(t.most, *cell)
			}
		}
	}
	return t
}

func (s *Study) sharing() (plots []Plot) {
	for _, c := range s.columns {
		t := trafficOf(c)
		if t.most == 0 {
			continue
		}
		plot := Plot{
			ID: "sharing " + c.Name, Caption: "The clauses, rows and bounds that each worker took from each other, over all runs.",
			Chart: chart.Chart{Title: "Who shared with whom in " + c.Name, X: chart.Axis{Name: "receiver"}, Y: chart.Axis{Name: "sender", Categories: t.names}},
		}
		for receiver := range t.names {
			plot.X.Categories = append(plot.X.Categories, strconv.Itoa(receiver))
			for sender := range t.names {
				x, y, messages := float64(receiver), float64(sender), t.messages[receiver][sender]
				colour := chart.Tint(chart.Palette(5), 0.08+0.92*messages/t.most)
				if plot.Marks = append(plot.Marks, chart.Mark{Kind: chart.Polygon, Colour: colour, Points: rectangle(x-0.5, x+0.5, y-0.5, y+0.5)}); sender != receiver {
					plot.Marks = append(plot.Marks, chart.Mark{Kind: chart.Label, Name: brief(messages), Points: []chart.Point{{X: x, Y: y}}})
				}
			}
		}
		plots = append(plots, plot, sharedKinds(c, t.names))
	}
	return plots
}

func brief(n float64) string {
	switch {
	case n >= 1e7:
		return fmt.Sprintf("%.0fM", n/1e6)
	case n >= 1e4:
		return fmt.Sprintf("%.0fk", n/1e3)
	}
	return fmt.Sprintf("%.0f", n)
}

// sharedKinds plots what each worker exported.
func sharedKinds(c *column, workers []string) Plot {
	plot := Plot{
		ID: "exports " + c.Name, Caption: "What each worker offered to the others, over all runs.",
		Chart: chart.Chart{Title: "Who shared what in " + c.Name, X: chart.Axis{Name: "messages"}, Y: chart.Axis{Categories: workers}},
	}
	for i := range workers {
		left, y := 0.0, float64(i)
		for k, kind := range []string{"Clauses", "Rows", "Bounds"} {
			right := left + total(c.values(fmt.Sprint("worker", i, "Exported", kind)))
			bar := chart.Mark{Kind: chart.Polygon, Colour: chart.Tint(chart.Palette(k), 1-0.35*float64(k)), Points: rectangle(left, right, y-0.3, y+0.3)}
			if i == 0 {
				bar.Name = strings.ToLower(kind)
			}
			plot.Marks, left = append(plot.Marks, bar), right
		}
	}
	return plot
}

// stages is the number of equal parts into which each run's conflicts are cut.
const stages = 10

// outcomesByStage returns, for each stage and outcome, its share of the stage's
// analyses, summed over the runs. Each run weighs the same, however long.
func outcomesByStage(c *column) (shares [stages][]float64, runs int) {
	for stage := range shares {
		shares[stage] = make([]float64, len(outcomes))
	}
	for _, run := range c.runs {
		// Too few samples would show a constant mix, whatever happened.
		if run != nil && progressSamples(run) > 2 && run.Stats.Count("llgAttempts") > 0 && run.Stats.Count("failures") > 0 {
			addStages(&shares, run)
			runs++
		}
	}
	return shares, runs
}

// progressSamples counts the samples that have more conflicts than the one before.
func progressSamples(run *results.Run) (n int) {
	before := 0.0
	for _, sample := range run.Timeline {
		if conflicts := sample.Stats.Count("failures"); conflicts > before {
			n, before = n+1, conflicts
		}
	}
	return n
}

// addStages spreads what happened between two samples evenly over their conflicts.
func addStages(shares *[stages][]float64, run *results.Run) {
	var counts [stages][]float64
	for stage := range counts {
		counts[stage] = make([]float64, len(outcomes))
	}
	from, before, conflicts := 0.0, make([]float64, len(outcomes)), run.Stats.Count("failures")
	for _, sample := range run.Timeline {
		to := min(stages, stages*sample.Stats.Count("failures")/conflicts)
		if to <= from {
			continue
		}
		for k, o := range outcomes {
			now := sample.Stats.Count(o.stat)
			for stage := int(from); float64(stage) < to; stage++ {
				counts[stage][k] += max(0, now-before[k]) * (min(to, float64(stage+1)) - max(from, float64(stage))) / (to - from)
			}
			before[k] = now
		}
		from = to
	}
	for stage, ended := range counts {
		for k, n := range ended {
			if n > 0 {
				shares[stage][k] += n / total(ended)
			}
		}
	}
}

func (s *Study) causes() (plots []Plot) {
	for _, c := range s.columns {
		shares, runs := outcomesByStage(c)
		if runs == 0 {
			continue
		}
		plot := Plot{
			ID: "causes " + c.Name, Caption: fmt.Sprintf("The mean over the %d runs that were long enough to sample.", runs),
			Chart: chart.Chart{
				Title: "How the analyses of " + c.Name + " end",
				X:     chart.Axis{Name: "percent of the run's conflicts", Include: []float64{0, 100}},
				Y:     chart.Axis{Name: "percent of analyses", Include: []float64{0}},
			},
		}
		for k, o := range outcomes {
			line := chart.Series(k, chart.Path, o.name, nil)
			for stage, ended := range shares {
				line.Points = append(line.Points, chart.Point{X: 100 * (float64(stage) + 0.5) / stages, Y: 100 * ended[k] / total(ended)})
			}
			plot.Marks = append(plot.Marks, line)
		}
		plots = append(plots, plot)
	}
	return plots
}

func (s *Study) successBySlack() []Plot {
	plot := Plot{ID: "slack", Caption: "Analyses by the greatest slack among the explanations that they met, over all runs.", Chart: chart.Chart{
		Title: "Success by slack", X: chart.Axis{Name: "slack"}, Y: chart.Axis{Name: "percent that learned a row", Include: []float64{0}},
	}}
	for slack := range len(stats.Linear{}.AttemptsBySlack) {
		plot.X.Categories = append(plot.X.Categories, strconv.Itoa(slack))
	}
	plot.X.Categories[len(plot.X.Categories)-1] += "+"
	for _, c := range s.columns {
		if !slices.ContainsFunc(c.values("llgAttempts"), func(n float64) bool { return n > 0 }) {
			continue
		}
		var points []chart.Point
		for slack := range plot.X.Categories {
			if attempts := total(c.values(fmt.Sprint("llgAttemptsSlack", slack))); attempts > 0 {
				points = append(points, chart.Point{X: float64(slack), Y: 100 * total(c.values(fmt.Sprint("llgSuccessesSlack", slack))) / attempts})
			}
		}
		plot.Marks = append(plot.Marks, chart.Series(c.index, chart.Path, c.Name, points))
	}
	if len(plot.Marks) == 0 {
		return nil
	}
	return []Plot{plot}
}
