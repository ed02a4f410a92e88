// Package scheduling has the constraints that keep tasks and boxes from
// overlapping: cumulative, disjunctive and diffn.
package scheduling

import (
	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
)

// task takes use of a resource at the times from start up to start + length.
// On a disjunctive resource, use is 1 if the task is present and else 0.
type task struct {
	start, length, use build.Expr
	rigid              bool // length and use are constants
	optional           bool // use is zero or one other value
}

func newTask(b *build.Builder, start, length, use build.Expr) task {
	return task{start, length, use, length.Fixed(b) && use.Fixed(b), isAllOrNothing(b, use)}
}

// appendSize appends the atoms that say how long and how heavy t is at least.
func (t *task) appendSize(dst []engine.Atom, length, use int64) []engine.Atom {
	if t.rigid {
		return dst
	}
	return append(dst, atLeast(t.length, length), atLeast(t.use, use))
}

// atLeast is e.AtLeast(v), without its division in the common case.
func atLeast(e build.Expr, v int64) engine.Atom {
	const half = 1 << 60
	if e.Scale == 1 && uint64(v+half)|uint64(e.Offset+half) < 2*half {
		return engine.AtLeast(e.Var, v-e.Offset)
	}
	return e.AtLeast(v)
}

func atMost(e build.Expr, v int64) engine.Atom { return atLeast(e.Neg(), -v) }

func minAt(s *engine.Domains, e build.Expr, at engine.Time) int64 { return e.At(s.MinAt(e.Var, at)) }

func maxAt(s *engine.Domains, e build.Expr, at engine.Time) int64 { return e.At(s.MaxAt(e.Var, at)) }

// wanted returns the least v for which e ≥ v implies want, an atom on e's variable.
func wanted(e build.Expr, want engine.Atom) int64 { return e.At(want.Min-1) + 1 }

// isAllOrNothing reports whether e is either zero or one positive value, which
// is how an optional task arrives.
func isAllOrNothing(b *build.Builder, e build.Expr) bool {
	return e.Min(b) == 0 && b.Size(e.Var) == 2
}

// timesTruth returns the expression that is a positive amount if a Boolean is true, and else zero.
func timesTruth(amount int64, l engine.Lit) build.Expr {
	return build.Expr{Var: engine.Var(l), Scale: amount, Offset: amount * int64(l&1)}
}

// both returns a literal that is true exactly when p and q are.
func both(b *build.Builder, p, q engine.Lit) engine.Lit {
	switch {
	case b.IsTrue(p):
		return q
	case b.IsTrue(q):
		return p
	}
	l := b.NewBool()
	b.AddClause(l.Not(), p)
	b.AddClause(l.Not(), q)
	b.AddClause(l, p.Not(), q.Not())
	return l
}

func (t *task) interval() build.Task { return build.Task{Start: t.start, Duration: t.length} }
