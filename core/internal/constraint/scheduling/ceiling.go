package scheduling

import (
	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
)

// ceiling keeps a variable equal to the latest end of some intervals. As the
// capacity of a projection of boxes, it lets the time-table gain from an objective
// that presses them down. Rows hold it up, and this holds it down.
// A run is O(1) while the same interval still reaches it.
type ceiling struct {
	top       engine.Var
	intervals []build.Task

	support int // the interval that last reached the top
}

func postCeiling(b *build.Builder, top engine.Var, intervals []build.Task) {
	id := b.Post(&ceiling{top: top, intervals: intervals}, engine.Cheap)
	for _, t := range intervals {
		b.LessEq(engine.True, gapTerms(t, build.Task{Start: build.Of(top)}), 0)
		b.WakeOnMin(id, t.Start.Var.Neg())
		b.WakeOnMin(id, t.Duration.Var.Neg())
	}
}

func (p *ceiling) Fork() engine.Propagator {
	c := *p
	return &c
}

func lastEnd(s *engine.Domains, t build.Task) int64 { return t.Start.Max(s) + t.Duration.Max(s) }

func (p *ceiling) Propagate(s *engine.Propagation) bool {
	top, latest := s.Max(p.top), lastEnd(&s.Domains, p.intervals[p.support])
	for i := 0; latest < top && i < len(p.intervals); i++ {
		s.Spend(1)
		if end := lastEnd(&s.Domains, p.intervals[i]); end > latest {
			p.support, latest = i, end
		}
	}
	return latest >= top || s.Lower(p.top, latest, s.Lazy(0))
}

func (p *ceiling) Explain(s *engine.Domains, dst []engine.Atom, want engine.Atom, _ engine.Hint, at engine.Time) []engine.Atom {
	for _, t := range p.intervals {
		length := maxAt(s, t.Duration, at)
		dst = append(dst, atMost(t.Start, -want.Min-length), atMost(t.Duration, length))
	}
	return dst
}
