package main

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"

	"example.com/portfolio/internal/draw"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/proof"
	"example.com/portfolio/internal/proof/opb"
	"example.com/portfolio/internal/proof/prooftest"
)

// proofs has a checker judge the certificate of each solve, which may have run out of work. One
// model in five is a large one, since small ones seldom need a cut or a shared tree.
var proofs = game{"proofs", drawCertified, certifiedSetup, judgeCertificate}

func drawCertified(rng *rand.Rand) *draw.Spec {
	if rng.IntN(5) == 0 {
		return draw.Large(rng)
	}
	return drawSmall(rng)
}

func certifiedSetup(rng *rand.Rand) setup {
	s := randomSetup(rng)
	s.all = false
	return s
}

func judgeCertificate(spec *draw.Spec, s setup, tally *tally) error {
	in, err := build(spec)
	if err != nil {
		return errUndecided
	}
	ctx := context.Background()
	if _, err := opb.Translate(ctx, in.Model); err != nil {
		return errUndecided
	}
	directory, err := os.MkdirTemp("", "hunt")
	if err != nil {
		return err
	}
	defer os.RemoveAll(directory)
	files := proof.Files(filepath.Join(directory, "model"))
	if s.certificate, err = proof.Begin(ctx, in.Model, files); err != nil {
		return err
	}
	a, err := solve(in, s, nil, s.each(largeWork))
	if err != nil {
		s.certificate.Abandon()
		return err
	}
	tally.count(&a, !a.proved || len(a.solutions) > 0)
	claimed, err := s.certificate.Finish(ctx, a.outcome(in))
	if err != nil {
		return err
	}
	output, err := prooftest.Checker()(ctx, files)
	if !claimed.VerifiedIn(output) {
		return errors.Join(fmt.Errorf("the checker rejects the proof: %s", output), err)
	}
	// The checker vouches for the formula alone.
	if hidden := spec.Hidden(); in.Check(hidden) == nil && claimed.Excludes(in.cost(hidden)) {
		return fmt.Errorf("the translation has lost the solution %v", hidden)
	}
	return nil
}

func (a *answer) outcome(in instance) proof.Outcome {
	o := proof.Outcome{Proved: a.proved, HasSolution: len(a.solutions) > 0, HasBound: a.bound != model.NoMin}
	if in.Goal != model.Satisfy && o.HasSolution {
		o.Objective = a.solutions[len(a.solutions)-1][in.Objective]
	}
	if in.Goal != model.Satisfy && o.HasBound {
		o.Bound = exchange.Objective(in.Model, a.bound)
	}
	return o
}
