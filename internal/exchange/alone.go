package exchange

import "math"

// Alone is the part of a [Link] that a solver with no peers and no incumbent has no use for.
type Alone struct{}

// Submit drops the solution.
func (Alone) Submit(*Solution) {}

// Incumbent returns nil.
func (Alone) Incumbent() *Solution { return nil }

// ProveBound drops the bound.
func (Alone) ProveBound(int64) {}

// ProvenBound knows of none.
func (Alone) ProvenBound() int64 { return math.MinInt64 }

// Wants no message.
func (Alone) Wants(Quality) bool { return false }

// Export drops the message.
func (Alone) Export(*Message) {}

// Import has no message.
func (Alone) Import(*Message) bool { return false }
