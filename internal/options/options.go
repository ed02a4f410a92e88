// Package options declares every engine option once, as a tagged field. From its
// tags an option becomes a flag, a key of a portfolio file, a per-worker
// override, a line of help and an entry of the MiniZinc solver configuration:
//
//	opt      the name
//	default  the default value
//	range    lo:hi, for a number
//	choices  a|b|c, for a string
//	scope    "run" if all workers of a run must agree on it
//	help     one line for the user
package options

// Options is the configuration of one worker.
type Options struct {
	Presolve
	Encoding
	Counting
	Scheduling
	Tables
	Search
	Methods
	Tree
	Linear
	Sharing
}
