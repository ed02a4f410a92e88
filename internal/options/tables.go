package options

// Tables chooses how element, table and regular are loaded.
type Tables struct {
	ElementValues int `opt:"element-values" default:"8" range:"0:4096" scope:"run" help:"reason on the domains of an element of variables up to this many values"`
	DiagramLimit  int `opt:"diagram-limit" default:"2000000" range:"0:100000000" scope:"run" help:"encode a table or an automaton by clauses only up to this many arcs"`
}
