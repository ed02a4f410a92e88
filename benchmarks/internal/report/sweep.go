package report

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"example.com/portfolio/benchmarks/internal/chart"
	"example.com/portfolio/benchmarks/internal/estimate"
	"example.com/portfolio/benchmarks/internal/results"
)

// numberIn reads a word of a configuration's name such as "slack-limit=4".
func numberIn(word string) (key string, value int64, ok bool) {
	at := strings.LastIndex(word, "=")
	value, err := strconv.ParseInt(word[at+1:], 10, 64)
	return word[:max(at, 0)], value, at > 0 && err == nil
}

// sweep holds the configurations whose names differ in one number.
type sweep struct {
	key    string
	curves []*curve
}

// curve is the part of a sweep in which all else is equal.
type curve struct {
	name string
	at   map[int64]*column
}

func (c *curve) values() []int64 { return slices.Sorted(maps.Keys(c.at)) }

// sweeps reads the grid from the names that --vary gave, in the order of the columns.
func (s *Study) sweeps() (sweeps []*sweep) {
	byKey, byRest := map[string]*sweep{}, map[[2]string]*curve{}
	for _, c := range s.columns {
		for _, name := range c.Names() {
			words := strings.Fields(name)
			for i, word := range words {
				key, value, ok := numberIn(word)
				if !ok {
					continue
				}
				if byKey[key] == nil {
					byKey[key] = &sweep{key: key}
					sweeps = append(sweeps, byKey[key])
				}
				id := [2]string{key, strings.Join(slices.Concat(words[:i], words[i+1:]), " ")}
				if byRest[id] == nil {
					byRest[id] = &curve{name: id[1], at: map[int64]*column{}}
					byKey[key].curves = append(byKey[key].curves, byRest[id])
				}
				byRest[id].at[value] = c
			}
		}
	}
	for _, w := range sweeps {
		w.mergeCurves()
	}
	return slices.DeleteFunc(sweeps, func(w *sweep) bool { return len(w.curves) == 0 })
}

// mergeCurves drops those of one point, and draws those of the same runs as one.
func (w *sweep) mergeCurves() {
	var distinct []*curve
	for _, c := range w.curves {
		if i := slices.IndexFunc(distinct, func(d *curve) bool { return maps.Equal(c.at, d.at) }); i >= 0 {
			distinct[i].name += ", " + c.name
		} else if len(c.at) > 1 {
			distinct = append(distinct, c)
		}
	}
	w.curves = distinct
}

// axis returns the axis of the varied number, and where a value lies on it. The
// values stand at equal steps if neither a linear nor a logarithmic axis can part them.
func (w *sweep) axis() (chart.Axis, func(int64) float64) {
	var values []int64
	for _, c := range w.curves {
		values = append(values, c.values()...)
	}
	slices.Sort(values)
	values = slices.Compact(values)
	axis := chart.Axis{Name: w.key}
	low, high, step := float64(values[0]), float64(values[len(values)-1]), math.Inf(1)
	for i, value := range values {
		if axis.Ticks = append(axis.Ticks, float64(value)); i > 0 {
			step = min(step, axis.Ticks[i]-axis.Ticks[i-1])
		}
	}
	even := step*float64(len(values)-1) == high-low
	if axis.Log = low > 0 && high >= 4*low && !even; axis.Log || low >= 0 && high-low <= 20*step || even {
		return axis, func(value int64) float64 { return float64(value) }
	}
	axis = chart.Axis{Name: w.key + " (not to scale)"}
	for _, value := range values {
		axis.Categories = append(axis.Categories, fmt.Sprint(value))
	}
	return axis, func(value int64) float64 { return float64(slices.Index(values, value)) }
}

