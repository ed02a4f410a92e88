package tracing

import (
	"slices"

	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/proof/opb"
	"example.com/portfolio/internal/proof/trace"
)

// Ramp returns the formula's name for r.
func (l *Log) Ramp(r engine.Ramp) opb.Ramp {
	if r.Width() == 1 {
		return l.Atom(engine.AtLeast(r.Var, r.High)).Step(r.Coef)
	}
	return opb.Ramp{Coef: r.Coef, Low: r.Low, High: r.High, Var: l.nameOf(r.Var).Var ^ opb.Var(r.Var&1)}
}

// Row returns the row by which Σ terms may rise by at most slack. The store is at the root.
func (l *Log) Row(terms []engine.Term, slack int64) opb.Row {
	row := opb.Row{Bound: slack}
	for _, t := range terms {
		if t.Coef > 0 && !l.store.Fixed(t.Var) {
			row.Ramps = append(row.Ramps, l.Ramp(engine.Ramp{Coef: t.Coef, Low: l.store.Min(t.Var), High: l.store.Max(t.Var), Var: t.Var}))
		}
	}
	return row
}

// InFormula returns one of the formula's rows.
func InFormula(i int32) *trace.Step {
	return &trace.Step{Ref: trace.Ref{Kind: trace.InFormula, Index: int64(i)}}
}

// Source returns the stored row that a reason names, or nil if it names none.
func (l *Log) Source(why engine.Reason) *trace.Step {
	switch i := why.Index(); {
	case why.Cause() == engine.ByLearnedRow:
		return l.learned[i]
	case why.Cause() == engine.ByEdge:
		return InFormula(l.Edges[i])
	case why.Cause() != engine.ByRow:
		return nil
	case i < len(l.Rows):
		return InFormula(l.Rows[i])
	default:
		return &trace.Step{Ref: l.sums[i]}
	}
}

// Replace makes a step propagate in place of an old one, which may be nil, and returns it.
func (l *Log) Replace(old, step *trace.Step) *trace.Step {
	l.catchUp()
	if l.writer.Take(step); old != nil {
		l.writer.Release(old)
	}
	return step
}

// Store records a learned row, and releases the deleted one whose id it has.
func (l *Log) Store(id engine.LearnedRowID, step *trace.Step) {
	for int(id) >= len(l.learned) {
		l.learned = append(l.learned, nil)
	}
	l.learned[id] = l.Replace(l.learned[id], step)
}

// Stored returns what Store was given, or nil if there is no log.
func (l *Log) Stored(id engine.LearnedRowID) *trace.Step {
	if l == nil {
		return nil
	}
	return l.learned[id]
}

// Write records a step now, so that it may be used when what it rests on is gone.
func (l *Log) Write(step *trace.Step) {
	l.catchUp()
	l.writer.Write(step)
}

func hashOf(words []uint64) (hash uint64) {
	for _, w := range words {
		hash = arith.Mix(hash, int64(w))
	}
	return hash ^ hash>>32
}

// Publish says that a message, which is about to be sent, states a step.
func (l *Log) Publish(words []uint64, step *trace.Step) {
	l.Write(step)
	l.writer.Publish(hashOf(words), step)
}

// Published returns the step that a message states, or nil if it came too late.
func (l *Log) Published(words []uint64) *trace.Step { return l.writer.Published(hashOf(words)) }

// DefineSum names a new variable that equals Σ terms, whose coefficients are 1. The next two rows of
// the store, which is at the root, must be Σ terms ≤ sum and its converse. It returns the first.
func (l *Log) DefineSum(sum engine.Var, terms []engine.Term) *trace.Step {
	x := l.writer.Sum(l.store.Min(sum), l.Row(terms, 0).Ramps)
	if l.store.IsBool(sum) {
		l.NameBoolean(engine.Lit(sum), opb.Atom{Var: x, Min: 1})
	} else {
		l.NameInteger(sum, x)
	}
	next := l.store.Analysis().NumRows()
	l.sums[next], l.sums[next+1] = trace.Ref{Kind: trace.OfSum, Index: int64(x)}, trace.Ref{Kind: trace.OfSum, Index: int64(x.Neg())}
	return &trace.Step{Ref: l.sums[next]}
}

// AtMostOne derives that at most one of two or more atoms holds, given that any two propagate to a conflict.
func (l *Log) AtMostOne(atoms []engine.Atom) (all *trace.Step) {
	steps := make([]opb.Ramp, len(atoms))
	for i, a := range atoms {
		steps[i] = l.Atom(a).Step(1)
	}
	for n := 1; n < len(steps); n++ {
		next := &trace.Step{Row: opb.Row{Ramps: slices.Clone(steps[:n+1]), Bound: 1}, Scale: int64(n)}
		if n > 1 {
			next.Premises = append(next.Premises, trace.Premise{Weight: int64(n - 1), Step: all})
			for _, earlier := range steps[:n] {
				pair := &trace.Step{Row: opb.Row{Ramps: []opb.Ramp{earlier, steps[n]}, Bound: 1}}
				next.Premises = append(next.Premises, trace.Premise{Weight: 1, Step: pair})
			}
		}
		all = next
	}
	return all
}
