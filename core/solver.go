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
	program exchange.Program
	search  exchange.Solver
	link    soloLink
	single  bool // one solution is all that is wanted
	found   bool
	ended   bool
	proved  bool
}

// NewSolver presolves and loads a model.
func NewSolver(ctx context.Context, m *Model, opts SolverOptions) (*Solver, error) {
	if err := m.Err(); err != nil {
		return nil, err
	}
	satisfies := m.open().Goal == model.Satisfy
	request := exchange.Request{
		Options:   options.Edits(opts.Config).Options(),
		Enumerate: satisfies && opts.All,
		Solvers:   1,
		Planted:   exchange.Planted(ctx),
	}
	program, err := Compile(ctx, m.open(), request)
	if err != nil {
		return nil, err
	}
	s := &Solver{program: program, single: satisfies && !opts.All}
	s.link = soloLink{ctx: ctx, model: m.open(), dualBound: math.MinInt64}
	s.search = program.NewSolver(request.Options, opts.Seed, &s.link)
	return s, nil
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
				s.link.queue, s.found = s.link.queue[1:], true
				if s.single {
					s.link.queue, s.ended, s.proved = nil, true, false
				}
				if !yield(Solution(next.Handle(s.link.model))) {
					return
				}
			}
			if s.ended || s.link.Stopped() {
				return
			}
			s.advance()
		}
	}
}

// advance searches for a while, and notes whether the search has ended.
func (s *Solver) advance() {
	const ticks = 1 << 21
	s.ended = true // a search that panics must not be resumed
	outcome, link := s.search.Run(ticks), &s.link
	complete := outcome == exchange.Exhausted || link.incumbent != nil && link.dualBound >= link.incumbent.Cost
	s.ended = complete || outcome == exchange.Retired
	if complete && link.err == nil {
		s.proved, _ = s.program.Conclusive(link.incumbent)
	}
}

// Status returns what the solutions yielded so far, and the search, have established.
func (s *Solver) Status() Status {
	switch proved := s.proved && len(s.link.queue) == 0; {
	case !proved && s.found:
		return Satisfied
	case !proved:
		return Unknown
	case !s.found:
		return Unsatisfiable
	case s.link.incumbent != nil:
		return Optimal
	}
	return AllSolutions
}

// Err returns the bug that ended the search, if it found a false solution.
func (s *Solver) Err() error { return s.link.err }

// Stats returns the counters of the search so far.
func (s *Solver) Stats() Stats { return Stats(stats.Wrap(s.search.Counters())) }

// soloLink is the link of a solver that has no peers.
type soloLink struct {
	ctx       context.Context
	model     *model.Model
	queue     []*exchange.Solution // checked, and not yet yielded
	incumbent *exchange.Solution
	dualBound int64
	err       error
}

func (l *soloLink) Submit(s *exchange.Solution) {
	if l.err != nil || l.incumbent != nil && l.incumbent.Cost <= s.Cost {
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
