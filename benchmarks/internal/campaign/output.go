package campaign

import (
	"bytes"
	"cmp"
	"strings"
	"time"

	"example.com/portfolio/benchmarks/internal/results"
	"example.com/portfolio/benchmarks/internal/suite"
)

const (
	maxLineSize = 4 << 10 // longer lines are arrays of a solution, which only a transcript takes
	maxSamples  = 32      // of a run's timeline; beyond it every other one is dropped
)

// output reads a solver's standard output as it comes.
type output struct {
	goal       suite.Goal
	start      time.Time
	line       []byte
	transcript *transcript // nil unless the solutions are to be checked

	status    string // the line of equals signs
	solutions []results.Solution
	objective *results.Value    // of the solution being printed
	stats     map[string]string // the latest value of each
	timeline  []results.Sample
	blocks    int // of statistics
	stride    int // one block in so many is sampled
}

func newOutput(goal suite.Goal) *output {
	return &output{goal: goal, start: time.Now(), stats: map[string]string{}, stride: 1}
}

func (o *output) Write(p []byte) (int, error) {
	for part := range bytes.Lines(p) {
		o.line = append(o.line, part[:min(len(part), maxLineSize-len(o.line))]...)
		if o.transcript != nil {
			o.transcript.write(part)
		}
		if part[len(part)-1] == '\n' {
			o.flush()
		}
	}
	return len(p), nil
}

// flush reads the line that has been gathered.
func (o *output) flush() {
	line := string(bytes.TrimSpace(o.line))
	o.line = o.line[:0]
	if o.transcript != nil {
		o.transcript.endLine(strings.HasPrefix(line, "%"))
	}
	name, value, _ := strings.Cut(line, "=")
	switch value = strings.TrimSpace(value); {
	case line == "----------":
		o.endSolution()
	case strings.HasPrefix(line, "====="):
		o.status = line
	case line == "%%%mzn-stat-end":
		o.sample()
	case strings.HasPrefix(name, "%%%mzn-stat"):
		o.stats[strings.Trim(name[len("%%%mzn-stat"):], ": ")] = value
	case o.goal.Objective != "" && strings.TrimSpace(name) == o.goal.Objective:
		o.objective = literal(strings.TrimSuffix(value, ";"))
	}
}

func literal(text string) *results.Value {
	v, ok := results.ParseValue(strings.TrimSpace(text))
	if !ok {
		return nil
	}
	return &v
}

func (o *output) seconds() float64 { return seconds(time.Since(o.start)) }

func seconds(d time.Duration) float64 { return float64(d.Microseconds()) / 1e6 }

func (o *output) endSolution() {
	solution := results.Solution{Seconds: o.seconds()}
	if o.goal.Sense.Optimises() {
		solution.Objective = cmp.Or(o.objective, literal(o.goal.Objective))
	}
	if o.transcript != nil {
		o.transcript.endSolution(solution.Objective)
	}
	o.solutions, o.objective = append(o.solutions, solution), nil
}

// sample adds to the timeline what the report plots over time.
func (o *output) sample() {
	if o.blocks++; o.blocks%o.stride != 0 {
		return
	}
	kept := map[string]string{}
	for name, value := range o.stats {
		linear := name == "llgLearnedRows" || strings.HasPrefix(name, "llgFailed")
		if name == "objectiveBound" || (name == "failures" || linear) && value != "0" {
			kept[name] = value
		}
	}
	stats := results.NewStats(kept)
	if n := len(o.timeline); len(kept) == 0 || n > 0 && o.timeline[n-1].Stats == stats {
		return
	}
	if o.timeline = append(o.timeline, results.Sample{Seconds: o.seconds(), Stats: stats}); len(o.timeline) > maxSamples {
		for i := range maxSamples/2 + 1 {
			o.timeline[i] = o.timeline[2*i]
		}
		o.timeline, o.stride = o.timeline[:maxSamples/2+1], 2*o.stride
	}
}

// fill completes a run with what the solver said.
func (o *output) fill(run *results.Run) {
	o.flush()
	run.Solutions, run.Stats, run.Timeline = o.solutions, results.NewStats(o.stats), o.timeline
	solved := len(o.solutions) > 0
	if solved && o.goal.Sense.Optimises() {
		last := &run.Solutions[len(run.Solutions)-1]
		// The statistics stand in where the objective is not among the outputs. Some solvers
		// write an integer there as a float.
		last.Objective = cmp.Or(last.Objective, literal(strings.TrimSuffix(o.stats["objective"], ".0")))
		if run.Objective = last.Objective; o.transcript != nil {
			o.transcript.solutions[len(o.transcript.solutions)-1].Objective = last.Objective
		}
	}
	switch {
	case o.status == "=====ERROR=====":
		run.Status, run.Error = results.Crashed, "the solver printed "+o.status
	case o.lostWorker():
		run.Status, run.Error = results.Crashed, "a worker failed, and the others went on"
	case o.status == "=====UNSATISFIABLE=====":
		run.Status = results.Unsatisfiable // after a solution, this contradicts the run itself
	case !solved && o.status == "==========":
		run.Status, run.Error = results.Crashed, "the solver printed "+o.status+" and no solution"
	case !solved:
		run.Status = results.Unknown
	case !o.goal.Sense.Optimises():
		run.Status = results.Satisfied
	case o.status == "==========":
		run.Status = results.Optimal
	default:
		run.Status = results.Feasible
	}
}

// lostWorker reports whether our solver dropped a worker for a bug.
func (o *output) lostWorker() bool {
	for name, value := range o.stats {
		if value == `"failed"` && strings.HasPrefix(name, "worker") && strings.HasSuffix(name, "State") {
			return true
		}
	}
	return false
}
