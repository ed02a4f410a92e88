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
	opts  options.Options
	seed  uint64
	spent int64 // ticks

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
	verdict  exchange.Verdict
	core     []group // if they are refuted
	caveat   string  // if that is no proof
	narrowed bool    // the core is an oracle's, and not simply all that was asked about
}

// firstTicks is the work of a trial's first attempt. Each later one has twice that of the last.
const firstTicks = 1 << 22

// test attempts the question, by the oracle and by the portfolio in turn. All lists of groups are sorted.
func (t *tester) test(ctx context.Context, q question) (outcome, error) {
	ticks := int64(firstTicks) << min(q.attempt, 32)
	if t.WorkLimit > 0 {
		ticks = min(ticks, t.WorkLimit-t.spent)
	}
	if (t.Solve == nil || q.attempt%2 == 0) && !t.Problem.model.HasFloats() && !t.fits(q.subset) {
		if err := t.load(ctx, q); err != nil {
			return outcome{}, err
		}
	}
	if (t.Solve == nil || q.attempt%2 == 0) && t.oracle != nil {
		return t.consult(ctx, q, ticks)
	}
	if t.Solve == nil {
		t.spent += ticks
		return outcome{}, nil
	}
	m, _ := t.subset(q.subset, nil)
	result, used, err := t.Solve(ctx, m, t.seed+uint64(q.attempt), ticks)
	found := outcome{verdict: result.Verdict, caveat: result.Caveat}
	if t.spent += used; found.verdict == exchange.Refuted {
		found.core = q.subset
	}
	return found, err
}

func (t *tester) consult(ctx context.Context, q question, ticks int64) (outcome, error) {
	var assumed, off []model.Bound
	var asked []group
	for i, g := range t.soft {
		if _, in := slices.BinarySearch(q.subset, g); in {
			assumed, asked = append(assumed, model.Bound{Var: t.switches[i], Min: 1, Max: 1}), append(asked, g)
		} else {
			off = append(off, model.Bound{Var: t.switches[i]})
		}
	}
	asker := ask.Asker{Oracle: t.oracle, Context: ctx}
	before := asker.After(0)
	found := outcome{verdict: asker.Decide(append(assumed, off...), asker.After(ticks)), narrowed: true}
	t.spent += asker.After(0) - before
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
func (t *tester) outOfWork() bool { return t.WorkLimit > 0 && t.spent >= t.WorkLimit }

// fits reports whether the oracle can decide a subset, and is not far too large for it.
func (t *tester) fits(subset []group) bool {
	const shrinkage, small = 4, 32
	loaded := slices.Concat(t.hard, t.soft)
	slices.Sort(loaded)
	return t.oracle != nil && includes(subset, t.hard) && includes(loaded, subset) && len(loaded) < shrinkage*len(subset)+small
}

func (t *tester) load(ctx context.Context, q question) (err error) {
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
