package exchange

import "math"

// Condition is the engine's encoding of an atom. It names a variable of the program, never
// one that a solver has made.
type Condition struct {
	Name  uint64
	Value int64
}

// Branch is a condition or its negation.
type Branch struct {
	Condition
	Negated bool
}

// Not returns the other side of b.
func (b Branch) Not() Branch { return Branch{b.Condition, !b.Negated} }

// Cube is the assignments that satisfy all its branches. It never changes once handed over.
type Cube []Branch

// Claim says that in a cube no solution that is still wanted costs less than Least.
type Claim struct {
	Cube  Cube
	Least int64
}

// Closed is the Least of a cube that holds no such solution at all.
const Closed int64 = math.MaxInt64

// TreeLink is a Link whose solver may search a tree together with its peers. The tree only
// deals out work and resolves claims, so a lost or late message costs time, and nothing else.
type TreeLink interface {
	// Report tells the tree what the solver has done since its last report.
	Report(r Report)
	// Order returns the tree's answer to the reports so far, once, or nil. It is cheap.
	Order() *Order
}

// Certifier is a [Program] that must hear of each claim that the tree resolves, before anyone else does.
type Certifier interface{ NoteClaim(c Claim) }

// Report is what a solver tells the tree.
type Report struct {
	Ticks  int64
	Claims []Claim
	// Split, if Leaf is not 0, is proposed for that leaf. The solver prefers its side.
	Leaf  LeafID
	Split Branch
}

// LeafID numbers the leaves of a run, from 1.
type LeafID int64

// Order is what the tree tells a solver.
type Order struct {
	Leaf LeafID // to be searched
	Path Cube
	// Least is the claim for the whole tree.
	Least int64
	// Lemmas are closed cubes that the tree has resolved from this solver's reports and earlier ones.
	Lemmas []Cube
}

// PartLink is a Link whose solver enumerates together with its peers. Parts are cubes over
// the outputs. Each has one owner, and the first solver starts as the owner of everything.
type PartLink interface {
	// TakePart tells that the part taken before, if any, is exhausted. If there is no
	// other just now, the solver is to return Waiting.
	TakePart() (part Cube, ok bool)
	// PartWanted reports whether a peer is waiting. It is cheap.
	PartWanted() bool
	// GivePart hands over some of the solver's part, in which it has found no solution yet.
	GivePart(part Cube)
}
