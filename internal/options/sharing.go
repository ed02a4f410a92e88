package options

// Sharing limits what a worker exports.
type Sharing struct {
	ShareClauseSize int `opt:"share-clause-size" default:"8" range:"0:64" help:"export clauses of up to this many literals"`
}
