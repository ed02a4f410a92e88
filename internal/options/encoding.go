package options

// Encoding chooses how constraints are loaded, once for all workers.
type Encoding struct {
	EncodeLimit int `opt:"encode-limit" default:"64" range:"0:4096" scope:"run" help:"encode a disequality by clauses up to this many values"`
	MatchLimit  int `opt:"match-limit" default:"64" range:"0:4096" scope:"run" help:"pass removed values through a conditional equality whose sides have literals for all their values, up to this many"`
	IndexLimit  int `opt:"index-limit" default:"4096" range:"0:1000000" scope:"run" help:"pass removed values through the index of a two-dimensional array of up to this many cells"`

	RelaxFloats   bool `opt:"relax-floats" default:"true" scope:"run" help:"with continuous floats, let a lone worker and those for neighbourhoods do branch and cut"`
	RationalTerms int  `opt:"rational-terms" default:"300" range:"0:1000000" scope:"run" help:"solve a linear program on floats in exact rationals at once, if it has at most this many terms"`
}
