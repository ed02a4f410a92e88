package presolve

import (
	"context"
	"slices"

	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/model"
)

// leastClamp is the magnitude at which unbounded variables are cut off, unless the
// model has larger numbers. Their sums then fit 64 bits, and so stay fast.
const leastClamp = 1 << 40

// The operations that exact reasoning may spend, beside some for each term. A later stage has shown that it needs more.
const (
	firstWork = 300_000
	laterWork = 3_000_000
)

// outside returns the open roots that have values past ±limit.
func (p *Problem) outside(limit int64) (roots []Var) {
	for x := range p.openRoots() {
		if !p.within(x, -limit, limit) {
			roots = append(roots, x)
		}
	}
	return roots
}

// demandBetter keeps only the solutions that improve on the given one, if there is one.
func (p *Problem) demandBetter(than []int64) {
	switch m := p.Model; {
	case than == nil || p.Infeasible:
	case m.Goal == model.Minimize:
		p.restrict(Of(m.Objective), model.Range(model.NoMin, than[m.Objective]-1))
	case m.Goal == model.Maximize:
		p.restrict(Of(m.Objective), model.Range(than[m.Objective]+1, model.NoMax))
	}
}

// boundEverything derives what bounds it can for the variables that the engine
// cannot hold, and deals with those that remain as the stage says.
func (p *Problem) boundEverything() {
	sequel := p.request.Sequel
	if best := sequel.Beat; best != nil && best.Image != nil {
		p.beaten = best.Image.Values
	} else if best != nil {
		p.beaten = best.Values
	}
	if p.demandBetter(p.beaten); len(p.outside(engine.MaxValue)) == 0 {
		return
	}
	if sequel.Stage == exchange.Clamped {
		p.deriveAllBounds(firstWork)
	} else {
		p.deriveAllBounds(laterWork)
	}
	p.changed = true
	if p.clamped = p.outside(engine.MaxValue); p.Infeasible || len(p.clamped) == 0 {
		return
	}
	if p.clamp = max(leastClamp, min(arith.SatMul(p.largestNumber(), 1<<10), engine.MaxValue)); sequel.Stage == exchange.Widest {
		p.clamp = engine.MaxValue
	}
	if p.saturated = sequel.Stage.Saturates(); p.saturated {
		p.saturate()
		return
	}
	for _, x := range p.clamped {
		p.restrict(x, model.Range(-p.clamp, p.clamp))
	}
}

func (p *Problem) deriveAllBounds(work int64) {
	for range 2 {
		if p.simplify(); !p.Infeasible {
			p.deriveBounds()
		}
	}
	p.reasonExactly(work)
}

// largestNumber returns the greatest magnitude of a bound, of a variable or of a row.
func (p *Problem) largestNumber() (largest int64) {
	for _, d := range p.domains {
		largest = max(largest, finite(d.Min()), finite(d.Max()))
	}
	for i := range p.Linears {
		largest = max(largest, finite(p.Linears[i].Bound))
	}
	return largest
}

// finite returns the magnitude of a bound, or 0 for a missing one.
func finite(bound int64) int64 {
	if bound == model.NoMin || bound == model.NoMax {
		return 0
	}
	return arith.Abs(bound)
}

// Clamped reports whether some variable was cut off, so that the problem's solutions are not the model's.
func (p *Problem) Clamped() bool { return p.clamp != 0 }

// Limit returns the magnitude at which variables were cut off.
func (p *Problem) Limit() int64 { return p.clamp }

// Saturated reports whether the limit stands for the values past it too.
func (p *Problem) Saturated() bool { return p.saturated }

// WithinClamp reports whether the clamp spares the given values of the model's variables.
func (p *Problem) WithinClamp(values []int64) bool {
	return !slices.ContainsFunc(p.clamped, func(x Var) bool { return values[x.Model()] < -p.clamp || values[x.Model()] > p.clamp })
}

// NothingPastClamp reports whether a search that finds no solution better than the incumbent,
// which may be nil, shows that the model has none. It starts again from the model, and only reads p.
func (p *Problem) NothingPastClamp(incumbent []int64) bool {
	q := lower(context.Background(), p.Model, p.opts)
	q.demandBetter(p.beaten)
	q.demandBetter(incumbent)
	if q.deriveAllBounds(firstWork); q.Infeasible {
		return true
	}
	if !slices.ContainsFunc(p.clamped, func(x Var) bool { return q.span(x).magnitude() > p.clamp }) {
		return true
	}
	// Whoever wants every solution kept may reject the compressed one for reasons of its own.
	return !p.request.KeepSolutions && q.compressedSize(p.request.Enumerate) <= p.clamp
}
