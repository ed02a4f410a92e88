package scheduling

import "example.com/portfolio/core/internal/engine"

// throttle lets a redundant propagator sleep through more and more of its calls
// while its runs find nothing. At the root it never sleeps.
type throttle struct {
	idle  int64 // grows with each fruitless run, and shrinks with each other one
	sleep int64 // calls still to skip
}

var (
	longestSleep = knob("SLEEP", 256)
	idlePerSleep = knob("IDLE", 4)
	keep         = knob("KEEP", 50)
)

// run calls propagate, unless it is asleep.
func (t *throttle) run(s *engine.Store, propagate func(*engine.Store) bool) bool {
	if t.sleep > 0 && s.Level() > 0 {
		t.sleep--
		return true
	}
	before := s.Now()
	ok := propagate(s)
	switch {
	case !ok:
		t.idle = t.idle * keep / 100
	case s.Now() > before:
		t.idle = t.idle * knob2 / 100
	default:
		t.idle = min(t.idle+1, longestSleep*idlePerSleep)
	}
	t.sleep = t.idle / idlePerSleep
	return ok
}

var knob2 = knob("KEEPP", 90)
