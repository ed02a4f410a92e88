package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"sync"
	"time"

	"example.com/portfolio/core"
	"example.com/portfolio/fzn"
	"example.com/portfolio/worker"
)

// errFinished stops a search that is still running after the result was printed.
var errFinished = errors.New("the result has been printed")

const separator = "----------\n"

// printer owns the output of a solve. Each solution and each block of
// statistics is one write, and nothing follows the status line.
type printer struct {
	*request
	stdout, stderr io.Writer
	started        time.Time
	monitor        worker.Monitor

	mutex    sync.Mutex
	problem  *fzn.Problem
	readTime time.Duration
	printed  int64 // solutions
	buffer   []byte
	err      error // once set, nothing more is written to stdout

	live        liveLine
	lastWrite   time.Time
	explanation explanation
	final       worker.Result // what finish has printed
}

// begin is called when the problem has been read.
func (p *printer) begin(problem *fzn.Problem, warnings []string) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.problem, p.readTime = problem, time.Since(p.started)
	p.live.erase()
	for _, warning := range warnings {
		fmt.Fprintln(p.stderr, "portfolio:", warning)
	}
}

func (p *printer) solution(s core.Solution) error {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	return p.writeSolution(s)
}

func (p *printer) writeSolution(s core.Solution) error {
	p.printed++
	if p.buffer = p.problem.AppendSolution(p.buffer[:0], s); p.statistics && optimises(p.problem) {
		p.buffer = append(p.buffer, p.statisticsWith(s)...)
	}
	p.buffer = append(p.buffer, separator...)
	return p.write(p.buffer)
}

func (p *printer) write(text []byte) error {
	if p.err == nil && len(text) > 0 {
		if p.live.terminal != nil {
			p.live.erase()
			p.lastWrite = time.Now()
		}
		if _, err := p.stdout.Write(text); err != nil {
			p.err = fmt.Errorf("cannot write the output: %w", err)
		}
	}
	return p.err
}

func (p *printer) log(line string) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.err == nil {
		fmt.Fprintf(p.stderr, "%8.3fs  %s\n", time.Since(p.started).Seconds(), line)
	}
}

// progress prints the statistics so far.
func (p *printer) progress() error {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	return p.write(p.statisticsOf(p.monitor.Result()))
}

// finish prints the result as it stands, whether or not the search has returned.
// After a failure it still prints the best solution, but no status.
func (p *printer) finish(ctx context.Context, failure error) error {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	defer func() { p.err = errFinished }()
	p.live.erase()
	result := p.monitor.Result()
	if result.Stop == worker.NotStopped { // the workers have yet to notice
		if result.Stop = worker.Interrupted; errors.Is(ctx.Err(), context.DeadlineExceeded) {
			result.Stop = worker.TimeLimit
		}
	}
	p.final = result
	var unsaved error
	if p.saveTo != "" && result.Solutions > 0 {
		unsaved = save(p.saveTo, append(p.problem.AppendSolution(nil, result.Best), separator...))
	}
	if result.Solutions > p.printed {
		_ = p.writeSolution(result.Best) // p.err keeps a failure
	}
	if result.Status == core.AllSolutions && result.Solutions > p.printed {
		result.Status = core.Satisfied // some were still on their way
	}
	for _, fault := range result.Faults {
		fmt.Fprintln(p.stderr, "portfolio: internal error:", fault)
	}
	for _, warning := range result.Warnings {
		fmt.Fprintln(p.stderr, "portfolio:", warning)
	}
	if failure != nil {
		return cmp.Or(p.err, failure)
	}
	if result.Status == core.Unsatisfiable {
		_ = p.write(p.explanation.text(p.problem, p.why))
	} else if p.why && result.Solutions > 0 {
		fmt.Fprintln(p.stderr, "portfolio: --why has nothing to explain, since the model has a solution")
	}
	if p.verbose {
		writeWorkers(p.stderr, result)
	}
	if p.statistics {
		_ = p.write(p.statisticsOf(result))
	}
	return cmp.Or(unsaved, p.write([]byte(statusLine(result.Status))))
}

func statusLine(status core.Status) string {
	switch status {
	case core.Optimal, core.AllSolutions:
		return "==========\n"
	case core.Unsatisfiable:
		return "=====UNSATISFIABLE=====\n"
	case core.Unknown:
		return "=====UNKNOWN=====\n"
	}
	return ""
}
