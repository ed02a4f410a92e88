package options

// Presolve switches the steps of presolve, which runs once for all workers.
type Presolve struct {
	Merge           bool `opt:"presolve-merge" default:"true" scope:"run" help:"merge equal variables"`
	Views           bool `opt:"presolve-views" default:"true" scope:"run" help:"turn defined variables into views"`
	Deduplicate     bool `opt:"presolve-rows" default:"true" scope:"run" help:"tighten rows and drop duplicates"`
	HalfReify       bool `opt:"presolve-half-reify" default:"true" scope:"run" help:"drop the direction of a reification that does not matter"`
	AtMostOne       bool `opt:"presolve-at-most-one" default:"true" scope:"run" help:"gather binary clauses into at-most-one rows"`
	Probe           bool `opt:"presolve-probe" default:"true" scope:"run" help:"try both values of each Boolean at the root"`
	Bounds          bool `opt:"presolve-bounds" default:"true" scope:"run" help:"propagate bounds, and simplify the constraints that they decide"`
	Dual            bool `opt:"presolve-dual" default:"true" scope:"run" help:"fix a variable at a bound if nothing wants it elsewhere"`
	Symmetry        bool `opt:"presolve-symmetry" default:"true" scope:"run" help:"find symmetries of variables and values, and break them"`
	AllDifferent    bool `opt:"presolve-all-different" default:"true" scope:"run" help:"gather cliques of disequalities into all_different"`
	Disjunctive     bool `opt:"presolve-disjunctive" default:"true" scope:"run" help:"find the disjunctives that are stated pair by pair"`
	ExactBounds     bool `opt:"presolve-exact-bounds" default:"true" scope:"run" help:"bound unbounded variables by cases and by the simplex method"`
	Squares         bool `opt:"presolve-squares" default:"true" scope:"run" help:"restate quadratic rows as sums of squares"`
	ExpandObjective bool `opt:"presolve-objective" default:"true" scope:"run" help:"expand the objective into its terms"`
}
