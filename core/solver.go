package core

import (
	"context"
	"fmt"
	"iter"
	"math"

	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/options"
	"example.com/portfolio/internal/stats"
)

// SolverOptions configures a [Solver].
type SolverOptions struct {
	Config Config
	Seed   uint64
	// All asks for every solution of a satisfaction problem, instead of one.
	All bool
}

// Solver is one search, which runs on the goroutine that asks for its
// solutions. The same model and options give the same search.
type Solver struct {
	model   *model.Model
	opts    SolverOptions
	best    *exchange.Solution // the last that was yielded
	earlier stats.Counters     // of the goals before the present one
	program exchange.Program
	search  exchange.Solver
	link    soloLink
	single  bool // one solution is all that is wanted
	ended   bool
	proved  bool
	doubted bool // it has ended without a proof, which another stage may give
}

// NewSolver presolves and loads a model.
func NewSolver(ctx context.Context, m *Model, opts SolverOptions) (*Solver, error) {
	if err := m.Err(); err != nil {
		return nil, err
	}
	s := &Solver{model: m.open(), opts: opts, single: m.open().Goal == model.Satisfy && !opts.All}
	if err := s.load(ctx, m.open(), exchange.Stages{}); err != nil {
		return nil, err
	}
	return s, nil
}

// load begins the search of the solver's model, or of one for a later goal.
func (s *Solver) load(ctx context.Context, m *model.Model, stages exchange.Stages) error {
	request := exchange.Request{
		Options:   options.Edits(s.opts.Config).Options(),
		Enumerate: m.Goal == model.Satisfy && s.opts.All,
		Solvers:   1,
		Sequel:    stages.Sequel,
	}
	first := stages.Stage == exchange.Clamped
	if first {
		request.Planted = exchange.Planted(ctx)
	}
	program, err := Compile(ctx, m, request)
	if err != nil {
		return err
	}
	s.earlier = *stats.Open(new(stats.Handle(s.Stats())))
	s.program, s.ended, s.proved, s.doubted = program, false, false, false
	s.link = soloLink{ctx: ctx, model: m, dualBound: math.MinInt64, enumerates: request.Enumerate, shape: program.Shape(), stages: stages}
	if starter, ok := program.(exchange.Starter); ok && first {
		start := starter.Start(ctx, s.opts.Seed, 0)
		if s.earlier.Merge(&start.Counters); start.Solution != nil {
			s.link.Submit(start.Solution)
		}
	}
	s.search = program.NewSolver(request.Options, s.opts.Seed, &s.link)
	return nil
}

// goalsLeft reports whether a goal is proved, and has others after it.
func (s *Solver) goalsLeft() bool { return s.proved && s.best != nil && len(s.link.model.Later) > 0 }

// nextGoal holds the goal that is proved at its value, and demands more of the next.
func (s *Solver) nextGoal(ctx context.Context) {
	m := s.model.Clone()
	aims := m.Aims()
	k := len(aims) - len(s.link.model.Later)
	for _, aim := range aims[:k] {
		m.Require(aim.Within(aim.Cost(s.best.Values)))
	}
	m.Require(aims[k].Within(aims[k].Cost(s.best.Values) - 1))
	m.SetAims(aims[k:]...)
	m.StartFrom(s.best.Values)
	if err := s.load(ctx, m, exchange.Stages{}); ctx.Err() == nil && err != nil {
		s.link.err = err
	}
}

// Solutions yields checked solutions until the search or ctx ends: distinct ones
// of a satisfaction problem, else each better than the last. A later call goes
// on from where this one stopped.
func (s *Solver) Solutions(ctx context.Context) iter.Seq[Solution] {
	return func(yield func(Solution) bool) {
		s.link.ctx = ctx
		for {
			for len(s.link.queue) > 0 {
				next := s.link.queue[0]
				if s.link.queue, s.best = s.link.queue[1:], next; s.link.model != s.model {
					next = &exchange.Solution{Values: next.Values, Cost: s.model.Aims()[0].Cost(next.Values)}
				}
				if s.single {
					s.link.queue, s.ended, s.proved, s.doubted = nil, true, false, false
				}
				if !yield(Solution(next.Handle(s.model))) {
					return
				}
			}
			switch {
			case s.link.Stopped() || s.ended && !s.goalsLeft() && !s.doubted:
				return
			case s.doubted:
				s.nextStage(ctx)
			case s.ended:
				s.nextGoal(ctx)
			default:
				s.advance()
			}
		}
	}
}

// advance searches for a while, and notes whether the search has ended.
func (s *Solver) advance() {
	const ticks = 1 << 21
	s.ended = true // a search that panics must not be resumed
	outcome, link := s.search.Run(ticks), &s.link
	complete := outcome == exchange.Exhausted || link.incumbent != nil && link.dualBound >= link.incumbent.Cost
	s.ended = complete || outcome == exchange.Retired || link.escaped
	if complete && link.err == nil && !link.escaped {
		s.proved, _ = s.program.Conclusive(link.incumbent)
	}
	s.doubted = !s.proved && (complete || link.escaped)
}

// Status returns what the solutions yielded so far, and the search, have established.
func (s *Solver) Status() Status {
	switch proved := s.proved && len(s.link.queue) == 0 && !s.goalsLeft(); {
	case !proved && s.best != nil:
		return Satisfied
	case !proved:
		return Unknown
	case s.best == nil:
		return Unsatisfiable
	case s.model.Goal != model.Satisfy:
		return Optimal
	}
	return AllSolutions
}

// Err returns the bug that ended the search, if it found a false solution.
func (s *Solver) Err() error { return s.link.err }

// Stats returns the counters of the search so far.
func (s *Solver) Stats() Stats {
	total := s.earlier
	if s.search != nil {
		total.Merge(s.search.Counters())
	}
	return Stats(stats.Wrap(&total))
}

// soloLink is the link of a solver that has no peers.
type soloLink struct {
	ctx       context.Context
	model     *model.Model
	queue     []*exchange.Solution // checked, and not yet yielded
	incumbent *exchange.Solution
	dualBound int64
	err       error

	enumerates bool
	shape      exchange.Shape
	stages     exchange.Stages
	escaped    bool // a relaxation has had a new solution, so it proves nothing
}

func (l *soloLink) Submit(s *exchange.Solution) {
	if l.err != nil || l.incumbent != nil && l.incumbent.Cost <= s.Cost || l.withholds(s) {
		return
	}
	if err := s.Verify(l.model); err != nil {
		l.err = fmt.Errorf("internal error: the solver found a false solution: %w", err)
		return
	}
	l.queue = append(l.queue, s)
	if l.model.Goal != model.Satisfy {
		l.incumbent = s
	}
}

func (l *soloLink) Stopped() bool                 { return l.err != nil || l.ctx.Err() != nil }
func (l *soloLink) Incumbent() *exchange.Solution { return l.incumbent }
func (l *soloLink) ProveBound(cost int64)         { l.dualBound = max(l.dualBound, cost) }
func (l *soloLink) ProvenBound() int64            { return l.dualBound }
func (l *soloLink) Wants(exchange.Quality) bool   { return false }
func (l *soloLink) Export(*exchange.Message)      {}
func (l *soloLink) Import(*exchange.Message) bool { return false }
