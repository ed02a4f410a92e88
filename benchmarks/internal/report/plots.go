package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/portfolio/benchmarks/internal/chart"
	"example.com/portfolio/benchmarks/internal/estimate"
	"example.com/portfolio/benchmarks/internal/results"
)

// Plot is one plot of a report.
type Plot struct {
	ID      string // unique, and safe as the name of a file
	Caption string
	chart.Chart
}

// maxPlots bounds each kind of plot that is drawn per configuration or per instance.
const maxPlots = 8

// Plots returns every plot that has something to show.
func (s *Study) Plots() []Plot {
	if len(s.complete) == 0 {
		return nil
	}
	var all []Plot
	taken := map[string]bool{}
	for _, kind := range [][]Plot{
		{s.cactus()}, s.sweepPlots(), s.conflictBoxes(), s.scatters(), s.objectives(), s.sharing(), s.causes(), s.successBySlack(),
	} {
		for _, plot := range kind[:min(len(kind), maxPlots)] {
			if len(kind) > maxPlots {
				plot.Caption += fmt.Sprintf(" Of %d such plots %d are drawn; --only and --match choose others.", len(kind), maxPlots)
			}
			id := slug(plot.ID)
			plot.ID = id
			for n := 2; taken[plot.ID]; n++ {
				plot.ID = fmt.Sprint(id, "-", n)
			}
			taken[plot.ID], all = true, append(all, plot)
		}
	}
	return all
}

func slug(name string) string {
	words := strings.FieldsFunc(strings.ToLower(name), func(r rune) bool { return (r < 'a' || r > 'z') && (r < '0' || r > '9') })
	id := strings.Join(words, "-")
	return id[:min(len(id), 100)]
}

// leastSeconds is where logarithmic axes of time begin.
const leastSeconds = 0.001

func (s *Study) cactus() Plot {
	plot := Plot{ID: "cactus", Caption: "How many cases each configuration finishes within a time.", Chart: chart.Chart{
		Title: fmt.Sprintf("Cases finished, of %d", len(s.complete)),
		X:     chart.Axis{Name: "seconds", Log: true}, Y: chart.Axis{Name: "finished", Include: []float64{0, float64(len(s.complete))}},
	}}
	best, limit := slices.Repeat([]float64{math.Inf(1)}, s.cases), 0.0
	for _, c := range s.columns {
		var times []float64
		for at, run := range c.runs {
			if run != nil && s.finished(run) {
				times, best[at] = append(times, run.Seconds), min(best[at], run.Seconds)
			}
		}
		limit = max(limit, c.TimeLimit)
		plot.Marks = append(plot.Marks, chart.Series(c.index, chart.Line, c.Name, staircase(times, c.TimeLimit)))
	}
	if len(s.columns) > 1 {
		best = slices.DeleteFunc(best, func(t float64) bool { return math.IsInf(t, 1) })
		plot.Marks = append(plot.Marks, chart.Mark{Kind: chart.Dashes, Name: virtualBest, Colour: chart.Ink, Points: staircase(best, limit)})
	}
	return plot
}

func staircase(times []float64, limit float64) (points []chart.Point) {
	slices.Sort(times)
	for n, t := range times {
		t = max(t, leastSeconds)
		points, limit = append(points, chart.Point{X: t, Y: float64(n)}, chart.Point{X: t, Y: float64(n + 1)}), max(limit, t)
	}
	return append(points, chart.Point{X: limit, Y: float64(len(times))})
}

func (s *Study) scatters() (plots []Plot) {
	for _, baseline := range s.baselines {
		for _, c := range s.rivals(baseline) {
			plot := Plot{
				ID:      "scatter " + c.Name + " " + baseline.Name,
				Caption: "A dot for each case, which the pointer names. Below the diagonal the baseline is slower. An unfinished run lies beyond the dashed line, at twice its limit.",
			}
			if len(plots) < maxPlots {
				plot.Chart = s.scatter(c, baseline)
			}
			plots = append(plots, plot)
		}
	}
	return plots
}

