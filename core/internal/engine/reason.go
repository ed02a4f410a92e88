package engine

// Reason says who made a push, in one word: a cause and the index of its source.
type Reason uint32

// Cause is the kind of a reason.
type Cause uint8

// The causes.
const (
	ByDecision   Cause = iota // also a fact given at the root
	ByBinary                  // a clause of two literals; the source is the true one
	ByBinaryRow               // the same, where the model wrote it as a row
	ByClause                  // a clause of the arena
	ByRow                     // a row
	ByEdge                    // a row of two unit terms
	ByPropagator              // a note
	ByBound                   // [x = v] is false: the source, a sign of x, has passed v
	ByFixing                  // [x = v] is true: both bounds are v
	ByValue                   // a bound follows from the source, a true [x = v]
	ByHoles                   // a bound skips the values that were removed
	ByLearnedRow              // a row of the pool of learned ones
)

const causeBits = 4

// maxSources is how many sources of one kind a reason can tell apart. A wider
// reason would take an event past half a cache line.
const maxSources = 1 << (32 - causeBits)

// fullError is the panic of a store that cannot number more of what it names.
type fullError string

func (e fullError) Error() string {
	return "the problem is too large: one search can hold only 2^28 " + string(e)
}

// mustFit stops the search before an index wraps. Whatever a reason or a 32-bit
// offset points into calls it as it grows, so that a push need not.
func (s *Propagation) mustFit(size int, what fullError) {
	if size > s.capacity {
		panic(what)
	}
}

// Given is the reason of a fact that is stated at the root.
const Given = Reason(ByDecision)

func reason[Source ~int32](c Cause, source Source) Reason {
	return Reason(source)<<causeBits | Reason(c)
}

// Cause returns the kind of r.
func (r Reason) Cause() Cause { return Cause(r & (1<<causeBits - 1)) }

func (r Reason) source() int32 { return int32(r >> causeBits) }

// Hint is what a propagator wants to be told when it explains a push.
type Hint int32

// note records a propagator's reason. Notes and their atoms are stacks that
// shrink with the trail.
type note struct {
	propagator PropagatorID
	hint       Hint
	start, end int32 // in Store.noted; start is lazily if the propagator must be asked
}

const lazily = -1

// Lazy returns a reason that the running propagator, an Explainer, spells out on
// demand. One reason may serve many pushes until the next backtrack.
func (s *Propagation) Lazy(hint Hint) Reason {
	s.mustFit(len(s.notes)+1, "reasons")
	s.notes = append(s.notes, note{s.running, hint, lazily, 0})
	return reason(ByPropagator, int32(len(s.notes)-1))
}

// Because returns a reason made of a copy of atoms that hold now. The hint is
// for the running propagator's linear explanation, if it has one.
func (s *Propagation) Because(hint Hint, atoms ...Atom) Reason {
	s.mustFit(max(len(s.notes)+1, len(s.noted)+len(atoms)), "reasons, or atoms in them")
	start := int32(len(s.noted))
	s.noted = append(s.noted, atoms...)
	s.notes = append(s.notes, note{s.running, hint, start, int32(len(s.noted))})
	return reason(ByPropagator, int32(len(s.notes)-1))
}

// Implied returns the reason of a push that follows from one true literal. It
// costs nothing to make, and reads as a clause in the linear analysis. The
// literal must not be one that Reduce may reclaim.
func Implied(by Lit) Reason { return reason(ByBinary, by) }
