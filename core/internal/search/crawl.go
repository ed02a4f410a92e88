package search

import "example.com/portfolio/core/internal/engine"

// crawlGuard finds the wide variables whose values a free search refutes one by one,
// so that their domains are halved instead.
type crawlGuard struct {
	tried     engine.Var // the wide variable to which the last decision gave a value, or engine.One
	suspect   engine.Var
	failures  int // of the suspect's values, in a row
	halvesAll bool
	halved    map[engine.Var]bool
}

const (
	crawlFailures = 32
	wideRange     = 10_000
)

func (g *crawlGuard) noteConflict() {
	if g.tried != g.suspect {
		g.suspect, g.failures = g.tried, 0
	}
	if g.failures++; g.failures == crawlFailures && g.suspect != engine.One {
		g.halved[g.suspect] = true
	}
}

// towards returns a decision that moves the open variable x towards the target.
func (g *crawlGuard) towards(s *engine.Store, x engine.Var, target int64) engine.Atom {
	least, most := s.Min(x), s.Max(x)
	if g.halvesAll || g.halved[x] {
		middle := least + (most-least)/2
		if target <= middle {
			return engine.AtMost(x, middle)
		}
		return engine.AtLeast(x, middle+1)
	}
	if most-least > wideRange {
		g.tried = x
	}
	if target <= least {
		return engine.AtMost(x, least)
	}
	return engine.AtLeast(x, min(target, most))
}
