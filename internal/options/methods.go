package options

// Methods configures the ways to optimise.
type Methods struct {
	LNSConflicts   int `opt:"lns-conflicts" default:"50" range:"1:1000000" help:"conflicts for which a neighbourhood is searched; they grow while nothing is found"`
	LNSPatience    int `opt:"lns-patience" default:"30" range:"0:1000000" help:"fruitless neighbourhoods before solutions that are no better are accepted; 0 is never"`
	ProbeConflicts int `opt:"probe-conflicts" default:"500" range:"1:1000000" help:"conflicts after which core and bisect first give up their assumptions"`

	LNSVaries     bool  `opt:"lns-varies" default:"true" help:"learn whether neighbourhoods pay better with far fewer or more conflicts"`
	LNSRelaxation bool  `opt:"lns-relaxation" default:"true" help:"where a worker has the linear relaxation, draw neighbourhoods from its solution too"`
	Follows       Guide `opt:"guide" default:"best" choices:"best|pool" help:"the solutions near which a worker looks"`
	LocalDepth    int   `opt:"local-depth" default:"4" range:"0:100" help:"the most jumps by which local search mends a harmful one"`
	LocalPatience int   `opt:"local-patience" default:"30" range:"1:1000" help:"fruitless steps for each variable before local search first starts again"`
	CoreAtMostOne bool  `opt:"core-at-most-one" default:"true" help:"let core begin with the terms of the objective that exclude each other"`

	RepairEffort int `opt:"repair-effort" default:"20" range:"0:100000" scope:"run" help:"millions of ticks for each step from hints to a first solution (0: hints only guide the search)"`
}

// RepairTicks returns the effort of a repair in ticks.
func (m Methods) RepairTicks() int64 { return int64(m.RepairEffort) * 1e6 }

// Guide says which solutions steer a worker.
type Guide string

// The guides.
const (
	BestGuide Guide = "best" // the incumbent
	PoolGuide Guide = "pool" // good solutions that differ from each other
)
