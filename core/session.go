package core

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"example.com/portfolio/internal/ask"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/options"
	"example.com/portfolio/internal/stats"
)

// Session solves one model again and again, on the caller's goroutine. Between solves
// the model may gain variables, constraints and hints, and its goals may change. All that
// was learned is kept, because nothing is learned from an assumption or a goal's bound
// without saying so.
type Session struct {
	model    *Model
	opts     options.Options
	seed     uint64
	program  exchange.Consultable
	oracle   exchange.Oracle // nil before the first solve
	followed int             // hints
	earlier  stats.Counters  // of the oracles before this one
}

// Answer is the result of one solve of a [Session].
type Answer struct {
	// Status holds under the assumptions.
	Status Status
	// Best is valid if Status is Satisfied or Optimal.
	Best Solution
	// Core, if Status is Unsatisfiable, is assumptions that cannot hold together, though
	// perhaps not the fewest. It is empty only if the model itself has no solution.
	Core []Condition
}

// NewSession returns a session on m. It learns clauses only, and ignores opts.All.
func NewSession(m *Model, opts SolverOptions) *Session {
	s := &Session{model: m, opts: options.Default(), seed: opts.Seed}
	s.opts.Branching = options.AlternateBranching
	options.Edits(opts.Config).ApplyTo(&s.opts)
	s.opts.LearnRows, s.opts.Relax, s.opts.KeepClauses = false, false, true
	return s
}

// Solve looks for a solution of the model as it is now, or for the best, in which the
// assumptions hold. The end of ctx is not an error: the answer then says what was found.
func (s *Session) Solve(ctx context.Context, assumptions ...Condition) (Answer, error) {
	assumed := make([]model.Bound, len(assumptions))
	for i, c := range assumptions {
		x, err := s.model.inner(c.Var, false)
		if err != nil {
			return Answer{}, fmt.Errorf("assumption %d: %w", i+1, err)
		}
		assumed[i] = model.Bound{Var: x, Min: c.Min, Max: c.Max}
	}
	if err := s.model.Err(); err != nil {
		return Answer{}, err
	}
	if err := s.catchUp(ctx); ctx.Err() != nil {
		return Answer{}, nil
	} else if err != nil {
		return Answer{}, err
	}
	asker := ask.Asker{Oracle: s.oracle, Context: ctx}
	if first := s.followHints(asker, assumed); first != nil {
		return s.improve(asker, assumed, first)
	}
	var answer Answer
	switch verdict := asker.Decide(assumed, ask.Forever); {
	case verdict == exchange.Satisfiable:
		return s.improve(asker, assumed, asker.Solution())
	case verdict == exchange.Refuted && s.conclusive():
		answer.Status = Unsatisfiable
		for _, i := range asker.Core() {
			answer.Core = append(answer.Core, assumptions[i])
		}
	}
	return answer, nil
}

// catchUp gives the oracle what the model has gained, or else makes a new one.
func (s *Session) catchUp(ctx context.Context) error {
	m := s.model.open()
	if s.oracle != nil {
		if ok, _ := s.oracle.Grow(ctx, m); ok { // loading afresh meets any error again
			return nil
		}
		s.earlier.Merge(s.oracle.Counters())
		s.oracle = nil
	}
	program, err := Compile(ctx, m.Clone(), exchange.Request{Options: s.opts, KeepSolutions: true, Solvers: 2})
	if err != nil {
		return err
	}
	var ok bool
	if s.program, ok = program.(exchange.Consultable); !ok {
		return errors.New("a session takes only integers and Booleans")
	}
	s.oracle = s.program.NewOracle(s.opts, s.seed)
	return nil
}

// followHints looks for a solution near the hints that are new. After that the search
// starts from its last solution.
func (s *Session) followHints(asker ask.Asker, assumed []model.Bound) *exchange.Solution {
	m := s.model.open()
	hints := m.Search.Hints[s.followed:]
	if s.followed = len(m.Search.Hints); len(hints) == 0 || s.opts.RepairEffort == 0 {
		return nil
	}
	return asker.Keep(m, hints, assumed, s.opts.RepairTicks()).Solution
}

func (s *Session) improve(asker ask.Asker, assumed []model.Bound, best *exchange.Solution) (Answer, error) {
	m, status, held := s.model.open(), Satisfied, assumed
	optimal := m.Goal != model.Satisfy
	for _, aim := range m.Aims() {
		if best, optimal = asker.Optimise(held, aim, best, ask.Floor(m, aim), ask.Forever); !optimal {
			break
		}
		held = append(slices.Clip(held), aim.Within(aim.Cost(best.Values)))
	}
	if optimal && s.conclusive() {
		status = Optimal
	}
	found := exchange.Solution{Values: best.Values}
	if m.Goal != model.Satisfy {
		found.Cost = m.Aims()[0].Cost(best.Values)
	}
	err := found.Verify(m)
	if i := slices.IndexFunc(assumed, func(b model.Bound) bool { return !b.Holds(best.Values) }); i >= 0 {
		err = fmt.Errorf("assumption %d is violated", i+1)
	}
	if err != nil {
		s.oracle = nil
		return Answer{}, fmt.Errorf("internal error: the solver found a false solution: %w", err)
	}
	return Answer{Status: status, Best: Solution(found.Handle(m))}, nil
}

// conclusive reports whether no solution lies past the clamp on unbounded variables.
func (s *Session) conclusive() bool {
	ok, _ := s.program.Conclusive(nil)
	return ok
}

// Stats returns the counters of all the solves so far.
func (s *Session) Stats() Stats {
	total := s.earlier
	if s.oracle != nil {
		total.Merge(s.oracle.Counters())
	}
	return Stats(stats.Wrap(&total))
}
