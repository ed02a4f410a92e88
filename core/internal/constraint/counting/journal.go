package counting

import (
	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
)

// journal keeps what a propagator must know to explain its pushes later, and
// forgets it when they are undone. A hint is the index of an entry.
type journal[T any] struct {
	entries []T
	length  engine.Cell
}

func newJournal[T any](b *build.Builder) journal[T] { return journal[T]{length: b.NewCell(0)} }

func (j *journal[T]) fork() journal[T] { return journal[T]{length: j.length} }

// reason records an entry and returns the lazy reason that names it. The root
// needs none, and would never give the room back.
func (j *journal[T]) reason(s *engine.Propagation, entry T) engine.Reason {
	if s.Level() == 0 {
		return engine.Given
	}
	n := s.Get(j.length)
	j.entries = append(j.entries[:n], entry)
	s.Set(j.length, n+1)
	return s.Lazy(engine.Hint(n))
}
