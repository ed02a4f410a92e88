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
	var all []Plot
	taken := map[string]bool{}
	for _, kind := range [][]Plot{
		{s.cactus()}, s.conflictBoxes(), s.scatters(), s.objectives(), s.sharing(), s.causes(), s.successBySlack(),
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
		Title: fmt.Sprintf("Cases finished, of %d", s.cases),
		X:     chart.Axis{Name: "seconds", Log: true}, Y: chart.Axis{Name: "finished", Include: []float64{0, float64(s.cases)}},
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
		plot.Marks = append(plot.Marks, chart.Mark{Name: c.Name, Colour: chart.Palette(c.index), Points: staircase(times, c.TimeLimit)})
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
			both := chart.Mark{Kind: chart.Dots, Name: "both finished", Colour: chart.Palette(0)}
			rest := chart.Mark{Kind: chart.Dots, Name: "not both", Colour: chart.Palette(1)}
			low, high := math.Inf(1), 0.0
			for at, a := range c.runs {
				b := baseline.runs[at]
				if a == nil || b == nil {
					continue
				}
				p := chart.Point{X: max(s.par2(b), leastSeconds), Y: max(s.par2(a), leastSeconds)}
				if low, high = min(low, p.X, p.Y), max(high, p.X, p.Y); s.finished(a) && s.finished(b) {
					both.Points = append(both.Points, p)
				} else {
					rest.Points = append(rest.Points, p)
				}
			}
			if high == 0 {
				continue
			}
			diagonal := chart.Mark{Kind: chart.Dashes, Colour: chart.Grey, Points: []chart.Point{{X: low, Y: low}, {X: high, Y: high}}}
			plots = append(plots, Plot{
				ID:      "scatter " + c.Name + " " + baseline.Name,
				Caption: "A dot for each case; below the line the baseline is slower. An unfinished run is at twice its limit.",
				Chart: chart.Chart{
					Title: c.Name + " against " + baseline.Name, Marks: []chart.Mark{diagonal, both, rest},
					X: chart.Axis{Name: baseline.Name + ", seconds", Log: true}, Y: chart.Axis{Name: c.Name + ", seconds", Log: true},
				},
			})
		}
	}
	return plots
}

// maxBoxes is how many fit on one plot.
const maxBoxes = 16

func (s *Study) conflictBoxes() (plots []Plot) {
	for _, baseline := range s.baselines {
		for rivals := range slices.Chunk(s.rivals(baseline), maxBoxes) {
			plot := Plot{
				ID:      "conflicts " + baseline.Name,
				Caption: "Where both finished and a row was learned; the number of such instances is in brackets. Boxes show quartiles, and whiskers 10% and 90%.",
				Chart:   chart.Chart{Title: "Conflicts against " + baseline.Name, X: chart.Axis{Name: "ratio of conflicts (lower is better)", Log: true}},
			}
			for _, c := range slices.Backward(rivals) {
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
	instances := slices.DeleteFunc(slices.Clone(s.instances), func(i *instance) bool { return i.reference == nil })
	slices.SortStableFunc(instances, func(a, b *instance) int { return cmp.Compare(effort[b], effort[a]) })
	for _, i := range instances {
		plot := Plot{ID: "objective " + i.Name, Caption: "The best objective (solid) and the proven bound (dashed), for one seed.", Chart: chart.Chart{
			Title: i.Name, X: chart.Axis{Name: "seconds", Log: true}, Y: chart.Axis{Name: fmt.Sprintf("objective (%s)", i.Sense)},
		}}
		for _, c := range s.columns {
			if run := c.runs[i.cases[0]]; run != nil && len(plots) < maxPlots {
				objective, bound := progress(run)
				plot.Marks = append(plot.Marks,
					chart.Mark{Name: c.Name, Colour: chart.Palette(c.index), Points: objective},
					chart.Mark{Kind: chart.Dashes, Colour: chart.Palette(c.index), Points: bound},
					chart.Mark{Kind: chart.Dots, Colour: chart.Palette(c.index), Points: objective[max(0, len(objective)-1):]})
			}
		}
		plots = append(plots, plot)
	}
	return plots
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
