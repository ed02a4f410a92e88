package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// call runs one of Slurm's commands.
func call(ctx context.Context, name string, args ...string) (string, error) {
	cmd := exec.CommandContext(ctx, name, args...)
	// The user's SQUEUE_PARTITION or SQUEUE_QOS would hide our jobs, which would then count as lost.
	cmd.Env = slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "SQUEUE_") })
	out, err := cmd.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		return "", fmt.Errorf("%s: %w: %s", name, err, bytes.TrimSpace(exit.Stderr))
	} else if err != nil {
		return "", fmt.Errorf("--slurm needs Slurm's commands: %w", err)
	}
	return string(out), nil
}

// refusals are words by which Slurm says that asking again is useless.
var refusals = []string{"invalid", "unrecognized", "ambiguous", "denied", "violates", "mutually exclusive", "configuration is not available", "not be satisfied"}

// persist tries again after what may be a passing failure.
func (c *Cluster) persist(ctx context.Context, try func() (string, error)) (string, error) {
	for failures := 1; ; failures++ {
		out, err := try()
		_, ran := errors.AsType[*exec.ExitError](err)
		if !ran || failures == maxFailures || slices.ContainsFunc(refusals, func(word string) bool { return strings.Contains(strings.ToLower(err.Error()), word) }) {
			return out, err
		}
		fmt.Fprintf(c.Log, "Trying again in %v: %v\n", c.Poll, err)
		if err := sleep(ctx, c.Poll); err != nil {
			return "", err
		}
	}
}

// arrayLimit returns the most tasks that an array counted from 0 may have. By
// slurm.conf(5), indices stay below MaxArraySize, which is 0 if arrays are
// switched off, and the scheduler's max_array_tasks may allow fewer tasks.
func (c *Cluster) arrayLimit(ctx context.Context) (int, error) {
	var config string
	for cluster := range strings.SplitSeq(c.address().Clusters, ",") { // scontrol takes one at a time
		if cluster == "all" {
			cluster = ""
		}
		text, err := c.persist(ctx, func() (string, error) {
			return call(ctx, "scontrol", address{Clusters: cluster}.on("show", "config")...)
		})
		if err != nil {
			return 0, err
		}
		config += text
	}
	var limits []int
	for _, match := range regexp.MustCompile(`(?i)\b(?:MaxArraySize|max_array_tasks)\s*=\s*(\d+)`).FindAllStringSubmatch(config, -1) {
		if limit, err := strconv.Atoi(match[1]); err == nil {
			limits = append(limits, limit)
		}
	}
	if len(limits) == 0 || slices.Min(limits) == 0 {
		return 0, errors.New("this cluster allows no job arrays: see MaxArraySize in \"scontrol show config\"")
	}
	return slices.Min(limits), nil
}

// sbatch submits an array, and returns its id. An attempt whose answer was lost
// may have been accepted, so the queue is searched before the next.
func (c *Cluster) sbatch(ctx context.Context, args []string) (string, error) {
	tried := false
	return c.persist(ctx, func() (string, error) {
		if tried {
			entries, err := queued(ctx, []address{c.address()})
			if err != nil {
				return "", err
			}
			if i := slices.IndexFunc(entries, func(e entry) bool { return e.live() && !c.watch.arrays[e.array] }); i >= 0 {
				return entries[i].array, nil
			}
		}
		tried = true
		out, err := call(ctx, "sbatch", args...)
		id, _, _ := strings.Cut(strings.TrimSpace(out), ";")
		return id, err
	})
}

// logPattern names the tasks' logs for sbatch(1), to which "%" is special, and
// which replaces nothing in a name that holds a backslash.
func logPattern(dir string) string {
	if strings.Contains(dir, `\`) {
		return strings.ReplaceAll(dir, `\`, `\\`) + "/all.log"
	}
	return strings.ReplaceAll(dir, "%", "%%") + "/%a.log"
}

// script returns the batch script. It holds two paths and no name of an instance
// or a configuration. sbatch stops looking for #SBATCH lines at the first command.
func script(harness, dir string) string {
	return fmt.Sprintf("#!/bin/sh\nexec %s bench --%s %s\n", quote(harness), TaskFlag, quote(dir))
}

func quote(text string) string { return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'" }
