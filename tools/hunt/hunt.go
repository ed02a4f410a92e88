package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"example.com/portfolio/internal/draw"
)

// game is a kind of model, with its oracle.
type game struct {
	name  string
	draw  func(*rand.Rand) *draw.Spec
	setup func(*rand.Rand) setup
	judge func(*draw.Spec, setup, *tally) error
}

var small = game{"small", drawSmall, randomSetup, judgeSmall}

// hunt tries models of one kind, from consecutive seeds.
type hunt struct {
	game
	tally
	adjust       func(*setup) // if set, changes each random setup
	deadline     time.Time    // if set
	mostFailures int
	shrinkTime   time.Duration
	directory    string // for the shrunk models, if set
	log          io.Writer
	kinds        map[string]bool // of the failures so far
}

// run judges the given number of models.
func (h *hunt) run(seed uint64, models int) error {
	for ; h.models < models && h.failures < h.mostFailures && (h.deadline.IsZero() || time.Now().Before(h.deadline)); seed++ {
		rng := rand.New(rand.NewPCG(seed, 0))
		t := trial{h.draw(rng), h.setup(rng)}
		if h.adjust != nil {
			h.adjust(&t.setup)
		}
		fault := h.judge(t.spec, t.setup, &h.tally)
		if errors.Is(fault, errUndecided) {
			h.undecided++
			continue
		}
		if h.models++; fault != nil {
			h.failures++
			if err := h.report(seed, t, fault); err != nil {
				return err
			}
		}
	}
	return nil
}

var particulars = regexp.MustCompile(`worker \d+ \(.*?\)|\[.*|-?\d+|\(.*`)

// kindOf leaves out of a fault what changes as its model shrinks.
func kindOf(fault error) string {
	line, _, _ := strings.Cut(fault.Error(), "\n")
	return particulars.ReplaceAllString(line, "")
}

// report shrinks a failure, and shows it unless it looks like an earlier one.
func (h *hunt) report(seed uint64, t trial, fault error) error {
	t = shrink(t, func(smaller trial) bool {
		again := h.judge(smaller.spec, smaller.setup, &tally{})
		if again == nil || errors.Is(again, errUndecided) {
			return false
		}
		fault = again
		return true
	}, time.Now().Add(h.shrinkTime))

	kind := kindOf(fault)
	for _, c := range t.spec.Calls {
		kind += " " + c.Name()
	}
	if h.kinds[kind] {
		fmt.Fprintf(h.log, "%s model %d fails like an earlier one: %s\n", h.name, seed, kind)
		return nil
	} else if h.kinds == nil {
		h.kinds = map[string]bool{}
	}
	h.kinds[kind] = true

	var text bytes.Buffer
	fmt.Fprintf(&text, "%% %s model %d: %s\n%% %v\n", h.name, seed, strings.ReplaceAll(brief(fault), "\n", "\n% "), t.setup)
	if err := must(build(t.spec)).WriteFlatZinc(&text); err != nil {
		return err
	}
	fmt.Fprintln(h.log, text.String())
	if h.directory == "" {
		return nil
	}
	if err := os.MkdirAll(h.directory, 0o755); err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(h.directory, fmt.Sprintf("%s-%d.fzn", h.name, seed)), text.Bytes(), 0o644)
}

var solverFrame = regexp.MustCompile(`core/internal/\S+\.go:\d+`)

// brief cuts a stack trace down to its places in the solver.
func brief(fault error) string {
	line, stack, _ := strings.Cut(fault.Error(), "\n")
	return strings.Join(append([]string{line}, solverFrame.FindAllString(stack, 8)...), "\n  ")
}
