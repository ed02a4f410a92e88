package options

// Search configures branching, restarts and clause learning.
type Search struct {
	Branching      Branching `opt:"branching" default:"model" choices:"model|activity|alternate" help:"follow the model's search, branch on activity, or take turns (-f)"`
	Method         Method    `opt:"method" default:"descent" choices:"descent|lns|core|bisect|local|best-bound|tree" help:"how the objective is attacked"`
	Restarts       Restarts  `opt:"restarts" default:"mixed" choices:"mixed|focused|stable|quick" help:"when a free search restarts"`
	Minimise       bool      `opt:"minimise" default:"true" help:"drop the redundant literals of learned clauses"`
	ModelShare     int       `opt:"model-share" default:"25" range:"0:100" help:"the model's share of the work when it takes turns with activity, in percent"`
	Decay          int       `opt:"decay" default:"950" range:"500:999" help:"what activities keep of their weight per conflict, in thousandths"`
	LubyUnit       int       `opt:"luby-unit" default:"100" range:"1:100000" help:"the shortest run of stable restarts, in conflicts"`
	ReuseTrail     int       `opt:"reuse-trail" default:"200" range:"0:100000" help:"for so many conflicts after each visit to the root, a restart keeps the decisions that it would make again"`
	ReduceInterval int       `opt:"reduce-interval" default:"1000" range:"1:1000000" help:"conflicts before learned clauses are first deleted; later intervals grow"`
	CoreLBD        int       `opt:"core-lbd" default:"2" range:"0:64" help:"never delete clauses of up to this LBD"`
	RecentLBD      int       `opt:"recent-lbd" default:"6" range:"0:64" help:"keep clauses of up to this LBD while they are used"`
	Guided         bool      `opt:"guided" default:"true" help:"prefer the values of the best solution in a free search"`

	FirstPhase      FirstPhase `opt:"first-phase" default:"cheapest" choices:"cheapest|greatest|random" help:"the value that a free search gives a variable of which it knows nothing yet"`
	FirstOrder      FirstOrder `opt:"first-order" default:"input" choices:"input|reverse|random" help:"the order of the variables that no conflict has met"`
	BranchOn        BranchOn   `opt:"branch-on" default:"bounds" choices:"bounds|values|halves" help:"the literals by which a free search decides an integer"`
	RandomDecisions int        `opt:"random-decisions" default:"0" range:"0:1000" help:"the decisions of a free search that fall on a random variable, in thousandths"`
}

// Branching says who picks the decisions.
type Branching string

// The kinds of branching.
const (
	ModelBranching     Branching = "model"
	ActivityBranching  Branching = "activity"
	AlternateBranching Branching = "alternate"
)

// Method is a way to optimise. Without an objective all but LocalSearch and SharedTree are plain search.
type Method string

// The methods.
const (
	Descent        Method = "descent"    // each solution bounds the next
	Neighbourhoods Method = "lns"        // large-neighbourhood search
	CoreGuided     Method = "core"       // raise the proven bound by unsatisfiable cores
	Bisection      Method = "bisect"     // guess a bound between the proven one and the incumbent
	SharedTree     Method = "tree"       // search the leaves of a tree that several workers share
	BestBound      Method = "best-bound" // split where the relaxation's bound is least
	LocalSearch    Method = "local"      // move among assignments that may violate constraints
)

// Restarts is a restart policy.
type Restarts string

// The restart policies.
const (
	MixedRestarts   Restarts = "mixed"   // focused and stable in turn
	FocusedRestarts Restarts = "focused" // when recent clauses are worse than usual
	StableRestarts  Restarts = "stable"  // rarely, on the Luby sequence
	QuickRestarts   Restarts = "quick"   // every few conflicts, with another heuristic
)

// FirstPhase is the value that a variable is given before it has a saved phase.
type FirstPhase string

// The first phases.
const (
	CheapestPhase FirstPhase = "cheapest" // for the objective, or else the least
	GreatestPhase FirstPhase = "greatest"
	RandomPhase   FirstPhase = "random"
)

// FirstOrder is the order of the variables that have no activity.
type FirstOrder string

// The first orders.
const (
	InputOrder   FirstOrder = "input"
	ReverseOrder FirstOrder = "reverse"
	RandomOrder  FirstOrder = "random"
)

// BranchOn is the encoding of the integers in a worker's decisions, and so in its clauses.
type BranchOn string

// The encodings.
const (
	OnBounds BranchOn = "bounds" // the bound at the wanted value
	OnValues BranchOn = "values" // [x = v], which the worker makes for itself
	OnHalves BranchOn = "halves" // the half of the domain that has the wanted value
)
