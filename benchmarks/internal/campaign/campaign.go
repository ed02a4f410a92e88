// Package campaign runs instances × configurations × seeds, each run once: what
// a results file holds already is not run again.
package campaign

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"example.com/portfolio/benchmarks/internal/digest"
	"example.com/portfolio/benchmarks/internal/process"
	"example.com/portfolio/benchmarks/internal/results"
	"example.com/portfolio/benchmarks/internal/suite"
)

// Trial asks for one run.
type Trial struct {
	Instance  suite.Instance
	Config    Config
	Seed      uint64
	TimeLimit time.Duration
}

// Settings are common to all the runs of a campaign.
type Settings struct {
	Out        string // the results file
	Cache      string // the folder for flattened models
	MemoryMiB  int
	Flattening process.Limits
	Cores      int  // of this machine, for flattening
	Retry      bool // whether runs that crashed or overran are run again
	Executor   Executor
	Log        io.Writer
}

// Campaign holds a results file open. It is for one goroutine.
type Campaign struct {
	Settings
	store          *results.Store
	libraryIgnored sync.Once

	// What has been looked up, so that a tuner's many small batches cost little.
	compiler  *suite.MiniZinc
	solvers   map[string]suite.Solver
	libraries map[string]suite.Library
	inputs    map[string]input
	models    map[string]*model
}

// model is an instance as one library flattens it.
type model struct {
	instance suite.Instance
	library  suite.Library
	ready    bool
	path     string
	goal     suite.Goal
	source   []Stamp // the user's own FlatZinc, which the cache does not protect
	err      error   // why MiniZinc refused it
}

// Open begins or resumes the campaign of a results file.
func Open(settings Settings) (*Campaign, error) {
	out, err := filepath.Abs(settings.Out)
	if err == nil {
		settings.Cache, err = filepath.Abs(settings.Cache)
	}
	if err != nil {
		return nil, err
	}
	store, err := results.Open(settings.Out, filepath.Join(settings.Cache, "rescued", digest.Of(out)+".jsonl"))
	if err != nil {
		return nil, err
	}
	return &Campaign{
		Settings: settings, store: store,
		solvers: map[string]suite.Solver{}, libraries: map[string]suite.Library{},
		inputs: map[string]input{}, models: map[string]*model{},
	}, nil
}

// Close gives up the results file.
func (c *Campaign) Close() error { return c.store.Close() }

// Observer follows a batch of trials.
type Observer interface {
	Begin(total, held int) // held is how many the results file has already
	Ran(run *results.Run)
}

// task is a trial that has yet to run.
type task struct {
	run       results.Run
	launch    *launch
	model     *model
	reference *model // against which a peer's solutions are checked
}

// Run returns the slim result of each trial, in order.
func (c *Campaign) Run(ctx context.Context, trials []Trial, observer Observer) ([]*results.Run, error) {
	keys, tasks, err := c.plan(ctx, trials)
	if err != nil {
		return nil, err
	}
	if err := c.flatten(ctx, tasks); err != nil {
		return nil, err
	}
	observer.Begin(len(trials), len(trials)-len(tasks))
	wanted := map[string]bool{}
	keep := func(run *results.Run) error {
		if !c.store.Lacks(run) {
			return nil
		}
		if err := c.store.Append(run); err != nil {
			return err
		}
		if wanted[run.Key] {
			delete(wanted, run.Key)
			observer.Ran(run)
		}
		return nil
	}
	var jobs []Job
	for _, t := range tasks {
		wanted[t.run.Key] = true
		if t.model.err == nil {
			jobs = append(jobs, t.job())
		} else if err := keep(t.refused()); err != nil {
			return nil, err
		}
	}
	if err := c.Executor.Execute(ctx, jobs, keep); err != nil {
		return nil, err
	}
	runs := make([]*results.Run, len(keys))
	for i, key := range keys {
		runs[i] = c.store.Get(key)
	}
	return runs, nil
}

