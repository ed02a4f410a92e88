package options

// Scheduling chooses how resources are loaded, once for all workers.
type Scheduling struct {
	OrderLimit int `opt:"order-limit" default:"100" range:"0:4096" scope:"run" help:"give each pair of tasks or boxes order literals, in sets of up to this many"`
}
