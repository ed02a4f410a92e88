// Package stats declares what a solver counts. A counter is a plain int64 field
// of one solver, and its tag gives the name that -s prints. Counters are summed
// over the workers, except those tagged merge:"max".
package stats

// Counters is everything that one solver counts.
type Counters struct {
	Search
	Linear
	Sharing
}

// Search counts the work of propagation and clause learning.
type Search struct {
	Nodes          int64 `stat:"nodes"`
	Failures       int64 `stat:"failures"`
	Restarts       int64 `stat:"restarts"`
	Propagations   int64 `stat:"propagations"`
	PeakDepth      int64 `stat:"peakDepth" merge:"max"`
	Nogoods        int64 `stat:"nogoods"`
	NogoodLiterals int64 `stat:"nogoodLiterals"`
	Backjumps      int64 `stat:"backjumps"`
	Cycles         int64 `stat:"cycles"`
	Neighbourhoods int64 `stat:"neighbourhoods"`
	Cores          int64 `stat:"cores"`
	LocalMoves     int64 `stat:"localMoves"`
	Ticks          int64 `stat:"ticks"`
}
