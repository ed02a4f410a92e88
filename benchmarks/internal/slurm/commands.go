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

// arrayLimit returns the most tasks that an array counted from 0 may have. By
// slurm.conf(5), indices stay below MaxArraySize, which is 0 if arrays are
// switched off, and the scheduler's max_array_tasks may allow fewer tasks.
func arrayLimit(ctx context.Context) (int, error) {
	config, err := call(ctx, "scontrol", "show", "config")
	if err != nil {
		return 0, err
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

// ended are the states of squeue(1) from which a job does not come back by
// itself. Any other, known or not, is waited for.
var ended = []string{"BOOT_FAIL", "CANCELLED", "COMPLETED", "DEADLINE", "FAILED", "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "REVOKED", "TIMEOUT"}

// queued returns the state and reason of each of the user's live jobs of this
// name. It asks by name, as squeue refuses the id of a job that it has
// forgotten, and so that jobs are found whose submitter was killed.
func queued(ctx context.Context, name string) ([]string, error) {
	out, err := call(ctx, "squeue", "--noheader", "--all", "--states=all", "--me", "--name="+name, "--format=%T %r")
	var live []string
	for line := range strings.Lines(out) {
		if state, _, _ := strings.Cut(strings.TrimSpace(line), " "); state != "" && !slices.Contains(ended, state) {
			live = append(live, strings.TrimSpace(line))
		}
	}
	return live, err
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
