package campaign

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"example.com/portfolio/benchmarks/internal/results"
)

const barWidth = 30

// Progress is an Observer that draws a bar on a terminal, and writes a line for
// each run to anything else. It is also the writer for any other message, which
// it puts above the bar.
type Progress struct {
	out      io.Writer
	terminal bool

	mutex             sync.Mutex
	total, held, done int
	faults            int
	began, lastRun    time.Time
	ticker            *time.Timer // redraws the bar between runs; nil while there is none
}

// NewProgress returns a Progress that writes to out.
func NewProgress(out io.Writer) *Progress {
	p := &Progress{out: out}
	if file, ok := out.(*os.File); ok {
		info, err := file.Stat()
		p.terminal = err == nil && info.Mode()&os.ModeCharDevice != 0 && os.Getenv("TERM") != "dumb"
	}
	return p
}

// Begin implements Observer.
func (p *Progress) Begin(total, held int) {
	fmt.Fprintf(p, "%d runs, of which %d are in the results already.\n", total, held)
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.total, p.held, p.done, p.began = total, held, held, time.Now()
	if p.terminal {
		p.ticker = time.AfterFunc(0, p.tick)
	}
}

func (p *Progress) tick() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.ticker != nil {
		p.draw()
		p.ticker.Reset(200 * time.Millisecond)
	}
}

// Ran implements Observer.
func (p *Progress) Ran(run *results.Run) {
	faults := results.Faults([]*results.Run{run})
	for _, fault := range faults {
		fmt.Fprintln(p, "***", fault)
	}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.done, p.faults, p.lastRun = p.done+1, p.faults+len(faults), time.Now()
	if p.terminal {
		return
	}
	objective := ""
	if run.Objective != nil {
		objective = fmt.Sprintf(" %v", *run.Objective)
	}
	fmt.Fprintf(p.out, "[%d/%d] %q %q seed %d: %s%s in %.2f s; %s\n",
		p.done, p.total, run.Instance.Name, run.Config.Name, run.Seed, run.Status, objective, run.Seconds, p.left())
}

// left extrapolates from the runs so far, and counts down between them.
func (p *Progress) left() string {
	if p.done == p.held {
		return "time left unknown"
	}
	each := p.lastRun.Sub(p.began) / time.Duration(p.done-p.held)
	left := each*time.Duration(p.total-p.done) - min(each, time.Since(p.lastRun))
	return fmt.Sprintf("%v left", max(left, 0).Round(time.Second))
}

func (p *Progress) draw() {
	filled := barWidth * p.done / max(p.total, 1)
	line := fmt.Sprintf("[%s%s] %d/%d, %s", strings.Repeat("#", filled), strings.Repeat(".", barWidth-filled), p.done, p.total, p.left())
	if p.faults > 0 {
		line += fmt.Sprintf(", %d FAULTS", p.faults)
	}
	fmt.Fprint(p.out, clearLine, line)
}

const clearLine = "\r\x1b[K"

// Write writes whole lines above the bar.
func (p *Progress) Write(text []byte) (int, error) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.ticker != nil {
		fmt.Fprint(p.out, clearLine)
		defer p.draw()
	}
	return p.out.Write(text)
}

// End removes the bar.
func (p *Progress) End() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.ticker != nil {
		p.ticker.Stop()
		p.ticker = nil
		fmt.Fprint(p.out, clearLine)
	}
}
