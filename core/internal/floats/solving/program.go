// Package solving searches a model with floats by searching its translation to integers.
package solving

import (
	"context"
	"encoding/binary"
	"math"
	"sync"

	"example.com/portfolio/core/internal/floats"
	"example.com/portfolio/core/internal/floats/reals"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/options"
)

// Compiler loads a model that has no floats.
type Compiler func(context.Context, *model.Model, exchange.Request) (exchange.Program, error)

// program is the integer model's, seen from the model with floats.
type program struct {
	exchange.Program
	*floats.Translation
	enumerates bool
	isAlone    bool // there is one solver

	mutex     sync.Mutex
	doubt     float64 // the least cost that a search has given up on, or +∞
	unbounded bool
	printed   map[string]bool // outputs, if they may repeat
}

// Compile loads a model that has floats.
func Compile(ctx context.Context, m *model.Model, request exchange.Request, compile Compiler) (exchange.Program, error) {
	t, err := floats.Translate(ctx, m, request.Options.RationalTerms)
	if err != nil {
		return nil, err
	}
	// Presolve sees only a relaxation of the system, so it cannot tell which solutions may go.
	request.Planted, request.KeepSolutions = nil, request.KeepSolutions || t.HasSystem()
	inner, err := compile(ctx, t.Integers, request)
	if err != nil {
		return nil, err
	}
	return &program{
		Program: inner, Translation: t, enumerates: request.Enumerate && m.Goal == model.Satisfy, isAlone: request.Solvers == 1,
		doubt: math.Inf(1), printed: map[string]bool{},
	}, nil
}

func (p *program) NewSolver(opts options.Options, seed uint64, outer exchange.Link) exchange.Solver {
	l := &link{Link: outer, program: p, proved: math.MinInt64, heard: math.MinInt64}
	if p.HasSystem() {
		opts = p.adapt(opts)
	}
	// Parts mean the same on both sides of the link. The tree's claims and the pool's solutions
	// are in the terms of one side, so they do not pass.
	if parts, ok := outer.(exchange.PartLink); ok {
		return p.Program.NewSolver(opts, seed, struct {
			*link
			exchange.PartLink
		}{l, parts})
	}
	return p.Program.NewSolver(opts, seed, l)
}

// adapt fits a worker's options to a search that leaves continuous variables open.
func (p *program) adapt(opts options.Options) options.Options {
	leads := p.isAlone && !opts.Relaxes()
	if opts.Method == options.Neighbourhoods {
		// Those need a store that admits every solution, and the system's clauses rule out all
		// that are no better.
		opts.Method, opts.Branching, leads = options.Descent, options.ActivityBranching, true
	}
	// Bounds alone say little of continuous variables, so some worker must do branch and cut.
	if leads && opts.RelaxFloats && len(p.Cells) > 0 {
		opts.Relax, opts.RelaxEffort, opts.RelaxLeads = true, 100, true
		if !p.Shape().HasSearch {
			opts.Branching, opts.Restarts = options.ActivityBranching, options.StableRestarts
		}
	}
	opts.Perturbation *= 1000 // cells are wide, and their ties many
	if !p.HasIntegers() {
		opts.RelaxEffort = 0 // the relaxation would only solve the system's own program, less precisely
	}
	return opts
}

func (p *program) Conclusive(best *exchange.Solution) (ok bool, why string) {
	p.mutex.Lock()
	doubt, unbounded := p.doubt, p.unbounded
	p.mutex.Unlock()
	switch {
	case unbounded:
		return false, "the objective is unbounded: there are solutions as good as you like"
	case doubt < p.System.Cutoff(p.costOf(best)):
		return false, "some values of the floats could be neither accepted nor ruled out, so nothing is proved; " +
			"give them tighter bounds, or raise --float-tolerance"
	case p.enumerates && p.Continuum && p.hasPrinted():
		return false, "a printed float is continuous, so each solution stands for all those with the same integers"
	case best != nil:
		best = best.Image
	}
	return p.Program.Conclusive(best)
}

// costOf returns the cost that the system has to beat.
func (p *program) costOf(best *exchange.Solution) float64 {
	if best == nil || p.System.Goal.Column == reals.None {
		return math.Inf(1)
	}
	return model.FloatOf(best.Cost)
}

// note records what a finished search has left open. That must come before anything is learned from it.
func (p *program) note(s *reals.Search) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.doubt, p.unbounded = min(p.doubt, s.Doubt), p.unbounded || s.Unbounded
}

func (p *program) hasPrinted() bool {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	return len(p.printed) > 0
}

// isNew reports whether an enumeration has not yet met these outputs.
func (p *program) isNew(values []int64) bool {
	if !p.enumerates || !p.Repeats && !p.Continuum {
		return true
	}
	var key []byte
	for i := 0; p.Repeats && i < len(p.Source.Outputs); i++ {
		key = binary.AppendVarint(key, values[p.Source.Outputs[i]])
	}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	met := p.printed[string(key)]
	p.printed[string(key)] = true
	return !met || !p.Repeats
}

// link translates between a solver of the integer model and its peers.
type link struct {
	exchange.Link
	*program
	point  []float64 // that completes the next solution
	proved int64     // the best dual bound of the integer model
	heard  int64     // the peers' dual bound, when it was last translated
}

func (l *link) Submit(image *exchange.Solution) {
	values := l.Values(image.Values, l.point)
	if l.point = nil; !l.isNew(values) {
		return
	}
	s := &exchange.Solution{Values: values, Inner: image.Inner, Image: image}
	if m := l.Source; m.Goal != model.Satisfy {
		s.Cost = exchange.Objective(m, values[m.Objective])
	}
	if l.System.Goal.Column != reals.None {
		image.Cost = l.CostAbove(model.FloatOf(s.Cost))
	}
	l.Link.Submit(s)
}

func (l *link) Incumbent() *exchange.Solution {
	if best := l.Link.Incumbent(); best != nil {
		return best.Image
	}
	return nil
}

func (l *link) ProveBound(cost int64) {
	l.proved = max(l.proved, cost)
	l.Link.ProveBound(l.Bound(cost))
}

func (l *link) ProvenBound() int64 {
	if bound := l.Link.ProvenBound(); bound > l.heard {
		l.heard, l.proved = bound, max(l.proved, l.IntegerBound(bound))
	}
	return l.proved
}
