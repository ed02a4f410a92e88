package worker

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"go.uber.org/atomic"

	"example.com/portfolio/core"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/stats"
)

// sequence is a solve that takes several runs of the portfolio, each on a model of its
// own. So a stage keeps nothing that presolve or search concluded for another's goal;
// it inherits a solution, as its warm start.
type sequence struct {
	model *model.Model
	opts  Options

	mutex   sync.Mutex      // guards the rest
	total   Result          // of the stages that are over
	best    []int64         // or nil
	stage   *Monitor        // of the one that is running
	bounded bool            // its bound is one on the model's first goal
	proven  exchange.Proven // on that goal, as of the last solution or the end of a stage
}

func open(m *core.Model) *model.Model { return model.Open((*model.Handle)(m)) }

func wrap(inner *model.Model) *core.Model {
	m := new(core.Model)
	*open(m) = *inner
	return m
}

// errEnough ends a sequence that has found as many solutions as were asked for.
var errEnough = errors.New("enough solutions")

func solveSequence(ctx context.Context, m *core.Model, opts Options) (Result, error) {
	if err := cmp.Or(m.Err(), opts.validate()); err != nil {
		return Result{}, err
	}
	s := &sequence{model: open(m), opts: opts}
	s.total.floatObjective = s.model.HasFloatObjective()
	opts.Monitor.watch(s.result)
	all := budget{work: opts.WorkLimit}
	all.deadline, _ = ctx.Deadline()
	var err error
	if s.model.Diversity.Count > 0 {
		err = s.findAlternatives(ctx, all)
	} else {
		err = s.meetGoals(ctx, all, s.deliver)
	}
	if errors.Is(err, errEnough) {
		s.conclude(core.Satisfied, SolutionLimit)
		err = nil
	}
	return s.result(), err
}

// budget is when a stage should end, if it has a solution by then. Zero means never.
type budget struct {
	deadline time.Time
	work     int64 // in ticks of the whole sequence
}

// part returns one of n equal parts of what is left of b.
func (s *sequence) part(b budget, n int) budget {
	if !b.deadline.IsZero() {
		b.deadline = time.Now().Add(time.Until(b.deadline) / time.Duration(n))
	}
	if spent := s.total.PathTicks; b.work > spent {
		b.work = spent + (b.work-spent+int64(n)-1)/int64(n)
	}
	return b
}

// spent says which of a budget's limits, if any, has been reached.
func (s *sequence) spent(ctx context.Context, b budget) Stop {
	switch {
	case ctx.Err() != nil:
		return stopOf(ctx)
	case b.work > 0 && s.total.PathTicks >= b.work:
		return WorkLimit
	case !b.deadline.IsZero() && time.Until(b.deadline) <= 0:
		return TimeLimit
	}
	return NotStopped
}

// run solves one stage, and passes its solutions on as those of the sequence's model.
func (s *sequence) run(ctx context.Context, stage *model.Model, b budget, bounds bool, take func([]int64) error) (Result, error) {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	var solved, late atomic.Bool
	stopIfDue := func(flag *atomic.Bool) {
		if flag.Store(true); solved.Load() && late.Load() {
			cancel(context.DeadlineExceeded)
		}
	}
	if !b.deadline.IsZero() {
		defer time.AfterFunc(time.Until(b.deadline), func() { stopIfDue(&late) }).Stop()
	}
	opts := s.opts
	opts.All, opts.MaxSolutions, opts.Monitor = false, 0, new(Monitor)
	if b.work > 0 {
		opts.WorkLimit = max(b.work-s.total.PathTicks, 1)
	}
	opts.OnSolution = func(found core.Solution) error {
		defer stopIfDue(&solved)
		if p := exchange.ProvenOf(exchange.Handle(found)); bounds && p.Known && s.tightens(p.Exact, s.total) {
			s.update(func() { s.proven = p })
		}
		values, _ := exchange.Open(exchange.Handle(found))
		return take(values[:s.model.NumVars()])
	}
	s.update(func() { s.stage, s.bounded = opts.Monitor, bounds })
	result, err := solveOnce(ctx, wrap(stage), opts)
	s.update(func() {
		s.total, s.stage = s.with(result), nil
		s.proven = exchange.Proven{Known: s.total.HasBound, Value: s.total.Bound, Exact: s.total.FloatBound}
	})
	return result, err
}

func (s *sequence) update(change func()) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	change()
}

func (s *sequence) conclude(status core.Status, stop Stop) {
	s.update(func() { s.total.Status, s.total.Stop = status, stop })
}

func (s *sequence) log(format string, args ...any) {
	if s.opts.Log != nil {
		s.opts.Log(fmt.Sprintf(format, args...))
	}
}

func (s *sequence) solution(values []int64) core.Solution {
	found := exchange.Solution{Values: values}
	if aims := s.model.Aims(); len(aims) > 0 {
		found.Cost = aims[0].Cost(values)
	}
	return core.Solution(exchange.WithProven(found.Handle(s.model), s.proven))
}

// deliver hands a solution to the caller.
func (s *sequence) deliver(values []int64) (err error) {
	if s.opts.OnSolution != nil {
		err = s.opts.OnSolution(s.solution(values))
	}
	s.update(func() { s.total.Solutions++ })
	if err == nil && s.total.Solutions == s.opts.MaxSolutions {
		return errEnough
	}
	return err
}

// with returns the total and one more stage.
func (s *sequence) with(stage Result) Result {
	total := s.total
	stats.Open((*stats.Handle)(&total.Stats)).Merge(stats.Open((*stats.Handle)(&stage.Stats)))
	total.PathTicks, total.LoadTime = total.PathTicks+stage.PathTicks, total.LoadTime+stage.LoadTime
	total.Faults, total.Warnings = slices.Concat(total.Faults, stage.Faults), slices.Clone(total.Warnings)
	for _, warning := range stage.Warnings {
		if !slices.Contains(total.Warnings, warning) {
			total.Warnings = append(total.Warnings, warning)
		}
	}
	if total.SentBytes += stage.SentBytes; len(stage.Helpers) > 0 {
		total.Helpers = stage.Helpers
	}
	if len(stage.Workers) > 0 {
		total.Workers, total.Prover = stage.Workers, stage.Prover
		total.Variables, total.Booleans, total.Propagators = stage.Variables, stage.Booleans, stage.Propagators
	}
	if s.bounded && stage.HasBound && s.tightens(stage.FloatBound, total) {
		total.Bound, total.FloatBound, total.HasBound = stage.Bound, stage.FloatBound, true
	}
	return total
}

// tightens reports whether a bound on the first goal says more than the result does.
func (s *sequence) tightens(bound float64, result Result) bool {
	return !result.HasBound || bound > result.FloatBound == (s.model.Goal == model.Minimize)
}

func (s *sequence) result() Result {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	result := s.total
	if s.stage != nil {
		result = s.with(s.stage.Result())
	}
	if s.best != nil {
		result.Best, result.Solutions = s.solution(s.best), max(result.Solutions, 1)
		if result.Status == core.Unknown {
			result.Status = core.Satisfied
		}
	}
	if result.Status != core.Optimal && result.Status != core.Unsatisfiable {
		result.Prover = ""
	}
	return result
}
