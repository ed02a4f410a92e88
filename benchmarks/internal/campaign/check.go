package campaign

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"os"
	"time"

	"example.com/portfolio/benchmarks/internal/check"
	"example.com/portfolio/benchmarks/internal/process"
	"example.com/portfolio/benchmarks/internal/results"
	"example.com/portfolio/benchmarks/internal/suite"
)

// Checker is what the check of a peer's solutions needs.
type Checker struct {
	Harness     string // the program that has check.Serve
	Model       string
	Reflattened bool
	Lacking     string // why there is no such model
}

// leastCheckTime is for a check whose run has a shorter time limit.
const leastCheckTime = 20 * time.Second

func (j Job) checkTime() time.Duration {
	if j.Checker == nil {
		return 0
	}
	return max(j.timeLimit(), leastCheckTime)
}

// referenceOf returns the instance as our solver reads it, whatever a peer's library makes of it.
func (c *Campaign) referenceOf(ctx context.Context, instance suite.Instance) (*model, error) {
	if instance.IsFlat() {
		return c.modelWith(instance, suite.Library{}), nil
	}
	ours, err := c.resolve(ctx, Default(), time.Second)
	if err != nil {
		return nil, err
	}
	library, err := c.libraryOf(ctx, ours)
	return c.modelWith(instance, library.WithoutSymmetryBreaking()), err
}

func (t task) checker() *Checker {
	if t.reference == nil {
		return nil
	}
	harness, err := os.Executable()
	if err := cmp.Or(t.reference.err, err); err != nil {
		return &Checker{Lacking: err.Error()}
	}
	return &Checker{Harness: harness, Model: t.reference.path, Reflattened: t.reference != t.model}
}

// check never fails: a run is kept even if its solutions cannot be judged.
func (j Job) check(ctx context.Context, solutions []check.Solution) *results.Check {
	if j.Checker.Lacking != "" {
		return &results.Check{Undecided: j.Checker.Lacking}
	}
	var said bytes.Buffer
	outcome, err := j.runChecker(ctx, solutions, &said)
	verdict := new(results.Check)
	for lines := json.NewDecoder(&said); lines.Decode(verdict) == nil; {
		continue // the last line counts
	}
	switch {
	case *verdict != results.Check{}:
	case err != nil:
		verdict.Undecided = err.Error()
	default:
		verdict.Undecided = cmp.Or(outcome.Detail, "the check ran out of time or memory")
	}
	return verdict
}

func (j Job) runChecker(ctx context.Context, solutions []check.Solution, said *bytes.Buffer) (process.Outcome, error) {
	file, err := os.CreateTemp("", "portfolio-check-")
	if err != nil {
		return process.Outcome{}, err
	}
	defer os.Remove(file.Name())
	request := check.Request{Model: j.Checker.Model, Reflattened: j.Checker.Reflattened, Solutions: solutions, Patience: j.checkTime() / 10}
	if err := errors.Join(json.NewEncoder(file).Encode(request), file.Close()); err != nil {
		return process.Outcome{}, err
	}
	limits := process.Limits{Time: j.checkTime(), MemoryMiB: j.Run.Config.MemoryLimitMiB}
	return process.Run(ctx, []string{j.Checker.Harness, "bench", "--" + check.Flag, file.Name()}, limits, said)
}

// maxTranscript bounds the bytes of the solutions that are held for a check.
const maxTranscript = 32 << 20

// transcript holds the text of a run's latest solutions.
type transcript struct {
	solutions []check.Solution
	size      int
	text      []byte // since the last solution
	lineStart int
}

func (t *transcript) write(part []byte) {
	if len(t.text) <= maxTranscript {
		t.text = append(t.text, part...)
	}
}

// endLine drops the line if it is a comment.
func (t *transcript) endLine(isComment bool) {
	if isComment {
		t.text = t.text[:t.lineStart]
	}
	t.lineStart = len(t.text)
}

func (t *transcript) endSolution(objective *results.Value) {
	whole := t.text[:bytes.LastIndexByte(t.text, ';')+1] // the items that were not cut short
	t.solutions = append(t.solutions, check.Solution{Text: string(whole), Objective: objective})
	t.size, t.text, t.lineStart = t.size+len(whole), t.text[:0], 0
	for t.size > maxTranscript && len(t.solutions) > 1 {
		t.size -= len(t.solutions[0].Text)
		t.solutions[0], t.solutions = check.Solution{}, t.solutions[1:]
	}
}