// plot draws a figure of each configuration with its interval, over a dashed reference.
func (w *sweep) plot(y chart.Axis, reference func(value int64) float64, figure func(*curve, *column) estimate.Estimate) (chart.Chart, bool) {
	x, place := w.axis()
	drawn, guide, hasPoints := chart.Chart{X: x, Y: y}, chart.Mark{Kind: chart.Dashes, Colour: chart.Grey}, false
	for i, c := range w.curves {
		path, spans := chart.Series(i, chart.Path, c.name, nil), chart.Series(i, chart.Spans, "", nil)
		for _, value := range c.values() {
			at, e := place(value), figure(c, c.at[value])
			guide.Points, hasPoints = append(guide.Points, chart.Point{X: at, Y: reference(value)}), hasPoints || !math.IsNaN(e.Value)
			path.Points = append(path.Points, chart.Point{X: at, Y: e.Value})
			path.Tips = append(path.Tips, c.at[value].Name+": "+ratio(e).String())
			if e.Low < e.High {
				spans.Points = append(spans.Points, chart.Point{X: at, Y: e.Low}, chart.Point{X: at, Y: e.High})
			}
		}
		path.Nudge = (2*i + 1 - len(w.curves)) * min(5, 24/len(w.curves)) / 2
		spans.Nudge = path.Nudge
		drawn.Marks = append(drawn.Marks, spans, path)
	}
	slices.SortFunc(guide.Points, func(a, b chart.Point) int { return cmp.Compare(a.X, b.X) })
	drawn.Marks = slices.Insert(drawn.Marks, 0, guide)
	return drawn, hasPoints
}

// logTimeOnSolved returns logTime over the cases that some configuration finished,
// so that every point of a plot rests on the same ones.
func (s *Study) logTimeOnSolved() measure {
	solved := map[*results.Run]bool{}
	for _, at := range s.complete {
		if slices.ContainsFunc(s.columns, func(c *column) bool { return s.finished(c.runs[at]) }) {
			for _, c := range s.columns {
				solved[c.runs[at]] = true
			}
		}
	}
	return func(a, b *results.Run) (float64, bool) {
		value, _ := s.logTime(a, b)
		return value, solved[a]
	}
}

const sweepTimes = " Geometric means with 95% intervals, on the cases that some configuration finished; 0.25 s is added to each time, and an unfinished run costs twice its limit."

func (s *Study) sweepPlots() (plots []Plot) {
	sweeps := s.sweeps()
	if len(sweeps) == 0 {
		return nil
	}
	baseline, logTime := s.baselines[0], s.logTimeOnSolved()
	timeRatio := func(a, b *column) estimate.Estimate { return estimate.Mean(sample(s.instances, a, b, logTime)).Exp() }
	for _, w := range sweeps {
		add := func(id, title, caption string, y chart.Axis, reference func(int64) float64, figure func(*curve, *column) estimate.Estimate) {
			if drawn, ok := w.plot(y, reference, figure); ok {
				drawn.Title = title
				plots = append(plots, Plot{ID: id, Caption: caption, Chart: drawn})
			}
		}
		if least := w.curves[0].values()[0]; w.key == "threads" && least > 0 && !slices.ContainsFunc(w.curves, func(c *curve) bool { return c.values()[0] != least }) {
			x, _ := w.axis()
			add("speed-up", fmt.Sprint("Speed-up over threads=", least), "The dashed line is a linear speed-up."+sweepTimes,
				chart.Axis{Name: "speed-up", Log: x.Log || len(x.Ticks) <= 2}, func(threads int64) float64 { return float64(threads) / float64(least) },
				func(own *curve, c *column) estimate.Estimate { return timeRatio(own.at[least], c) })
		}
		add("time by "+w.key, "Time against "+baseline.Name, "Below the dashed line the baseline is slower."+sweepTimes,
			chart.Axis{Name: "ratio of time (lower is better)", Log: true}, func(int64) float64 { return 1 },
			func(_ *curve, c *column) estimate.Estimate { return timeRatio(c, baseline) })
		add("score by "+w.key, "Score against "+baseline.Name, "The mean share of a point, with 95% intervals. It counts the objectives of unfinished runs too; 50% is a draw.",
			chart.Axis{Name: "score, % (higher is better)"}, func(int64) float64 { return 50 },
			func(_ *curve, c *column) estimate.Estimate {
				e := meanScore(sample(s.instances, c, baseline, s.share))
				return estimate.Estimate{Value: 100 * e.Value, Low: 100 * e.Low, High: 100 * e.High}
			})
	}
	return plots
}
