package model

import "slices"

// Search is what the model's annotations ask of the search.
type Search struct {
	Phases  []Phase // run in order
	Restart Restart
	Hints   []Hint // from warm_start
	Relax   []Relaxation
}

// Phase branches on Vars until all are fixed.
type Phase struct {
	Vars   []Var
	Select VarChoice
	Branch ValueChoice
	// Precision is that of float_search, whose variables are floats.
	Precision float64
}

// VarChoice picks the variable to branch on. Ties go to the earliest.
type VarChoice uint8

// The variable choices, named as in MiniZinc.
const (
	InputOrder VarChoice = iota
	FirstFail
	AntiFirstFail
	Smallest
	Largest
	Occurrence
	MostConstrained
	MaxRegret
	DomWDeg
	Impact
)

var varChoiceNames = [...]string{
	"input_order", "first_fail", "anti_first_fail", "smallest", "largest",
	"occurrence", "most_constrained", "max_regret", "dom_w_deg", "impact",
}

// String returns the name of the annotation.
func (c VarChoice) String() string { return varChoiceNames[c] }

// ParseVarChoice finds a variable choice by the name of its annotation.
func ParseVarChoice(name string) (VarChoice, bool) {
	return byName[VarChoice](varChoiceNames[:], name)
}

// ValueChoice picks the first branch on a variable.
type ValueChoice uint8

// The value choices, named as in MiniZinc. Plain indomain is IndomainMin.
const (
	IndomainMin ValueChoice = iota
	IndomainMax
	IndomainMiddle
	IndomainMedian
	IndomainRandom
	IndomainSplit
	IndomainReverseSplit
	IndomainSplitRandom
	IndomainInterval
	OutdomainMin
	OutdomainMax
	OutdomainMedian
	OutdomainRandom
)

var valueChoiceNames = [...]string{
	"indomain_min", "indomain_max", "indomain_middle", "indomain_median", "indomain_random",
	"indomain_split", "indomain_reverse_split", "indomain_split_random", "indomain_interval",
	"outdomain_min", "outdomain_max", "outdomain_median", "outdomain_random",
}

// String returns the name of the annotation.
func (c ValueChoice) String() string { return valueChoiceNames[c] }

// ParseValueChoice finds a value choice by the name of its annotation.
func ParseValueChoice(name string) (ValueChoice, bool) {
	if name == "indomain" {
		return IndomainMin, true
	}
	return byName[ValueChoice](valueChoiceNames[:], name)
}

// Restart is a schedule of restarts, counted in conflicts.
type Restart struct {
	Kind  RestartKind
	Scale int64
	Base  float64 // of RestartGeometric
}

// RestartKind is the shape of a restart schedule.
type RestartKind uint8

// The restart schedules, named as in MiniZinc.
const (
	RestartNone RestartKind = iota
	RestartConstant
	RestartLinear
	RestartLuby
	RestartGeometric
)

var restartNames = [...]string{
	"restart_none", "restart_constant", "restart_linear", "restart_luby", "restart_geometric",
}

// String returns the name of the annotation.
func (k RestartKind) String() string { return restartNames[k] }

// ParseRestartKind finds a restart schedule by the name of its annotation.
func ParseRestartKind(name string) (RestartKind, bool) {
	return byName[RestartKind](restartNames[:], name)
}

// byName returns the position of name in names, or else 0 and false.
func byName[T ~uint8](names []string, name string) (T, bool) {
	i := slices.Index(names, name)
	return T(max(i, 0)), i >= 0
}

// Hint suggests a value, which may be infeasible.
type Hint struct {
	Var   Var
	Value int64
}

// Relaxation is relax_and_reconstruct: on a restart, each of Vars keeps its
// value in the best solution with a probability of KeepPercent.
type Relaxation struct {
	Vars        []Var
	KeepPercent int64
}
