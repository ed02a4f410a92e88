package slurm

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strings"

	"example.com/portfolio/benchmarks/internal/results"
)

// entry is a line of squeue: one task, or the pending ones of an array.
type entry struct{ array, task, state, reason string }

// ended are the states of squeue(1) from which a job does not come back by
// itself. Any other, known or not, is waited for.
var ended = []string{"BOOT_FAIL", cancelled, "COMPLETED", "DEADLINE", "FAILED", "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "REVOKED", "TIMEOUT"}

const cancelled = "CANCELLED"

func (e entry) live() bool { return !slices.Contains(ended, e.state) }

// queued returns the user's jobs at these addresses. It asks by name, as squeue
// refuses the id of a job that it has forgotten, and so that jobs are found
// whose submitter was killed.
func queued(ctx context.Context, addresses []address) (entries []entry, err error) {
	for _, a := range addresses {
		out, err := call(ctx, "squeue", a.on("--noheader", "--all", "--states=all", "--me", "--name="+a.Name, "--format=%F|%i|%T|%r")...)
		if err != nil {
			return nil, err
		}
		for line := range strings.Lines(out) {
			if fields := strings.SplitN(strings.TrimSpace(line), "|", 4); len(fields) == 4 { // and not the name of a cluster
				entries = append(entries, entry{fields[0], fields[1], fields[2], fields[3]})
			}
		}
	}
	return entries, nil
}

// addresses returns this start's, and those of earlier ones with other flags.
func (c *Cluster) addresses() []address {
	all := []address{c.address()}
	for _, path := range c.files(addressName) {
		var a address
		if text, _ := os.ReadFile(path); json.Unmarshal(text, &a) == nil && !slices.Contains(all, a) {
			all = append(all, a)
		}
	}
	return all
}

// watch tells a cancellation from one that came before this start, which the
// user has overruled by starting again.
type watch struct {
	submitted []string        // arrays, by this start
	arrays    map[string]bool // those, and any that was seen alive
	earlier   map[string]bool // tasks that were first seen cancelled, or on their way out
	cancelled bool
}

func (w *watch) adopt(array string) { w.arrays[array], w.submitted = true, append(w.submitted, array) }

func (w *watch) see(entries []entry) {
	for _, e := range entries {
		if (e.state == cancelled || e.state == "COMPLETING") && !w.arrays[e.array] {
			w.earlier[e.task] = true
		}
		w.cancelled = w.cancelled || e.state == cancelled && !w.earlier[e.task]
	}
	for _, e := range entries {
		w.arrays[e.array] = w.arrays[e.array] || e.live()
	}
}

// wasCancelled also asks the accounts, if the cluster keeps any: squeue soon forgets a job.
func (c *Cluster) wasCancelled(ctx context.Context) bool {
	if c.watch.cancelled || len(c.watch.submitted) == 0 {
		return c.watch.cancelled
	}
	jobs := "--jobs=" + strings.Join(c.watch.submitted, ",")
	out, _ := call(ctx, "sacct", c.address().on("--noheader", "--allocations", "--parsable2", "--format=State", jobs)...)
	return strings.Contains(out, cancelled)
}

// await gathers results until the queue holds none of the campaign's jobs.
func (c *Cluster) await(ctx context.Context, keep func(*results.Run) error) error {
	told, addresses := map[string]bool{}, c.addresses()
	for failures := 0; ; {
		entries, err := queued(ctx, addresses) // before gathering, so that an ended task's results are whole
		if err := c.gather(keep); err != nil {
			return err
		}
		c.watch.see(entries)
		if failures++; err == nil {
			failures = 0
		}
		switch {
		case ctx.Err() != nil:
			for _, a := range addresses {
				fmt.Fprintf(c.Log, "The jobs go on in Slurm. To stop them: scancel %s\n", strings.Join(a.on("--me", "--name="+quote(a.Name)), " "))
			}
			return ctx.Err()
		case failures == maxFailures:
			return err
		case err == nil && !slices.ContainsFunc(entries, entry.live):
			return nil
		}
		for _, e := range entries {
			if e.state == "PENDING" && !told[e.reason] && !slices.Contains([]string{"None", "Priority", "Resources", "BeginTime"}, e.reason) {
				told[e.reason] = true
				fmt.Fprintf(c.Log, "Slurm holds tasks of job %s back: %s\n", e.array, e.reason)
			}
		}
		_ = sleep(ctx, c.Poll) // an interruption is told above, after one last gathering
	}
}
