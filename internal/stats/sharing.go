package stats

// Sharing counts what a solver did with the messages of its peers. The bus
// counts what was exported and delivered.
type Sharing struct {
	// An imported bound is used if it was news; a clause or a row, once it has
	// taken part in a conflict.
	UsedBounds  int64 `stat:"usedBounds"`
	UsedClauses int64 `stat:"usedClauses"`
	UsedRows    int64 `stat:"usedRows"`
	// The imported rows that have pushed a bound, and the part of llgRowTicks that they cost.
	PushingRows      int64 `stat:"pushingRows"`
	ImportedRowTicks int64 `stat:"importedRowTicks"`
	// The leaves of the shared tree that were entered, and the cubes that were refuted there.
	TreeLeaves int64 `stat:"treeLeaves"`
	TreeClosed int64 `stat:"treeClosed"`
	Parts      int64 `stat:"enumerationParts"` // that were taken
}
