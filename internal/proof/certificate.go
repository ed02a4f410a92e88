// Package proof makes and checks certificates: a model in pseudo-Boolean form, and a VeriPB proof
// of what a run has concluded about it. docs/certificates.md says what they show.
//
//	model ──► opb ──► formula ──► the workers ──► trace ──► replay ──► scripts ──► veripb ──► .pbp
//	                     └──► .opb
package proof

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/proof/opb"
	"example.com/portfolio/internal/proof/replay"
	"example.com/portfolio/internal/proof/spool"
	"example.com/portfolio/internal/proof/trace"
	"example.com/portfolio/internal/proof/veripb"
)

// Files is the path of a certificate, without an extension.
type Files string

// Formula returns the path of the model in pseudo-Boolean form.
func (f Files) Formula() string { return string(f) + ".opb" }

// Proof returns the path of the proof.
func (f Files) Proof() string { return string(f) + ".pbp" }

// Certificate is one that is being made.
type Certificate struct {
	files    Files
	recorder *trace.Recorder
	records  *spool.File
}

// Begin translates m and writes its formula, or says why it cannot be certified. Any earlier proof
// in the same place is removed, since it is of another formula.
func Begin(ctx context.Context, m *model.Model, files Files) (*Certificate, error) {
	f, err := opb.Translate(ctx, m)
	if err != nil {
		return nil, err
	}
	if err := os.Remove(files.Proof()); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	if err := writeWhole(files.Formula(), f.Write); err != nil {
		return nil, err
	}
	records, err := spool.Create(filepath.Dir(files.Proof()))
	if err != nil {
		return nil, err
	}
	return &Certificate{files, trace.NewRecorder(f, records), records}, nil
}

// Recording returns the context under which to solve the model.
func (c *Certificate) Recording(ctx context.Context) context.Context {
	return trace.With(ctx, c.recorder)
}

// Simplifications says what the search does without.
func (c *Certificate) Simplifications() []string {
	lines := []string{
		"off: presolve but for probing; the warm start; leaps over creeping bounds; the study of a stall",
		"off: cuts other than roundings and shared rows; relax-tables; keep-clauses=false",
	}
	var lowered []string
	for m, i := c.recorder.Formula.Model, 0; i < m.NumConstraints(); i++ {
		name := m.Constraint(i).Predicate.Definition().Name
		if global, ok := strings.CutPrefix(name, "portfolio_"); ok && !slices.Contains(lowered, global) {
			lowered = append(lowered, global)
		}
	}
	return append(lines, "loaded as clauses and rows: "+strings.Join(append(lowered, "all builtins"), ", "))
}

// Outcome is what a run has told its user.
type Outcome struct {
	// Proved says that the search was complete: there is no solution, or none better.
	Proved                bool
	HasSolution, HasBound bool
	Objective, Bound      int64
}

func (o Outcome) conclusion(f *opb.Formula) veripb.Conclusion {
	switch goal := f.Model.Goal; {
	case o.Proved && !o.HasSolution:
		return veripb.Conclusion{Kind: veripb.Unsatisfiable}
	case goal == model.Satisfy && o.HasSolution:
		return veripb.Conclusion{Kind: veripb.Satisfiable}
	case goal == model.Satisfy:
		return veripb.Conclusion{}
	case goal == model.Maximize:
		o.Objective, o.Bound = -o.Objective, -o.Bound
	}
	c := veripb.Conclusion{Kind: veripb.Bounded, Least: f.Cost.Min()}
	if o.HasSolution {
		c.Best, c.HasBest = o.Objective, true
	}
	if o.Proved {
		c.Least = o.Objective
	} else if o.HasBound {
		c.Least = o.Bound
	}
	return c
}

// Finish writes the proof of an outcome, and returns its conclusion. If it fails, or ctx ends, it leaves no proof.
func (c *Certificate) Finish(ctx context.Context, o Outcome) (veripb.Conclusion, error) {
	defer c.records.Close()
	conclusion := o.conclusion(c.recorder.Formula)
	t, err := c.recorder.Seal()
	if err != nil {
		return conclusion, err
	}
	scripts, err := spool.Create(filepath.Dir(c.files.Proof()))
	if err != nil {
		return conclusion, err
	}
	defer scripts.Close()
	if conclusion.Kind == veripb.Unsatisfiable || conclusion.Kind == veripb.Bounded {
		if err := replay.Run(ctx, t, conclusion, scripts); err != nil {
			return conclusion, err
		}
	}
	c.records.Close() // its room on the disk is better spent on the proof
	return conclusion, writeWhole(c.files.Proof(), func(out io.Writer) error {
		w := veripb.NewWriter(out, t)
		for _, script := range scripts.Backward(scripts.End()) {
			if err := errors.Join(w.Write(script), context.Cause(ctx)); err != nil {
				return err
			}
		}
		return errors.Join(scripts.Err(), w.Conclude(conclusion, replay.Last))
	})
}

// Abandon ends a certificate that will have no proof.
func (c *Certificate) Abandon() {
	_, _ = c.recorder.Seal()
	c.records.Close()
}

// writeWhole gives a file its name only once it is complete.
func writeWhole(path string, write func(io.Writer) error) error {
	file, err := os.Create(path + ".part")
	if err != nil {
		return err
	}
	if err = errors.Join(write(file), file.Close()); err == nil {
		err = os.Rename(file.Name(), path)
	}
	if err != nil {
		_ = os.Remove(file.Name())
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}
