package why

import (
	"context"
	"fmt"
	"slices"

	"example.com/portfolio/internal/ask"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/options"
)

// tester is one thread's means to decide whether some groups have a solution. It keeps
// its oracle, and so what that has learned, for as long as the questions fit it.
type tester struct {
	*Problem
	*Options
	opts options.Options
	seed uint64
	// spent is the ticks of the oracles before the present one.
	spent int64

	hard, soft []group
	switches   []model.Var
	model      *model.Model
	program    exchange.Program
	oracle     exchange.Oracle
}

// newTester gives neighbouring threads different searches, since they may work on one question.
func newTester(p *Problem, o *Options, thread int) *tester {
	opts := options.Default()
	opts.Branching = options.AlternateBranching
	if thread%2 == 1 {
		opts.Branching = options.ActivityBranching
	}
	if thread%4 == 1 {
		opts.Relax, opts.RelaxEffort = true, 10
	}
	o.Edits.ApplyTo(&opts)
	return &tester{Problem: p, Options: o, opts: opts, seed: o.Seed + uint64(thread)}
}

// outcome is a verdict on some groups.
type outcome struct {
	verdict exchange.Verdict
	core    []group // if they are refuted
	caveat  string  // if that is no proof
}

// test decides the question's subset. All lists of groups are sorted.
func (t *tester) test(ctx context.Context, q question) (outcome, error) {
	if !t.fits(q.subset) {
		if err := t.load(ctx, q); err != nil {
			return outcome{}, err
		}
	}
	var assumed, off []model.Bound
	var asked []group
	for i, g := range t.soft {
		if _, in := slices.BinarySearch(q.subset, g); in {
			assumed, asked = append(assumed, model.Bound{Var: t.switches[i], Min: 1, Max: 1}), append(asked, g)
		} else {
			off = append(off, model.Bound{Var: t.switches[i]})
		}
	}
	deadline := int64(ask.Forever)
	if t.WorkLimit > 0 {
		deadline = t.WorkLimit - t.spent
	}
	asker := ask.Asker{Oracle: t.oracle, Context: ctx}
	found := outcome{verdict: asker.Decide(append(assumed, off...), deadline)}
	switch found.verdict {
	case exchange.Satisfiable:
		if err := t.model.Check(asker.Solution().Values); err != nil {
			return outcome{}, fmt.Errorf("internal error: the solver found a false solution: %w", err)
		}
	case exchange.Refuted:
		found.core = slices.Clone(t.hard)
		for _, i := range asker.Core() {
			if i < len(asked) { // that a constraint is off explains no conflict
				found.core = append(found.core, asked[i])
			}
		}
		slices.Sort(found.core)
		_, found.caveat = t.program.Conclusive(nil)
	}
	return found, nil
}

// outOfWork reports whether the thread has reached the limit on work.
func (t *tester) outOfWork() bool {
	return t.WorkLimit > 0 && t.oracle != nil && t.spent+t.oracle.Counters().Ticks >= t.WorkLimit
}

// fits reports whether the oracle can decide a subset, and is not far too large for it.
func (t *tester) fits(subset []group) bool {
	const shrinkage, small = 4, 32
	loaded := slices.Concat(t.hard, t.soft)
	slices.Sort(loaded)
	return t.oracle != nil && includes(subset, t.hard) && includes(loaded, subset) && len(loaded) < shrinkage*len(subset)+small
}

func (t *tester) load(ctx context.Context, q question) (err error) {
	if t.oracle != nil {
		t.spent += t.oracle.Counters().Ticks
	}
	t.oracle, t.hard, t.soft = nil, nil, nil
	for _, g := range q.conflict {
		_, needed := slices.BinarySearch(q.needed, g)
		if _, in := slices.BinarySearch(q.subset, g); !needed && !t.groups[g].rigid {
			t.soft = append(t.soft, g)
		} else if in {
			t.hard = append(t.hard, g)
		}
	}
	t.model, t.switches = t.subset(t.hard, t.soft)
	request := exchange.Request{Options: t.opts, KeepSolutions: len(t.soft) > 0, Solvers: 2}
	request.Options.Probe = false // it would be paid for again with each model
	if t.program, err = t.Compile(ctx, t.model, request); err != nil {
		return err
	}
	if consultable, ok := t.program.(exchange.Consultable); ok {
		t.oracle = consultable.NewOracle(t.opts, t.seed)
	} else {
		t.oracle = newPlain(t.program, t.opts, t.seed)
	}
	return nil
}

// includes reports whether the sorted list all has each of the sorted list some.
func includes(all, some []group) bool {
	for _, g := range some {
		i, ok := slices.BinarySearch(all, g)
		if all = all[i:]; !ok {
			return false
		}
	}
	return true
}