func (s *Study) scatter(c, baseline *column) chart.Chart {
	var dots []chart.Mark
	low, high := min(c.TimeLimit, baseline.TimeLimit)/10, 2.5*max(c.TimeLimit, baseline.TimeLimit)
	for n, group := range s.problems() {
		mark := chart.Series(n, chart.Dots, group[0].Problem, nil)
		for _, i := range group {
			for _, at := range i.cases {
				if a, b := c.runs[at], baseline.runs[at]; a != nil {
					p := chart.Point{X: max(s.par2(b), leastSeconds), Y: max(s.par2(a), leastSeconds)}
					low, mark.Points = min(low, p.X, p.Y), append(mark.Points, p)
					mark.Tips = append(mark.Tips, fmt.Sprintf("%s, seed %d: %s against %s", i.Name, a.Seed, s.ending(a), s.ending(b)))
				}
			}
		}
		if len(mark.Points) > 0 {
			dots = append(dots, mark)
		}
	}
	// The lines start at 0, which stands for the end of a logarithmic axis.
	x, y, far := baseline.TimeLimit, c.TimeLimit, math.Inf(1)
	limit := fmt.Sprintf("limit, %g s", y)
	if x != y {
		limit = "time limits"
	}
	return chart.Chart{
		Title: c.Name + " against " + baseline.Name, Square: true,
		X: chart.Axis{Name: baseline.Name + ", seconds", Log: true, Include: []float64{low, high}}, Y: chart.Axis{Name: c.Name + ", seconds", Log: true},
		Marks: append([]chart.Mark{
			{Colour: chart.Tint(chart.Grey, 0.6), Points: []chart.Point{{}, {X: far, Y: far}}},
			{Kind: chart.Dashes, Name: limit, Colour: chart.Ink, Points: []chart.Point{{Y: y}, {X: x, Y: y}, {X: x}}},
		}, dots...),
	}
}

func (s *Study) ending(run *results.Run) string {
	if s.finished(run) {
		return fmt.Sprintf("%.3g s", run.Seconds)
	}
	return "unfinished"
}

const (
	maxBoxes    = 16 // that fit on one plot
	leastForBox = 10 // fewer values have no tenths, and are drawn as they are
)

func (s *Study) conflictBoxes() (plots []Plot) {
	for _, baseline := range s.baselines {
		for rivals := range slices.Chunk(s.rivals(baseline), maxBoxes) {
			plot := Plot{
				ID:      "conflicts " + baseline.Name,
				Caption: "Where both finished and a row was learned; the number of such instances is in brackets. Boxes show quartiles, and whiskers 10% and 90%; fewer than ten instances are drawn as dots.",
				Chart:   chart.Chart{Title: "Conflicts against " + baseline.Name, X: chart.Axis{Name: "ratio of conflicts (lower is better)", Log: true}},
			}
			for _, c := range rivals {
				if values := ratios(sample(s.instances, c, baseline, s.logConflictsWithRows)); len(values) > 0 {
					plot.Marks = append(plot.Marks, box(values, float64(len(plot.Y.Categories)), chart.Palette(c.index))...)
					plot.Y.Categories = append(plot.Y.Categories, fmt.Sprintf("%s (%d)", c.Name, len(values)))
				}
			}
			if n := float64(len(plot.Y.Categories)); n > 0 {
				plot.Marks = append(plot.Marks, chart.Mark{Kind: chart.Dashes, Colour: chart.Grey, Points: []chart.Point{{X: 1, Y: -0.5}, {X: 1, Y: n}}})
				plots = append(plots, plot)
			}
		}
	}
	return plots
}

func rectangle(left, right, bottom, top float64) []chart.Point {
	return []chart.Point{{X: left, Y: bottom}, {X: right, Y: bottom}, {X: right, Y: top}, {X: left, Y: top}, {X: left, Y: bottom}}
}

