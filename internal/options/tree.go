package options

// Tree configures the tree that the workers of the method "tree" share.
type Tree struct {
	TreeConflicts int `opt:"tree-conflicts" default:"100" range:"1:1000000" help:"conflicts in a leaf of the shared tree before a split of it is proposed"`
	TreeReport    int `opt:"tree-report" default:"500000" range:"1:100000000" help:"ticks between a worker's reports to the shared tree, unless it closes its leaf sooner"`
	TreeLeaves    int `opt:"tree-leaves" default:"100" range:"100:1000" scope:"run" help:"open leaves of the shared tree, in percent of its workers"`
	TreeLife      int `opt:"tree-life" default:"10000" range:"0:100000000" scope:"run" help:"each worker's ticks, in units of 1,024, before the shared tree is first built anew; 0 is never"`
}
