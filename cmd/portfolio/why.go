package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"example.com/portfolio/core"
	"example.com/portfolio/fzn"
	"example.com/portfolio/internal/cgroup"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/options"
	"example.com/portfolio/internal/why"
	"example.com/portfolio/worker"
)

// explanation is what has been found so far of why there is no solution.
type explanation struct {
	core     why.Result      // of MiniZinc's assume
	conflict worker.Conflict // for --why
}

// explain works on an unsatisfiable problem, and tells the printer of each step.
func explain(ctx context.Context, problem *fzn.Problem, proof worker.Result, out *printer) error {
	note := func(change func(*explanation)) {
		out.mutex.Lock()
		defer out.mutex.Unlock()
		change(&out.explanation)
	}
	if out.Cluster != nil && (out.why || len(modelOf(problem).Assumed) > 0) {
		out.warn("the search for a conflict stays on this machine")
	}
	if m := modelOf(problem); len(m.Assumed) > 0 {
		// Nobody has asked for a minimal core, so it must not take much longer than the proof did.
		const leastWork, proofs = 1e8, 4
		opts := why.Options{
			Compile: core.Compile, Threads: cmp.Or(out.Threads, cgroup.Cores()), Seed: out.Seed,
			Edits: options.Edits(out.Config), WorkLimit: leastWork + proofs*proof.PathTicks,
			Progress: func(r why.Result) { note(func(e *explanation) { e.core = r }) },
		}
		if out.Deterministic {
			opts.Threads = 1
		}
		if _, err := why.Find(ctx, why.Assumptions(m), opts); err != nil {
			return err
		}
	}
	if !out.why {
		return nil
	}
	opts := out.Options
	opts.OnConflict = func(c worker.Conflict) {
		if note(func(e *explanation) { e.conflict = c }); out.verbose {
			out.log(fmt.Sprintf("conflict  of %d", len(c.Constraints)))
		}
	}
	conflict, err := worker.Why(ctx, problem.Model(), opts)
	note(func(e *explanation) { e.conflict = conflict })
	return err
}

// text returns the comments that go before the line of an unsatisfiable problem.
func (e *explanation) text(problem *fzn.Problem, asked bool) (text []byte) {
	if assumed := modelOf(problem).Assumed; len(assumed) > 0 {
		names := e.core.Names
		if e.core.Verdict != exchange.Refuted || e.core.Caveat != "" {
			names = nil
			for _, source := range assumed {
				names = append(names, source.Name)
			}
		}
		text = fmt.Appendf(text, "%%%%%%mzn-core: [%s]\n", strings.Join(names, ", "))
	}
	if asked {
		for _, line := range describe(e.conflict) {
			text = fmt.Appendf(text, "%% %s\n", strings.NewReplacer("\n", " ", "\r", " ").Replace(line))
		}
	}
	return text
}

func describe(r worker.Conflict) (lines []string) {
	switch n := len(r.Constraints); {
	case r.Status != core.Unsatisfiable:
		return []string{"Stopped early: the smallest conflict so far is the whole model."}
	case n == 0:
		return []string{"No constraint is to blame: a variable has no values, as declared or as the compiler has narrowed it."}
	case n == 1 && strings.HasSuffix(r.Constraints[0], ": bool_eq(0, 1)"):
		return []string{"MiniZinc met the conflict as it compiled the model; its warning names the place.", recompile}
	case !r.Minimal:
		lines = []string{fmt.Sprintf("Stopped early: the smallest conflict so far has these %d constraints, and may not need them all:", n)}
	case n == 1:
		lines = []string{"This constraint cannot hold:"}
	default:
		lines = []string{fmt.Sprintf("These %d constraints cannot all hold, and without any one of them the others can:", n)}
	}
	for _, name := range r.Constraints {
		lines = append(lines, "  "+name)
	}
	if r.Warning != "" {
		lines = append(lines, "For this set, "+r.Warning+".")
	}
	if slices.ContainsFunc(r.Constraints, func(name string) bool { return strings.HasPrefix(name, "FlatZinc line") }) {
		lines = append(lines, recompile)
	}
	return lines
}

const recompile = `For the lines of a MiniZinc model, run "portfolio --why MODEL.mzn", or give minizinc "-g --keep-paths".`
