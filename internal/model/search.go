package model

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
