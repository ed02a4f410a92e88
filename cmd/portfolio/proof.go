package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"sync"
	"time"

	"example.com/portfolio/core"
	"example.com/portfolio/fzn"
	"example.com/portfolio/internal/cli"
	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/proof"
)

// certifier is the state of --proof.
type certifier struct {
	files proof.Files
	// signals ends on a signal, but not at the time limit, which is the search's alone.
	signals context.Context

	mutex       sync.Mutex
	certificate *proof.Certificate // once the search has begun
}

// proofPatience is how long a proof may still take after a signal. It leaves time to clean up.
const proofPatience = signalPatience * 2 / 3

var errInterrupted = errors.New("interrupted")

func (c *certifier) wanted() bool { return c.files != "" }

// prepareProof refuses what no certificate can cover, and files that must not be replaced.
func (r *request) prepareProof(signals context.Context) error {
	c := &r.proof
	if c.signals = signals; !c.wanted() {
		return nil
	}
	switch {
	case r.server != nil:
		return errors.New("--proof cannot be used with --cluster, since other machines leave no trace here")
	case r.maxChanges != nil:
		return errors.New("--proof cannot be used with --max-changes, which changes the model")
	}
	for _, path := range []string{c.files.Formula(), c.files.Proof()} {
		if err := r.inputs().Check(path); err != nil {
			return err
		}
		if info, err := os.Lstat(path); err == nil && !info.Mode().IsRegular() {
			return fmt.Errorf("--proof: %s is not a regular file", path)
		}
	}
	if _, err := os.Stat(filepath.Dir(c.files.Proof())); err != nil {
		return fmt.Errorf("--proof: %w", err)
	}
	return nil
}

// beginProof returns the context under which to search.
func (r *request) beginProof(ctx context.Context, m *model.Model, out *printer) (context.Context, error) {
	c := &r.proof
	switch {
	case !c.wanted():
		return ctx, nil
	case m.Diversity.Count > 0:
		return ctx, errors.New("--proof: alternatives cannot be certified")
	case m.Goal == model.Satisfy && r.All && r.MaxSolutions != 1:
		return ctx, errors.New("--proof: a list of solutions (-a or -n) cannot be certified")
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	certificate, err := proof.Begin(ctx, m, c.files)
	if err != nil && ctx.Err() == nil {
		return ctx, fmt.Errorf("--proof: %w", err)
	} else if err != nil {
		return ctx, nil // finish says that there is no proof
	}
	if c.certificate = certificate; r.verbose {
		for _, line := range certificate.Simplifications() {
			out.log("proof     " + line)
		}
	}
	return certificate.Recording(ctx), nil
}

// finish proves what has been printed, unless the run has failed.
func (c *certifier) finish(out *printer, failure error) error {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	switch {
	case c.certificate == nil && c.wanted():
		return cmp.Or(failure, errors.New("no proof was written: the run was stopped before the search began"))
	case c.certificate == nil:
		return failure
	case failure != nil:
		c.certificate.Abandon()
		return failure
	}
	ctx, cancel := context.WithCancelCause(context.WithoutCancel(c.signals))
	defer cancel(nil)
	defer context.AfterFunc(c.signals, func() { time.AfterFunc(proofPatience, func() { cancel(errInterrupted) }) })()
	r := out.final
	o := proof.Outcome{
		Proved: r.Status == core.Optimal || r.Status == core.Unsatisfiable, HasSolution: r.Solutions > 0, HasBound: r.HasBound, Bound: r.Bound,
	}
	if o.HasSolution && optimises(out.problem) {
		o.Objective = r.Best.Objective()
	}
	conclusion, err := c.certificate.Finish(ctx, o)
	if err != nil {
		return fmt.Errorf("no proof was written: %w", err)
	}
	if out.verbose {
		fmt.Fprintf(out.stderr, "%8.3fs  proof     %s says: %s\n", time.Since(out.started).Seconds(), c.files.Proof(), proof.Describe(modelOf(out.problem), conclusion))
	}
	return nil
}

const checkUsage = `Usage:
  portfolio check [flags] MODEL.fzn OUT
  portfolio check [flags] MODEL.mzn [DATA...] OUT

Confirms that OUT.opb is the translation of the model, has a checker verify OUT.pbp, and
says what that proves. Anything less ends with the exit code 1.
`

func check(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	var req request
	flags := cli.NewFlagSet("portfolio check")
	checker := flags.String("checker", "", "the `PROGRAM` that verifies proofs, such as cake_pb ($"+proof.CheckerVariable+")")
	req.source.declare(flags)
	flags.Lookup("output-mode").Hidden = true
	if err := cli.Parse(flags, args, checkUsage, stdout); err != nil {
		return err
	}
	last := flags.NArg() - 1
	if last < 1 {
		return errors.New("check needs a model and the path of a certificate; see \"portfolio check --help\"")
	}
	if *checker = cmp.Or(*checker, os.Getenv(proof.CheckerVariable)); *checker == "" {
		return errors.New("name a checker, such as cake_pb, with --checker or in $" + proof.CheckerVariable)
	}
	if req.model = flags.Arg(0); req.source.take(flags.Args()[:last]) != nil {
		return fmt.Errorf("expected one FlatZinc file, or a .mzn model with its data, but got %q", flags.Args()[:last])
	}
	verify := func(io.Writer) error {
		problem, err := read(ctx, fzn.Reader{Sources: true}, req.model, 0)
		if err != nil {
			return err
		}
		conclusion, err := proof.Check(ctx, modelOf(problem), proof.Files(flags.Arg(last)), proof.Program(*checker))
		if err != nil {
			return err
		}
		_, err = fmt.Fprintln(stdout, "verified:", proof.Describe(modelOf(problem), conclusion))
		return err
	}
	if req.source.files != nil {
		return throughMiniZinc(ctx, &req, io.Discard, stderr, verify)
	}
	return verify(stdout)
}
