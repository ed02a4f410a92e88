package options

// Sharing says how a worker lives with its peers: what it exports, and how much
// of their threads it takes.
type Sharing struct {
	ShareClauseSize int `opt:"share-clause-size" default:"16" range:"0:64" help:"export clauses of up to this many literals"`
	ShareClauseLBD  int `opt:"share-clause-lbd" default:"4" range:"0:64" help:"export longer clauses (to 64 literals) of up to this LBD"`
	ShareRowSize    int `opt:"share-row-size" default:"4000" range:"0:4000" help:"export only rows of up to this many terms"`
	ShareRowSlack   int `opt:"share-row-slack" default:"50" range:"0:100" help:"export only rows of up to this slack, in % of the top coefficient"`
	ShareRowUses    int `opt:"share-row-uses" default:"3" range:"0:1000" help:"export a row once it has taken part in this many conflicts (0: at once)"`
	ImportRowEffort int `opt:"import-row-effort" default:"3" range:"0:100" help:"the percentage of the work that imported rows may take where they do not pay (0: import none)"`
	TurnWeight      int `opt:"turn-weight" default:"4" range:"1:64" help:"this worker's share of the time when workers take turns"`
	TurnPatience    int `opt:"turn-patience" default:"0" range:"0:1000" help:"turns without a better solution or bound after which that share is halved (0: it stays)"`
}
