package enumerate

import "example.com/portfolio/core/internal/engine"

// Partition is the parts that an enumeration starts with: one.
type Partition struct{}

// Split returns the partition.
func Split(*engine.Store, []engine.Var, int) Partition { return Partition{} }

// Count returns the number of parts.
func (Partition) Count() int { return 1 }
