package lookup

import "example.com/portfolio/core/internal/engine"

// Tuples gives the table to the relaxation, which has a column for each row.
func (p *rowSupports) Tuples() (lits []engine.Lit, cells []int32, width int) {
	return p.lits, p.cells, p.width
}
