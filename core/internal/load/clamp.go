package load

import (
	"fmt"
	"sync"

	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/exchange"
)

// clampCheck remembers the last answer of NothingPastClamp, which is often asked the same again.
type clampCheck struct {
	mutex    sync.Mutex
	asked    bool
	question clampQuestion
	answer   bool
}

type clampQuestion struct {
	hasIncumbent bool
	objective    int64
}

// Clamped reports whether some variables had no bounds, and were cut off.
func (p *Program) Clamped() bool { return p.problem.Clamped() }

// Saturation returns the magnitude that stands for all greater ones, or 0 if the program is no relaxation.
func (p *Program) Saturation() int64 {
	if p.problem.Saturated() {
		return p.problem.Limit()
	}
	return 0
}

// Conclusive reports whether an exhausted search is a proof, given the values of
// the incumbent, if there is one to improve on. Otherwise it says why not.
func (p *Program) Conclusive(incumbent []int64) (ok bool, why string) {
	if !p.problem.Clamped() || p.problem.Saturated() {
		return true, ""
	}
	var question clampQuestion
	if incumbent != nil && p.Optimises() {
		question = clampQuestion{true, incumbent[p.Model.Objective]}
	}
	c := &p.clamp
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if !c.asked || c.question != question {
		c.asked, c.question, c.answer = true, question, p.problem.NothingPastClamp(incumbent)
	}
	switch {
	case c.answer:
		return true, ""
	case p.problem.Limit() == engine.MaxValue:
		return false, exchange.PastTheRange
	}
	return false, fmt.Sprintf("unbounded variables were searched only within ±%d, so nothing is proved; give them bounds", p.problem.Limit())
}
