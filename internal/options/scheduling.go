package options

// Scheduling chooses how resources are loaded, once for all workers, and how their tasks are placed.
type Scheduling struct {
	OrderLimit int `opt:"order-limit" default:"100" range:"0:4096" scope:"run" help:"give each pair of tasks or boxes order literals, in sets of up to this many"`
	SetTimes   int `opt:"set-times" default:"250" range:"0:100000" help:"a free search builds its first schedule from left to right if there are this many tasks (0: never)"`

	OptionalTasks    bool `opt:"optional-tasks" default:"true" scope:"run" help:"give an optional task the window of its operation, and drop it if it fits nowhere there"`
	Workload         bool `opt:"workload-rows" default:"true" scope:"run" help:"bound a makespan by the energy of the tasks that precede it"`
	ImpliedResources bool `opt:"implied-resources" default:"true" scope:"run" help:"add the fuller resources that rounded uses, cliques of tasks and pools of machines give"`

	LightAbove int `opt:"light-above" default:"400" range:"0:100000" scope:"run" help:"all_different, circuit and resources of more variables than this reason in linear memory"`
	StallTicks int `opt:"stall-ticks" default:"1000000" range:"0:1000000000" help:"ticks after which a search that refutes values one by one gets exact reasoning and order literals (0: never)"`
	FoldEvents int `opt:"fold-events" default:"200000" range:"0:100000000" help:"make a run of decisions again as one once it has caused this many events (0: never)"`
}
