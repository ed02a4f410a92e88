package why

import (
	"context"

	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/options"
)

// plain is an oracle for a program that takes no assumptions, as one with floats does
// not. It is an ordinary solver with no peers, and answers only the empty question.
type plain struct {
	exchange.Solver
	exchange.Alone
	verdict  exchange.Verdict
	solution *exchange.Solution
}

func newPlain(program exchange.Program, opts options.Options, seed uint64) *plain {
	p := new(plain)
	p.Solver = program.NewSolver(opts, seed, p)
	return p
}

func (p *plain) Run(ticks int64) exchange.Verdict {
	if p.verdict == exchange.Undecided && p.Solver.Run(ticks) == exchange.Exhausted && p.solution == nil {
		p.verdict = exchange.Refuted
	}
	return p.verdict
}

func (p *plain) Submit(s *exchange.Solution) { p.verdict, p.solution = exchange.Satisfiable, s }
func (p *plain) Stopped() bool               { return p.verdict != exchange.Undecided }

func (p *plain) Ask([]model.Bound)                                {}
func (p *plain) Solution() *exchange.Solution                     { return p.solution }
func (p *plain) Core() []int                                      { return nil }
func (p *plain) Grow(context.Context, *model.Model) (bool, error) { return false, nil }
