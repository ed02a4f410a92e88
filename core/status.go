package core

// Status is what a search has established.
type Status uint8

// The statuses.
const (
	Unknown       Status = iota // no solution was found, and there may be one
	Satisfied                   // a solution was found; there may be others, or better ones
	Optimal                     // the last solution is proved to be the best
	AllSolutions                // every solution was found, and there is at least one
	Unsatisfiable               // there is proved to be no solution
)

// String returns the status in lower case.
func (s Status) String() string {
	return [...]string{"unknown", "satisfied", "optimal", "all solutions", "unsatisfiable"}[s]
}
