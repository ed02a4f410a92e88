package options

// Methods configures the ways to optimise.
type Methods struct {
	LNSConflicts   int `opt:"lns-conflicts" default:"50" range:"1:1000000" help:"conflicts for which a neighbourhood is searched; they grow while nothing is found"`
	LNSPatience    int `opt:"lns-patience" default:"30" range:"0:1000000" help:"fruitless neighbourhoods before solutions that are no better are accepted; 0 is never"`
	ProbeConflicts int `opt:"probe-conflicts" default:"500" range:"1:1000000" help:"conflicts after which core and bisect first give up their assumptions"`
}
