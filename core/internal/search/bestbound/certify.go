package bestbound

import (
	"slices"

	"example.com/portfolio/core/internal/engine"
)

// certify records the new bound of the i-th node of the path, in place of the one that it has.
// That of a leaf follows by propagation, and any other from those of the two children.
func (t *tree) certify(i int, bound int64) {
	nogood := func(bound int64) []engine.Atom {
		if bound == closed {
			return t.atoms[:i]
		}
		return append(slices.Clone(t.atoms[:i]), engine.AtMost(t.Program.Cost.Var, bound-1))
	}
	n := &t.nodes[t.path[i]]
	if t.log.Forbid(nogood(bound)...); n.certified {
		t.log.Permit(nogood(n.bound)...)
	}
	n.certified = true
}