// plan returns the key of each trial, and the trials that the file lacks.
func (c *Campaign) plan(ctx context.Context, trials []Trial) (keys []string, tasks []task, err error) {
	type variant struct {
		name  string
		limit time.Duration
	}
	launches, planned := map[variant]*launch{}, map[string]bool{}
	for _, trial := range trials {
		v := variant{trial.Config.Name, trial.TimeLimit}
		if launches[v] == nil {
			if launches[v], err = c.resolve(ctx, trial.Config, trial.TimeLimit); err != nil {
				return nil, nil, fmt.Errorf("configuration %q: %w", v.name, err)
			}
			launches[v].record.Position = len(launches)
		}
		t := task{launch: launches[v], run: results.Run{Instance: trial.Instance.Instance, Config: launches[v].record, Seed: trial.Seed}}
		if t.model, err = c.modelOf(ctx, trial.Instance, t.launch); err != nil {
			return nil, nil, err
		}
		if trial.Config.IsPeer() {
			if t.reference, err = c.referenceOf(ctx, trial.Instance); err != nil {
				return nil, nil, err
			}
		}
		if trial.Config.IsPeer() || !trial.Instance.IsFlat() {
			t.run.MiniZinc = c.compiler.Version()
		}
		t.run.Key = digest.Of(trial.Instance.Name, trial.Instance.Digest, t.model.library.Digest,
			v.name, t.run.Config.Digest, strconv.FormatUint(trial.Seed, 10))
		keys = append(keys, t.run.Key)
		held := c.store.Get(t.run.Key)
		again := held != nil && (held.Status == results.NotFlattened && !t.model.ready || held.Status.Faulty() && c.Retry)
		if (held == nil || again) && !planned[t.run.Key] {
			planned[t.run.Key], tasks = true, append(tasks, t)
		}
	}
	return keys, tasks, nil
}

func (c *Campaign) modelOf(ctx context.Context, instance suite.Instance, l *launch) (_ *model, err error) {
	var library suite.Library
	if !instance.IsFlat() {
		if library, err = c.libraryOf(ctx, l); err != nil {
			return nil, err
		}
		if l.solver.Library.JSON && !library.JSON {
			library = library.AsJSON()
		}
	} else if l.config.library != ownLibrary {
		c.libraryIgnored.Do(func() {
			fmt.Fprintln(c.Log, "Note: FlatZinc files run as they are. A library changes only MiniZinc models.")
		})
	}
	return c.modelWith(instance, library), nil
}

func (c *Campaign) modelWith(instance suite.Instance, library suite.Library) *model {
	id := instance.Name + "\x00" + instance.Digest + library.Digest
	if c.models[id] == nil {
		c.models[id] = &model{instance: instance, library: library}
	}
	return c.models[id]
}

// flatten ends before any run begins, so that it disturbs no timing.
func (c *Campaign) flatten(ctx context.Context, tasks []task) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(c.Cores)
	started, told := time.Now(), false
	for _, t := range tasks {
		for _, m := range []*model{t.model, t.reference} {
			if m != nil && !m.ready {
				m.ready = true
				group.Go(func() error { return c.prepare(ctx, m) })
			}
		}
		if !told && time.Since(started) > time.Second {
			told = true
			fmt.Fprintf(c.Log, "Flattening the models into %s.\n", c.Cache)
		}
	}
	return group.Wait()
}

func (c *Campaign) prepare(ctx context.Context, m *model) error {
	if m.instance.IsFlat() {
		m.path, m.err = filepath.Abs(m.instance.Files[0])
		m.source = []Stamp{{m.path, m.instance.Size, m.instance.Modified.UnixMilli()}}
	} else {
		m.path, m.err = c.compiler.Flatten(ctx, m.instance, m.library, c.Flattening)
	}
	if m.err == nil {
		m.goal, m.err = suite.ReadGoal(m.path)
	}
	if m.err == nil {
		m.path, m.err = suite.ShowObjective(m.path, m.goal, c.Cache)
	}
	if listed := m.instance.Sense; m.err == nil && listed != "" && listed != m.goal.Sense && m.goal.Sense.Optimises() {
		return fmt.Errorf("instance %q: the suite table gives the sense %s, and the model %s", m.instance.Name, listed, m.goal.Sense)
	}
	return ctx.Err()
}

func (t task) job() Job {
	job := Job{Run: t.run, Goal: t.model.goal, Inputs: slices.Concat(t.launch.inputs, t.model.source)}
	job.Checker = t.checker()
	job.Run.Instance.Sense = job.Goal.Sense
	job.Command = t.launch.command(t.model.path, job.Goal, t.run.Seed)
	return job
}

// refused records a run that could not be made, so that reports count it.
func (t task) refused() *results.Run {
	run := t.run
	run.Machine, run.Started = thisMachine(), time.Now().UTC()
	run.Status, run.Error = results.NotFlattened, t.model.err.Error()
	return &run
}

// maxShownFaults keeps a broken binary from burying the summary.
const maxShownFaults = 20

// Verdict returns an error that lists the faults among the runs, if there are any.
func Verdict(runs []*results.Run) error {
	faults := results.Faults(runs)
	if len(faults) == 0 {
		return nil
	}
	var text strings.Builder
	fmt.Fprintf(&text, "FAULTS in %d of %d runs:", len(faults), len(runs))
	for _, fault := range faults[:min(len(faults), maxShownFaults)] {
		fmt.Fprintf(&text, "\n  %s", strings.ReplaceAll(fault.String(), "\n", "\n      "))
	}
	if len(faults) > maxShownFaults {
		text.WriteString("\n  and more, which \"portfolio report\" lists")
	}
	return errors.New(text.String())
}
