package options

// Linear configures the linear analysis.
type Linear struct {
	LearnRows   bool `opt:"learn-rows" default:"false" help:"try to learn a linear inequality from each conflict"`
	KeepClauses bool `opt:"keep-clauses" default:"true" help:"store the clause of a conflict that gave no row"`
	SlackLimit  int  `opt:"slack-limit" default:"-1" range:"-1:1000000" help:"skip explanations with more slack than this (-1: no limit)"`
	Auxiliaries int  `opt:"auxiliaries" default:"4096" range:"0:1000000" help:"the most Booleans that stand for conditions of more than one bound"`
	RowTerms    int  `opt:"row-terms" default:"100000" range:"0:100000000" help:"delete idle learned rows when all have more terms than this"`
	Strength    bool `opt:"row-strength" default:"false" help:"count how many pushes a sample of rows and the clauses of their conflicts have in common"`

	Tighten     bool `opt:"tighten" default:"false" help:"divide an explanation whose plain sum would lose the conflict"`
	ReadClauses bool `opt:"read-clauses" default:"false" help:"read a clause as a row where no linear explanation will do"`
	Conditions  bool `opt:"row-conditions" default:"false" help:"keep the bounds under which a row holds apart from it, and resolve them as in a clause"`
	TightRows   bool `opt:"tight-rows" default:"false" help:"explain disequalities and arithmetic by rows that are tight at the present bounds"`
	Shrink      bool `opt:"shrink-rows" default:"false" help:"clip and divide the coefficients of a row as it is derived"`
	Relax       bool `opt:"relax" default:"false" help:"solve the linear relaxation even where learn-rows is off"`
	RelaxEffort int  `opt:"relax-effort" default:"0" range:"0:10000" help:"the work on the linear relaxation where it does not pay, in percent of the rest (0: none at all)"`
	Gomory      bool `opt:"gomory" default:"true" help:"strengthen the relaxation by Gomory's cuts at the root"`
	Guide       bool `opt:"relax-guide" default:"true" help:"let the solution of the relaxation steer a free search"`
	RowEffort   int  `opt:"row-effort" default:"100" range:"0:100" help:"the percentage of the work that rows may take where they do not pay (100: no limit)"`
	LearnBoth   bool `opt:"learn-both" default:"false" help:"store the clause beside the row, and jump to the lower of their levels"`

	Perturbation int        `opt:"relax-perturbation" default:"1" range:"1:1000" help:"multiply the small costs that break the ties of the relaxation by this; continuous floats get 1000 times as much"`
	RelaxLeads   bool       `opt:"relax-leads" default:"false" help:"solve the relaxation at every node, whatever it costs, and branch by its pseudo-costs"`
	RelaxEntries int        `opt:"relax-entries" default:"500000" range:"1:100000000" help:"the entries that the relaxation starts with; the other rows enter when they are violated"`
	RootMethod   RootMethod `opt:"relax-root" default:"either" choices:"either|simplex|first-order" help:"how the relaxation is solved while the root gets its cuts; either is the simplex method unless that is slow"`
	RelaxTables  bool       `opt:"relax-tables" default:"true" help:"give the relaxation a column for each row of a table, each arc of an automaton and each cell of a computed index"`

	ConstraintCuts   bool `opt:"constraint-cuts" default:"true" help:"cut by subtours, energy, completion times and the hulls of arithmetic"`
	EqualityCuts     bool `opt:"equality-cuts" default:"true" help:"cut by the values of conditional equalities"`
	SharedCuts       bool `opt:"shared-cuts" default:"true" help:"cut by imported rows, and learned ones that have proved useful"`
	CliqueCuts       bool `opt:"clique-cuts" default:"true" help:"cut by Booleans that exclude each other"`
	PairProbes       bool `opt:"pair-probes" default:"true" help:"probe two Booleans at once, where their exclusion would complete a violated clique"`
	ImpliedBoundCuts bool `opt:"implied-bound-cuts" default:"true" help:"cut by the bounds that Booleans imply"`
	CoverCuts        bool `opt:"cover-cuts" default:"true" help:"cut by lifted covers of knapsack rows"`
	RoundingCuts     bool `opt:"rounding-cuts" default:"true" help:"cut by mixed-integer rounding of aggregated rows"`
	ZeroHalfCuts     bool `opt:"zero-half-cuts" default:"true" help:"cut by halving sums of rows"`
}

// RootMethod is a way to solve the relaxation at the root.
type RootMethod string

// The ways.
const (
	EitherMethod     RootMethod = "either"
	SimplexMethod    RootMethod = "simplex"
	FirstOrderMethod RootMethod = "first-order"
)

// Relaxes reports whether the worker solves the linear relaxation.
func (l *Linear) Relaxes() bool { return l.RelaxEffort > 0 && (l.Relax || l.LearnRows) }

// KeepsRows reports whether the worker learns rows in either way.
func (l *Linear) KeepsRows() bool { return l.LearnRows || l.Relaxes() }
