package worker

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"example.com/portfolio/core"
	"example.com/portfolio/internal/cgroup"
	"example.com/portfolio/internal/remote"
)

// rememberedRuns is how many runs a helper remembers that it is done with.
const rememberedRuns = 256

// Join offers this machine to the solves of a cluster, one after another, until ctx ends. Of the
// options it uses Cluster, Threads, MemoryLimit and Log, which gets a line for each solve and each
// change in the connection. All else is up to the process that has started a solve.
func Join(ctx context.Context, opts Options) error { return join(ctx, opts, core.Compile) }

func join(ctx context.Context, opts Options, compile compiler) error {
	if err := opts.validate(); err != nil {
		return err
	}
	if opts.Cluster == nil {
		return errors.New("there is no cluster to join")
	}
	opts.Threads = cmp.Or(opts.Threads, min(cgroup.Cores(), MaxWorkers))
	h := &helper{opts: opts, compile: compile, network: opts.Cluster.Network(), machine: remote.Machine(), build: remote.Build()}
	h.calls = remote.Open(h.network)
	defer h.calls.Close()
	h.calls.Listen(remote.Calls)
	h.log("offering %d threads as %s, build %s", opts.Threads, h.machine, h.build)
	poll := time.NewTicker(h.network.Pace().Heartbeat)
	defer poll.Stop()
	for ctx.Err() == nil {
		select {
		case <-ctx.Done():
		case <-poll.C:
			h.watchNetwork()
		case e := <-h.calls.Inbox:
			if call, ok := e.Message.(*remote.Call); ok {
				h.answer(ctx, e.From, call)
			}
		}
	}
	return nil
}

// helper is a call of Join.
type helper struct {
	opts           Options
	compile        compiler
	network        remote.Network
	machine, build string
	calls          *remote.Line
	trouble        string // of the network, as last logged
	done           []farewell
}

// farewell is a run that a helper will not visit again.
type farewell struct {
	run     remote.ID
	refusal string
}

func (h *helper) log(format string, args ...any) {
	if h.opts.Log != nil {
		h.opts.Log(fmt.Sprintf(format, args...))
	}
}

func (h *helper) watchNetwork() {
	trouble := ""
	if err := h.network.Trouble(); err != nil {
		trouble = err.Error()
	}
	if trouble != h.trouble {
		h.trouble = trouble
		h.log("%s", cmp.Or(trouble, "connected"))
	}
}

func (h *helper) answer(ctx context.Context, run remote.ID, call *remote.Call) {
	if i := slices.IndexFunc(h.done, func(f farewell) bool { return f.run == run }); i >= 0 {
		if refusal := h.done[i].refusal; refusal != "" { // which may have been lost
			h.calls.Send(run.Starter(), &remote.Leave{Machine: h.machine, Refusal: refusal})
		}
		return
	}
	end := h.visit(ctx, run, call)
	h.log("%s: %s", call.Machine, end.why)
	if !end.mayReturn {
		h.done = append(h.done[max(len(h.done)-rememberedRuns, 0):], farewell{run, end.refusal})
	}
}
