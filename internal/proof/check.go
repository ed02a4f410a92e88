package proof

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/proof/opb"
	"example.com/portfolio/internal/proof/veripb"
)

// CheckerVariable is the variable of the environment that names a checker.
const CheckerVariable = "PORTFOLIO_CHECKER"

// Checker verifies a certificate, and returns what it prints.
type Checker func(ctx context.Context, files Files) (string, error)

// Program returns the checker that runs a program on the formula and the proof.
func Program(path string) Checker {
	return func(ctx context.Context, files Files) (string, error) {
		absolute, err := filepath.Abs(string(files) + ".")
		if err != nil {
			return "", err
		}
		var complaints bytes.Buffer
		command := exec.CommandContext(ctx, path, absolute+"opb", absolute+"pbp")
		command.Stderr = &complaints
		output, err := command.Output()
		if _, verified := veripb.Verified(string(output)); err != nil || !verified {
			output = append(output, complaints.Bytes()...)
		}
		if err != nil {
			err = fmt.Errorf("%s: %w", path, err)
		}
		return string(output), err
	}
}

// Check returns what a certificate proves about m. It is an error if that is nothing.
func Check(ctx context.Context, m *model.Model, files Files, checker Checker) (veripb.Conclusion, error) {
	f, err := opb.Translate(ctx, m)
	if err != nil {
		return veripb.Conclusion{}, fmt.Errorf("the model has no certificates: %w", err)
	}
	if err := compare(f, files.Formula()); err != nil {
		return veripb.Conclusion{}, err
	}
	if _, err := os.Stat(files.Proof()); err != nil {
		return veripb.Conclusion{}, err
	}
	output, err := checker(ctx, files)
	// CakePB exits with 0 when it rejects, so only its verdict counts.
	switch c, verified := veripb.Verified(output); {
	case err != nil || !verified:
		return veripb.Conclusion{}, errors.Join(fmt.Errorf("the checker did not verify %s: %.1000s", files.Proof(), strings.TrimSpace(output)), err)
	case c.Kind == veripb.Nothing:
		return c, fmt.Errorf("%s is valid, but concludes nothing: the run was stopped too early", files.Proof())
	default:
		return c, nil
	}
}

// comparer is a writer that expects what a file holds.
type comparer struct {
	file  *bufio.Reader
	lines int
}

var errDiffers = errors.New("differs")

func (c *comparer) Write(text []byte) (int, error) {
	for i, expected := range text {
		if found, err := c.file.ReadByte(); errors.Is(err, io.EOF) || err == nil && found != expected {
			return i, errDiffers
		} else if err != nil {
			return i, err
		}
		if expected == '\n' {
			c.lines++
		}
	}
	return len(text), nil
}

func compare(f *opb.Formula, path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	c := comparer{file: bufio.NewReader(file)}
	if err = f.Write(&c); err == nil {
		if _, end := c.file.ReadByte(); !errors.Is(end, io.EOF) {
			err = errDiffers
		}
	}
	if errors.Is(err, errDiffers) {
		return fmt.Errorf("%s is not this version's translation of the model: it differs on line %d", path, c.lines+1)
	}
	return err
}

// Describe states a conclusion in the terms of the model.
func Describe(m *model.Model, c veripb.Conclusion) string {
	switch c.Kind {
	case veripb.Nothing:
		return "nothing"
	case veripb.Satisfiable:
		return "the model has a solution"
	case veripb.Unsatisfiable:
		return "the model has no solution"
	}
	objective, sign, optimum, better, within := opb.Name(m, m.Objective), int64(1), "minimum", "<", "≤"
	if m.Goal == model.Maximize {
		sign, optimum, better, within = -1, "maximum", ">", "≥"
	}
	if c.HasBest && c.Least == c.Best {
		return fmt.Sprintf("the %s of %s is %d", optimum, objective, sign*c.Best)
	}
	bound := fmt.Sprintf("no solution has %s %s %d", objective, better, sign*c.Least)
	if !c.HasBest {
		return bound
	}
	return fmt.Sprintf("%s, and one has %s %s %d", bound, objective, within, sign*c.Best)
}
