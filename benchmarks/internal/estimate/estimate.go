// Package estimate gives means and quantiles with 95% confidence intervals. The
// intervals are in closed form, so a report is quick and the same every time.
package estimate

import (
	"math"
	"slices"
)

// Estimate is a figure with its interval. What the sample is too small for is NaN.
type Estimate struct{ Value, Low, High float64 }

// Exactly returns a figure that has no interval.
func Exactly(value float64) Estimate { return Estimate{value, math.NaN(), math.NaN()} }

// Exp turns an estimate of logarithms into one of ratios.
func (e Estimate) Exp() Estimate {
	return Estimate{math.Exp(e.Value), math.Exp(e.Low), math.Exp(e.High)}
}

// Mean returns the mean with Student's interval. That of two values would be too
// wide to say anything.
func Mean(sample []float64) Estimate {
	n, sum, squares := float64(len(sample)), 0.0, 0.0
	for _, x := range sample {
		sum += x
	}
	mean := sum / n
	if len(sample) < 3 {
		return Exactly(mean)
	}
	for _, x := range sample {
		squares += (x - mean) * (x - mean)
	}
	margin := student(len(sample)-1) * math.Sqrt(squares/(n-1)/n)
	return Estimate{mean, mean - margin, mean + margin}
}

// student returns the 97.5% point of Student's t distribution.
func student(degrees int) float64 {
	if table := [...]float64{12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306}; degrees <= len(table) {
		return table[degrees-1]
	}
	d := float64(degrees)
	return 1.95996 + 2.37227/d + 2.82250/(d*d) + 2.55585/(d*d*d) // Fisher's expansion
}

// Quantile returns the value at rank p·(n+1), interpolated, with the interval
// between two order statistics that holds for any distribution.
func Quantile(sample []float64, p float64) Estimate {
	n := len(sample)
	if n == 0 {
		return Exactly(math.NaN())
	}
	sorted := slices.Sorted(slices.Values(sample))
	rank := min(max(p*float64(n+1), 1), float64(n)) - 1
	below, above := sorted[int(rank)], sorted[min(int(rank)+1, n-1)]
	e := Exactly(below + (above-below)*(rank-math.Floor(rank)))
	if low, high := outerRank(n, p), outerRank(n, 1-p); low > 0 && high > 0 {
		e.Low, e.High = sorted[low-1], sorted[n-high]
	}
	return e
}

// outerRank returns the greatest k such that fewer than k of n draws fall below
// the quantile p with a chance of at most 2.5%.
func outerRank(n int, p float64) int {
	logFactorial := func(k int) float64 { value, _ := math.Lgamma(float64(k + 1)); return value }
	for k, chance := 0, 0.0; ; k++ {
		chance += math.Exp(logFactorial(n) - logFactorial(k) - logFactorial(n-k) + float64(k)*math.Log(p) + float64(n-k)*math.Log(1-p))
		if chance > 0.025 {
			return k
		}
	}
}
