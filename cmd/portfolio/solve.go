package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"runtime/pprof"
	"time"

	"example.com/portfolio/core"
	"example.com/portfolio/fzn"
	"example.com/portfolio/internal/memory"
	"example.com/portfolio/worker"
)

const (
	// grace is how long the workers get to stop, and so to hand in exact counts,
	// before the result is printed without them.
	grace = 30 * time.Millisecond
	// gcPercent is low because the heap holds few pointers: collecting is cheap,
	// and garbage would add to the peak.
	gcPercent = 50
	// ampleMemory is a limit beside which the rounding up to huge pages is nothing.
	ampleMemory = 1 << 30
	// hugePagesDelay spares the runs that are too short to repay asking for them.
	hugePagesDelay = 20 * time.Millisecond
	// readingPoll is the time between looks at the memory while the model is read.
	readingPoll = 20 * time.Millisecond
)

func solve(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	started := time.Now()
	req, err := parseRequest(args, stdout)
	if err != nil {
		return err
	}
	if req.version {
		_, err := fmt.Fprintln(stdout, "portfolio", version)
		return err
	}
	if req.cpuProfile != "" {
		stop, err := profile(req)
		if err != nil {
			return err
		}
		defer stop()
	}
	for _, warning := range req.warnings {
		fmt.Fprintln(stderr, "portfolio:", warning)
	}
	if err := req.prepare(); err != nil {
		return err
	}
	if err := req.prepareProof(ctx); err != nil {
		return err
	}
	if req.timeLimit > 0 {
		var cancel func()
		ctx, cancel = context.WithDeadline(ctx, started.Add(req.timeLimit))
		defer cancel()
	}
	leave, err := req.joinCluster(ctx)
	if err != nil {
		return err
	}
	defer leave()
	solve := func(stdout io.Writer) error { return solveFlatZinc(ctx, req, started, stdout, stderr) }
	if req.source.files != nil {
		return throughMiniZinc(ctx, req, stdout, stderr, solve)
	}
	return solve(stdout)
}

func solveFlatZinc(ctx context.Context, req *request, started time.Time, stdout, stderr io.Writer) error {
	limit := memory.Limit(req.MemoryLimit)
	tuneCollector(limit)
	askForHugePages(req.model, limit)

	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	out := &printer{stdout: stdout, stderr: stderr, request: req, started: started, live: newLiveLine(stderr)}
	done := make(chan error, 1)
	go func() { done <- readAndSearch(ctx, req, limit, out) }()
	err := out.finish(ctx, await(ctx, done, out))
	cancel()
	return req.proof.finish(out, err)
}

func profile(req *request) (stop func(), err error) {
	if err := req.inputs().Check(req.cpuProfile); err != nil {
		return nil, err
	}
	file, err := os.Create(req.cpuProfile)
	if err != nil {
		return nil, err
	}
	return func() {
		pprof.StopCPUProfile()
		file.Close()
	}, pprof.StartCPUProfile(file)
}

// tuneCollector leaves alone what the user has set in the environment.
func tuneCollector(limit int64) {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(gcPercent)
	}
	if limit > 0 && os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(limit)
	}
}

// askForHugePages covers as much of the heap as the model is likely to need, since
// more would slow the start.
func askForHugePages(model string, limit int64) {
	const least, most, heapPerFileByte = 256 << 20, 8 << 30, 24
	if limit > 0 && limit <= ampleMemory {
		return
	}
	bytes := int64(least)
	if file, err := os.Stat(model); err == nil {
		bytes = min(max(bytes, heapPerFileByte*file.Size()), most)
	}
	if limit > 0 {
		bytes = min(bytes, limit/4)
	}
	time.AfterFunc(hugePagesDelay, func() { memory.PreferHugePages(bytes) })
}

// await prints periodic statistics until the search has returned or, once ctx
// has ended, until its grace is up.
func await(ctx context.Context, done <-chan error, out *printer) error {
	var interval, refresh <-chan time.Time
	if out.live.terminal != nil && !out.verbose {
		refresh = time.Tick(liveInterval)
	}
	if out.statsInterval > 0 {
		interval = time.Tick(out.statsInterval)
	}
	for {
		select {
		case err := <-done:
			return err
		case <-refresh:
			out.refresh()
		case <-interval:
			if err := out.progress(); err != nil {
				return err
			}
		case <-ctx.Done():
			select {
			case err := <-done:
				return err
			case <-time.After(grace):
				return nil
			}
		}
	}
}

func readAndSearch(ctx context.Context, req *request, memoryLimit int64, out *printer) error {
	problem, err := read(ctx, fzn.Reader{Sources: req.why || req.proof.wanted()}, req.model, memoryLimit)
	if ctx.Err() != nil {
		return nil
	}
	if err != nil {
		return err
	}
	if req.tolerance != 0 {
		problem.Model().SetFloatTolerance(req.tolerance)
	}
	warnings, err := req.applyTo(problem)
	if err != nil {
		return err
	}
	out.begin(problem, warnings)
	opts := req.Options
	opts.Monitor = &out.monitor
	if req.All || req.intermediate || !optimises(problem) || modelOf(problem).Diversity.Count > 0 {
		opts.OnSolution = out.solution
	}
	if req.verbose {
		opts.Log = out.log
	}
	recording, err := req.beginProof(ctx, modelOf(problem), out)
	if err != nil || ctx.Err() != nil {
		return err
	}
	result, err := worker.Solve(recording, problem.Model(), opts)
	if err != nil || result.Status != core.Unsatisfiable {
		return err
	}
	return explain(ctx, problem, result, out)
}

// read reads the model, unless that takes more than the limit on memory.
func read(ctx context.Context, reader fzn.Reader, path string, limit int64) (problem *fzn.Problem, err error) {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	if limit > 0 {
		go func() {
			for time.Sleep(readingPoll); ctx.Err() == nil; time.Sleep(readingPoll) {
				if memory.Exceeds(limit / 10 * 9) {
					cancel(fmt.Errorf("%s does not fit the memory limit of %d MB", path, limit>>20))
				}
			}
		}()
	}
	if path == "-" {
		problem, err = reader.Read(ctx, os.Stdin, "stdin")
	} else {
		problem, err = reader.ReadFile(ctx, path)
	}
	if errors.Is(err, context.Canceled) {
		err = context.Cause(ctx)
	}
	return problem, err
}
