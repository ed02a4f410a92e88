package solving

import (
	"errors"
	"fmt"

	"example.com/portfolio/internal/exchange"
)

// Portable refuses a system of real numbers. What a search of it leaves in doubt is known
// only to this program, and a proof elsewhere would overlook it.
func (p *program) Portable() (exchange.Portable, string) {
	porter, ok := p.Program.(exchange.Porter)
	if !ok || p.HasSystem() {
		return nil, "it has continuous floats"
	}
	inner, why := porter.Portable()
	if inner == nil {
		return nil, why
	}
	return portable{inner, p}, ""
}

type portable struct {
	exchange.Portable
	program *program
}

func (p portable) CheckInner(s *exchange.Solution) error {
	if s.Image == nil {
		return errors.New("it lacks its image in the integers")
	}
	if err := s.Image.Verify(p.program.Integers); err != nil {
		return fmt.Errorf("in its image in the integers, %w", err)
	}
	return p.Portable.CheckInner(s.Image)
}