func box(values []float64, y float64, colour chart.Colour) []chart.Mark {
	const half = 0.25
	if len(values) < leastForBox {
		dots := chart.Mark{Kind: chart.Dots, Colour: colour}
		for i, value := range slices.Sorted(slices.Values(values)) { // staggered, so that equal ones show
			dots.Points = append(dots.Points, chart.Point{X: value, Y: y + half*float64((i+1)%3-1)*0.8})
		}
		return []chart.Mark{dots}
	}
	var q [5]float64
	for i, p := range boxPoints {
		q[i] = estimate.Quantile(values, p).Value
	}
	return []chart.Mark{
		{Colour: colour, Points: []chart.Point{{X: q[0], Y: y}, {X: q[4], Y: y}}},
		{Colour: colour, Points: rectangle(q[0], q[0], y-half/2, y+half/2)},
		{Colour: colour, Points: rectangle(q[4], q[4], y-half/2, y+half/2)},
		{Kind: chart.Polygon, Colour: chart.Tint(colour, 0.3), Points: rectangle(q[1], q[3], y-half, y+half)},
		{Colour: colour, Points: rectangle(q[1], q[3], y-half, y+half)},
		{Colour: chart.Ink, Points: rectangle(q[2], q[2], y-half, y+half)},
	}
}

// objectives plots the first seed of each instance, those that took longest first.
func (s *Study) objectives() (plots []Plot) {
	effort := map[*instance]float64{}
	s.each(func(i *instance, _ *column, run *results.Run) { effort[i] += run.Seconds })
	instances := slices.DeleteFunc(slices.Clone(s.instances), func(i *instance) bool { return i.reference == nil || s.firstComplete(i) < 0 })
	slices.SortStableFunc(instances, func(a, b *instance) int { return cmp.Compare(effort[b], effort[a]) })
	for _, i := range instances {
		plot := Plot{ID: "objective " + i.Name, Caption: "The best objective (solid) and the proven bound (dashed), for one seed.", Chart: chart.Chart{
			Title: i.Name, X: chart.Axis{Name: "seconds", Log: true}, Y: chart.Axis{Name: fmt.Sprintf("objective (%s)", i.Sense)},
		}}
		for _, c := range s.columns {
			if run := c.runs[s.firstComplete(i)]; len(plots) < maxPlots {
				objective, bound := progress(run)
				plot.Marks = append(plot.Marks,
					chart.Series(c.index, chart.Line, c.Name, objective),
					chart.Series(c.index, chart.Dashes, "", bound),
					chart.Series(c.index, chart.Dots, "", objective[max(0, len(objective)-1):]))
			}
		}
		plots = append(plots, plot)
	}
	return plots
}

// firstComplete returns an instance's first case that every configuration ran, or -1.
func (s *Study) firstComplete(i *instance) int {
	for _, at := range i.cases {
		if s.columns[0].runs[at] != nil {
			return at
		}
	}
	return -1
}

// progress returns the objective and the bound as steps that last to the end of the run.
func progress(run *results.Run) (objective, bound []chart.Point) {
	step := func(points []chart.Point, t, value float64) []chart.Point {
		if t = max(t, leastSeconds); len(points) > 0 {
			points = append(points, chart.Point{X: t, Y: points[len(points)-1].Y})
		}
		return append(points, chart.Point{X: t, Y: value})
	}
	for _, solution := range run.Solutions {
		if solution.Objective != nil {
			objective = step(objective, solution.Seconds, solution.Objective.Float())
		}
	}
	if run.Objective != nil {
		objective = step(objective, run.Seconds, run.Objective.Float())
	}
	for _, sample := range append(slices.Clip(run.Timeline), results.Sample{Seconds: run.Seconds, Stats: run.Stats}) {
		if value, ok := sample.Stats.Number("objectiveBound"); ok {
			bound = step(bound, sample.Seconds, value)
		}
	}
	return objective, bound
}
