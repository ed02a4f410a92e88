package exchange

import "context"

// Portable is a [Program] whose solvers may have peers on other machines. It must have been
// compiled for more than one solver. What comes from afar is checked before a solver sees it:
// the checks ensure that it can be read, not that it is true.
type Portable interface {
	// Fingerprint is equal for two programs in which messages mean the same. It is
	// of no use if ctx has ended.
	Fingerprint(ctx context.Context) string
	CheckMessage(m *Message) error
	CheckCube(cube Cube) error
	// CheckInner looks at the parts of a solution that [Solution.Verify] does not.
	CheckInner(s *Solution) error
}

// Porter is a [Program] that can tell whether it is portable.
type Porter interface {
	// Portable returns nil, and why for the user, if it is not.
	Portable() (_ Portable, why string)
}
