package search

import (
	"example.com/portfolio/core/internal/load"
	"example.com/portfolio/internal/exchange"
)

// NoteStart tells of a solution that is handed over before any solver has run.
func (p *Planted) NoteStart(program *load.Program, s *exchange.Solution) { p.noteSolution(program, s) }
