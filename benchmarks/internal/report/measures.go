package report

import (
	"cmp"
	"math"

	"example.com/portfolio/benchmarks/internal/estimate"
	"example.com/portfolio/benchmarks/internal/results"
)

const (
	shift        = 0.25 // seconds added to each time before a ratio, so that start-up noise does not decide
	minConflicts = 100  // a baseline with fewer gives no ratio of conflicts
)

// finished reports whether the run settled its instance, and rightly.
func (s *Study) finished(run *results.Run) bool { return run.Status.Finished() && !s.wrong[run] }

// sound reports whether the run's solutions count.
func (s *Study) sound(run *results.Run) bool { return !run.Status.Faulty() && !s.wrong[run] }

// par2 is the run's time, or twice its limit if it is unfinished.
func (s *Study) par2(run *results.Run) float64 {
	if s.finished(run) {
		return run.Seconds
	}
	return 2 * run.Config.TimeLimit
}

// The grades of an answer.
const (
	noAnswer = iota
	someSolution
	settled
)

func (s *Study) grade(run *results.Run) int {
	switch {
	case s.finished(run):
		return settled
	case s.sound(run) && run.Objective != nil:
		return someSolution
	}
	return noAnswer
}

// compareAnswers is positive if a's is the better: a proof first, then the objective.
func (s *Study) compareAnswers(a, b *results.Run) int {
	if grade := s.grade(a); grade != someSolution || s.grade(b) != someSolution {
		return cmp.Compare(grade, s.grade(b))
	}
	if a.Instance.Sense == results.Minimise {
		return b.Objective.Compare(*a.Objective)
	}
	return a.Objective.Compare(*b.Objective)
}

// share is a's part of one point: two proofs split it by time, and other equal answers evenly.
func (s *Study) share(a, b *results.Run) (float64, bool) {
	if order := s.compareAnswers(a, b); order != 0 || !s.finished(a) {
		return float64(order+1) / 2, true
	}
	return (b.Seconds + shift) / (a.Seconds + b.Seconds + 2*shift), true
}

// challengePoints is what a earns against b in the MiniZinc Challenge's complete
// scoring: nothing without an answer, and a split by time for an equal one.
func (s *Study) challengePoints(a, b *results.Run) float64 {
	switch order := s.compareAnswers(a, b); {
	case order < 0 || s.grade(a) == noAnswer:
		return 0
	case order > 0:
		return 1
	case a.Seconds+b.Seconds == 0:
		return 0.5
	}
	return b.Seconds / (a.Seconds + b.Seconds)
}

// primalIntegral sums, up to the time limit, the gap between the run's best
// solution so far and the reference (Berthold, "Measuring the impact of primal heuristics").
func (s *Study) primalIntegral(run *results.Run, reference results.Value) float64 {
	area, since, gap := 0.0, 0.0, 1.0
	for _, solution := range run.Solutions {
		if solution.Objective != nil && s.sound(run) {
			at := min(max(solution.Seconds, since), run.Config.TimeLimit)
			area, since, gap = area+gap*(at-since), at, results.Gap(*solution.Objective, reference)
		}
	}
	return area + gap*(run.Config.TimeLimit-since)
}

// A measure compares two runs of one case, or says that it does not apply.
type measure func(a, b *results.Run) (float64, bool)

func (s *Study) logTime(a, b *results.Run) (float64, bool) {
	return math.Log((s.par2(a) + shift) / (s.par2(b) + shift)), s.finished(a) || s.finished(b)
}

func logMemory(a, b *results.Run) (float64, bool) {
	return math.Log(a.PeakMiB / b.PeakMiB), a.PeakMiB > 0 && b.PeakMiB > 0
}

func (s *Study) logConflictsOfAny(a, b *results.Run) (float64, bool) {
	ours, counted := a.Stats.Number("failures")
	theirs, alsoCounted := b.Stats.Number("failures")
	return math.Log((ours + 1) / (theirs + 1)), counted && alsoCounted && min(ours, theirs) >= 0 && s.finished(a) && s.finished(b)
}

func (s *Study) logConflicts(a, b *results.Run) (float64, bool) {
	ratio, ok := s.logConflictsOfAny(a, b)
	return ratio, ok && b.Stats.Count("failures") >= minConflicts
}

// logConflictsWithRows is the paper's measure, for the cases where a row was learned.
func (s *Study) logConflictsWithRows(a, b *results.Run) (float64, bool) {
	ratio, ok := s.logConflictsOfAny(a, b)
	return ratio, ok && a.Stats.Count("llgLearnedRows")+b.Stats.Count("llgLearnedRows") > 0
}

// sample returns one value for each instance, the mean over its seeds: runs of
// one instance are not independent, and would make an interval too narrow.
func sample(instances []*instance, a, b *column, m measure) []float64 {
	var values []float64
	for _, i := range instances {
		sum, n := 0.0, 0.0
		for _, at := range i.cases {
			if a.runs[at] == nil || b.runs[at] == nil {
				continue
			}
			if value, ok := m(a.runs[at], b.runs[at]); ok {
				sum, n = sum+value, n+1
			}
		}
		if n > 0 {
			values = append(values, sum/n)
		}
	}
	return values
}

// ratios returns the ratios of a sample of logarithms.
func ratios(logarithms []float64) []float64 {
	values := make([]float64, len(logarithms))
	for i, x := range logarithms {
		values[i] = math.Exp(x)
	}
	return values
}

// draw is the score of two equals.
const draw = 0.5

func meanScore(shares []float64) estimate.Estimate {
	score := estimate.Mean(shares)
	score.Low, score.High = max(score.Low, 0), min(score.High, 1)
	return score
}

// Comparison holds the figures of one configuration against another.
type Comparison struct{ Score, Time estimate.Estimate }

// Compare takes two of the study's configurations by name.
func (s *Study) Compare(name, baseline string) Comparison {
	a, b := s.column(name), s.column(baseline)
	return Comparison{meanScore(sample(s.instances, a, b, s.share)), estimate.Mean(sample(s.instances, a, b, s.logTime)).Exp()}
}
