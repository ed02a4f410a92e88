// Package results defines the record of one run, and the append-only JSON Lines
// file that holds a campaign's records.
package results

import (
	"math"
	"time"
)

// Version is the latest version of the format. Each line carries its own. Version 2 lets
// objectives be floats, and adds the version of MiniZinc, aliases, and the check of a peer.
const Version = 2

// Run is one line of a results file.
type Run struct {
	Version  int      `json:"version"`
	Key      string   `json:"key"` // the digest of everything that decides the run
	Instance Instance `json:"instance"`
	Config   Config   `json:"config"`
	Seed     uint64   `json:"seed"`
	MiniZinc string   `json:"minizinc,omitempty"` // its version, if it took part

	Machine    Machine   `json:"machine"`
	Started    time.Time `json:"started"`
	Status     Status    `json:"status"`
	Error      string    `json:"error,omitempty"` // what went wrong, for a fault
	Seconds    float64   `json:"seconds"`
	CPUSeconds float64   `json:"cpuSeconds"`
	PeakMiB    float64   `json:"peakMiB,omitempty"`

	Objective *Value     `json:"objective,omitempty"` // of the last solution
	Solutions []Solution `json:"solutions,omitempty"`
	Stats     Stats      `json:"stats,omitzero"`
	Timeline  []Sample   `json:"timeline,omitempty"`
	Check     *Check     `json:"check,omitempty"` // of a peer's solutions
}

// Check is what came of holding solutions against the model, from the last backwards.
type Check struct {
	Passed    int    `json:"passed"`
	Rejected  string `json:"rejected,omitempty"`  // what is wrong with one
	Undecided string `json:"undecided,omitempty"` // why not even the last could be judged
}

// Instance says what was solved, and what is known of its answer.
type Instance struct {
	Name    string `json:"name"`
	Problem string `json:"problem"` // instances of one model share it
	Digest  string `json:"digest"`  // of the source files and the known answer
	Sense   Sense  `json:"sense,omitempty"`
	Known   Known  `json:"known,omitempty"`
	Best    Value  `json:"best,omitzero"` // the objective of KnownOptimum or KnownBest
}

// Config says how it was solved.
type Config struct {
	Name           string   `json:"name"`
	Aliases        []string `json:"aliases,omitempty"` // the other points of its grid that would run the same
	Position       int      `json:"position"`          // among its campaign's, for the order of a report
	Digest         string   `json:"digest"`            // of the binary, the files that it reads, and all below
	Solver         string   `json:"solver"`            // its name and version
	Args           []string `json:"args"`
	Library        string   `json:"library"`
	Threads        int      `json:"threads"`
	TimeLimit      float64  `json:"timeLimit"` // in seconds
	MemoryLimitMiB int      `json:"memoryLimitMiB"`
}

// Names returns the name and the aliases.
func (c Config) Names() []string { return append([]string{c.Name}, c.Aliases...) }

// Machine says where it was solved.
type Machine struct {
	Host     string `json:"host"`
	Platform string `json:"platform"`
	CPU      string `json:"cpu,omitempty"`
	Cores    int    `json:"cores"`
}

// Solution is the moment at which a solution was printed.
type Solution struct {
	Seconds   float64 `json:"t"`
	Objective *Value  `json:"objective,omitempty"`
}

// Sample holds the statistics that are plotted over time, at one moment.
type Sample struct {
	Seconds float64 `json:"t"`
	Stats   Stats   `json:"stats"`
}

// Sense is the goal of an instance.
type Sense string

// The goals, as suite tables write them.
const (
	Satisfy  Sense = "sat"
	Minimise Sense = "min"
	Maximise Sense = "max"
)

// Optimises reports whether there is an objective.
func (s Sense) Optimises() bool { return s == Minimise || s == Maximise }

// Better reports whether objective a is strictly better than b.
func (s Sense) Better(a, b Value) bool {
	return s == Minimise && a.Compare(b) < 0 || s == Maximise && a.Compare(b) > 0
}

// Known is the kind of answer that a suite table gives. It is empty if there is none.
type Known string

// The kinds of known answer.
const (
	KnownOptimum Known = "optimum"
	KnownBest    Known = "best" // a solution of this objective exists
	KnownSat     Known = "sat"
	KnownUnsat   Known = "unsat"
)

// HasObjective reports whether the answer comes with an objective.
func (k Known) HasObjective() bool { return k == KnownOptimum || k == KnownBest }

// Status is how a run ended.
type Status string

// The ways to end.
const (
	Optimal       Status = "optimal"
	Satisfied     Status = "satisfied"
	Unsatisfiable Status = "unsatisfiable"
	Feasible      Status = "feasible" // stopped with a solution and no proof
	Unknown       Status = "unknown"  // stopped with neither
	OutOfMemory   Status = "out-of-memory"
	Overran       Status = "overran" // killed, well past its time limit
	Crashed       Status = "crashed"
	NotFlattened  Status = "not-flattened"
)

// Statuses lists every status.
func Statuses() []Status {
	return []Status{Optimal, Satisfied, Unsatisfiable, Feasible, Unknown, OutOfMemory, Overran, Crashed, NotFlattened}
}

// Finished reports whether the instance was settled.
func (s Status) Finished() bool { return s == Optimal || s == Satisfied || s == Unsatisfiable }

// Faulty reports whether somebody should look into the run.
func (s Status) Faulty() bool { return s == Overran || s == Crashed || s == NotFlattened }

// Slim returns the run without its bulk: enough to judge its answer and its cost.
func (r *Run) Slim() *Run {
	slim := *r
	slim.Stats, slim.Timeline, slim.Solutions = Stats{}, nil, nil
	if n := len(r.Solutions); n > 0 {
		slim.Solutions = []Solution{r.Solutions[n-1]}
	}
	return &slim
}

// Gap is the primal gap between two objectives: 0 if they are equal, and at most 1.
func Gap(objective, reference Value) float64 {
	if objective.Compare(reference) == 0 {
		return 0
	}
	a, b := objective.Float(), reference.Float()
	return min(1, math.Abs(a-b)/max(math.Abs(a), math.Abs(b)))
}
