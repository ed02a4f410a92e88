package options

// Linear configures the linear analysis.
type Linear struct {
	LearnRows   bool `opt:"learn-rows" default:"false" help:"try to learn a linear inequality from each conflict"`
	KeepClauses bool `opt:"keep-clauses" default:"true" help:"store the clause of a conflict that gave no row"`
	SlackLimit  int  `opt:"slack-limit" default:"-1" range:"-1:1000000" help:"skip explanations with more slack than this (-1: no limit)"`
}
