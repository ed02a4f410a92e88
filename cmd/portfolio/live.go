package main

import (
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"
	"time"

	"example.com/portfolio/core"
	"example.com/portfolio/worker"
)

const (
	// A run is long, and gets a live line, after liveDelay.
	liveDelay    = time.Second
	liveInterval = 250 * time.Millisecond
	// liveWidth keeps the line from wrapping, after which it could not be erased.
	liveWidth = 79
)

// liveLine is the last line of a terminal, which is written again and again.
type liveLine struct {
	terminal io.Writer // nil if there is none
	width    int       // of what is shown
}

func newLiveLine(stderr io.Writer) liveLine {
	if file, ok := stderr.(*os.File); ok && os.Getenv("TERM") != "dumb" {
		if info, err := file.Stat(); err == nil && info.Mode()&os.ModeCharDevice != 0 {
			return liveLine{terminal: file}
		}
	}
	return liveLine{}
}

func (l *liveLine) show(text string) {
	text = text[:min(len(text), liveWidth)]
	fmt.Fprintf(l.terminal, "\r%-*s", l.width, text)
	l.width = max(l.width, len(text))
}

// erase makes room for other output.
func (l *liveLine) erase() {
	if l.width > 0 {
		fmt.Fprintf(l.terminal, "\r%*s\r", l.width, "")
		l.width = 0
	}
}

// refresh shows how the run stands.
func (p *printer) refresh() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	// MiniZinc takes a moment to print a solution, and would do so in the middle of the line.
	if elapsed := time.Since(p.started); elapsed >= liveDelay && p.err == nil && time.Since(p.lastWrite) >= liveInterval {
		p.live.show(elapsed.Truncate(time.Second).String() + "  " + p.standing(p.monitor.Result()))
	}
}

func (p *printer) standing(result worker.Result) string {
	switch conflict := p.explanation.conflict; {
	case p.problem == nil:
		return "reading"
	case conflict.Status == core.Unsatisfiable:
		return fmt.Sprintf("unsatisfiable; a conflict of %d constraints", len(conflict.Constraints))
	case result.Status == core.Unsatisfiable:
		return "unsatisfiable; looking for the conflict"
	case !optimises(p.problem):
		return fmt.Sprintf("solutions %d  conflicts %d", result.Solutions, result.Stats.Get("failures"))
	}
	best, bound, gap := "-", "-", "-"
	if result.Solutions > 0 {
		best = strings.Join(goalValues(p.problem, result.Best), ", ")
	}
	if result.HasBound {
		if bound = strconv.FormatInt(result.Bound, 10); modelOf(p.problem).HasFloatObjective() {
			bound = strconv.FormatFloat(result.FloatBound, 'g', 8, 64)
		}
	}
	if share, ok := result.Gap(); ok {
		gap = fmt.Sprintf("%.2f%%", 100*share)
	}
	return fmt.Sprintf("best %s  bound %s  gap %s", best, bound, gap)
}
