package main

import (
	"cmp"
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
}

// begin is called when the problem has been read.
func (p *printer) begin(problem *fzn.Problem) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.problem, p.readTime = problem, time.Since(p.started)
}

func (p *printer) solution(s core.Solution) error {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	return p.writeSolution(s)
}

func (p *printer) writeSolution(s core.Solution) error {
	p.printed++
	p.buffer = append(p.problem.AppendSolution(p.buffer[:0], s), "----------\n"...)
	return p.write(p.buffer)
}

func (p *printer) write(text []byte) error {
	if p.err == nil && len(text) > 0 {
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
func (p *printer) finish(failure error) error {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	defer func() { p.err = errFinished }()
	result := p.monitor.Result()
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
	if p.verbose {
		writeWorkers(p.stderr, result)
	}
	if p.statistics {
		_ = p.write(p.statisticsOf(result))
	}
	return p.write([]byte(statusLine(result.Status)))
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
