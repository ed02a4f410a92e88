package split

import "example.com/portfolio/internal/exchange"

// Parts keeps the account of an enumeration. The parts that are owned or spare are
// disjoint, and hold every solution that has not been submitted.
type Parts struct {
	states []state // by solver
	spare  []exchange.Cube
	owners int
	idlers int
}

type state uint8

const (
	absent state = iota
	idle
	invited // the owner of everything, which has not yet asked
	owner
)

// NewParts returns an account in which solver 0 is to get everything.
func NewParts(solvers int) *Parts {
	p := &Parts{states: make([]state, solvers), owners: 1}
	p.states[0] = invited
	return p
}

// Take notes that the solver's part is exhausted, and gives it the oldest spare one.
func (p *Parts) Take(solver int) (part exchange.Cube, ok bool) {
	if p.states[solver] == invited {
		p.states[solver] = owner
		return nil, true
	}
	if p.Leave(solver); len(p.spare) == 0 {
		p.states[solver] = idle
		p.idlers++
		return nil, false
	}
	part, p.spare, p.states[solver] = p.spare[0], p.spare[1:], owner
	p.owners++
	return part, true
}

// Leave forgets a solver, and whatever is left of its part.
func (p *Parts) Leave(solver int) {
	switch p.states[solver] {
	case idle:
		p.idlers--
	case invited, owner:
		p.owners--
	}
	p.states[solver] = absent
}

// Give takes a part from its owner.
func (p *Parts) Give(part exchange.Cube) { p.spare = append(p.spare, part) }

// Wanted reports whether more solvers are waiting than there are parts for.
func (p *Parts) Wanted() bool { return p.idlers > len(p.spare) }

// Done reports whether every part is exhausted, or was left.
func (p *Parts) Done() bool { return p.owners == 0 && len(p.spare) == 0 }
