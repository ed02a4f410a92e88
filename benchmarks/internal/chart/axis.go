package chart

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/go-analyze/charts/chartdraw"
)

// Axis spans its marks, between round values.
type Axis struct {
	Name       string
	Log        bool
	Include    []float64 // values that it spans as well
	Ticks      []float64 // if any, in place of round values; in order
	Categories []string  // if any, the labels of 0, 1, 2 and so on
}

// scale is an axis that has been fitted. The ticks of a logarithmic one are at exponents.
type scale struct {
	log   bool
	ticks []chartdraw.Tick
}

// place puts what lies beyond the axis, such as 0 on a logarithmic one, at its end.
func (s scale) place(value float64) float64 {
	if s.log {
		value = math.Log10(max(value, 0))
	}
	return min(max(value, s.ticks[0].Value), s.ticks[len(s.ticks)-1].Value)
}

// fraction returns how far along the axis a place is.
func (s scale) fraction(place float64) float64 {
	low, high := s.ticks[0].Value, s.ticks[len(s.ticks)-1].Value
	return (place - low) / (high - low)
}

// given returns the axis of the given ticks, with a little room beyond them.
func (a Axis) given() scale {
	s := scale{log: a.Log}
	for _, value := range a.Ticks {
		tick := chartdraw.Tick{Value: value, Label: strconv.FormatFloat(value, 'g', 12, 64)}
		if a.Log {
			tick.Value = math.Log10(value)
		}
		s.ticks = append(s.ticks, tick)
	}
	low, high := s.ticks[0].Value, s.ticks[len(s.ticks)-1].Value
	room := cmp.Or((high-low)/12, 1+math.Abs(high))
	s.ticks = slices.Concat([]chartdraw.Tick{{Value: low - room}}, s.ticks, []chartdraw.Tick{{Value: high + room}})
	return s
}

func (a Axis) fit(marks []Mark, coordinate func(Point) float64) scale {
	if len(a.Ticks) > 0 {
		return a.given()
	}
	if len(a.Categories) > 0 {
		ticks := []chartdraw.Tick{{Value: -0.5}}
		for i, name := range a.Categories {
			ticks = append(ticks, chartdraw.Tick{Value: float64(i), Label: name})
		}
		return scale{ticks: append(ticks, chartdraw.Tick{Value: float64(len(a.Categories)) - 0.5})}
	}
	low, high := math.Inf(1), math.Inf(-1)
	span := func(value float64) {
		if a.Log {
			value = math.Log10(value)
		}
		if math.Abs(value) < 1e100 {
			low, high = min(low, value), max(high, value)
		}
	}
	for _, value := range a.Include {
		span(value)
	}
	for _, mark := range marks {
		for _, p := range mark.Points {
			span(coordinate(p))
		}
	}
	if low > high {
		low, high = 0, 1
	}
	if a.Log {
		return scale{true, logTicks(low, high)}
	}
	return scale{false, linearTicks(low, high)}
}

const maxTicks = 7

// linearTicks are whole multiples of 1, 2 or 5 times a power of ten, and never fractions.
func linearTicks(low, high float64) (ticks []chartdraw.Tick) {
	width := max(high-low, 1e-9*math.Abs(high), 1)
	step := max(1, math.Pow(10, math.Floor(math.Log10(width/maxTicks))))
	for _, factor := range []float64{2, 2.5, 2} {
		if width/step > maxTicks {
			step *= factor
		}
	}
	for i := math.Floor(low / step); len(ticks) < 2 || ticks[len(ticks)-1].Value < high; i++ {
		ticks = append(ticks, chartdraw.Tick{Value: i * step, Label: strconv.FormatFloat(i*step+0, 'g', 12, 64)})
	}
	return ticks
}

// logTicks are at powers of ten, and between those over a short range.
func logTicks(low, high float64) (ticks []chartdraw.Tick) {
	const rounding = 1e-9
	factors, stride := []float64{1}, math.Ceil((high-low+1)/(maxTicks+1))
	if high-low <= 2.5 {
		factors = []float64{1, 2, 5}
	}
	if low < high && high-low <= 0.5 {
		factors = []float64{1, 1.2, 1.5, 2, 3, 4, 5, 6, 8}
	}
	for exponent := math.Floor(low + rounding); ; exponent += stride {
		for _, factor := range factors {
			at := exponent + math.Log10(factor)
			if at <= low+rounding {
				ticks = ticks[:0]
			}
			ticks = append(ticks, chartdraw.Tick{Value: at, Label: strconv.FormatFloat(math.Pow(10, at), 'g', 6, 64)})
			if len(ticks) > 1 && at >= high-rounding {
				return ticks
			}
		}
	}
}
