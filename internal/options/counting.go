package options

// Counting chooses how hard all_different and circuit reason, once for all workers.
type Counting struct {
	// Most models gain nothing from Hall intervals, but those that have them take 1.7 times the ticks without.
	HallIntervals bool   `opt:"hall-intervals" default:"true" scope:"run" help:"all_different reasons on bounds"`
	HallSets      string `opt:"hall-sets" default:"asked" choices:"never|asked|always" scope:"run" help:"when all_different reasons on domains; asked means under the domain annotation"`
	CircuitReach  bool   `opt:"circuit-reach" default:"true" scope:"run" help:"circuit and subcircuit check that their nodes can reach each other"`
	Throttle      bool   `opt:"throttle" default:"true" scope:"run" help:"run redundant reasoning less often while it finds nothing"`
}
