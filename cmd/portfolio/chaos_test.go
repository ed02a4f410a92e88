//go:build unix

package main

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

var (
	chaosSolves = flag.Int("solves", 8, "the number of solves in TestChaos")
	chaosSeed   = flag.Uint64("chaos-seed", 0, "the seed of its first model")
)

// TestChaos solves models whose answers are known, while helpers and the server are killed and
// paused at random. The models depend only on the seed; what the faults hit does not.
func TestChaos(t *testing.T) {
	c := &chaos{t: t, server: startServer(t), rng: rand.New(rand.NewPCG(*chaosSeed, 1)), tally: map[string]int{}}
	for threads := range 3 {
		c.helpers = append(c.helpers, c.server.helper(t, 1+threads/2))
	}
	for i := range uint64(*chaosSolves) {
		c.solve(*chaosSeed + i)
	}
	for _, h := range c.helpers {
		c.check(h)
	}
	t.Logf("%d solves: %v", *chaosSolves, c.tally)
}

type chaos struct {
	t       *testing.T
	rng     *rand.Rand
	server  *server
	helpers []*daemon
	tally   map[string]int
}

var profit = regexp.MustCompile(`profit = (\d+);`)

func (c *chaos) solve(seed uint64) {
	t, rng := c.t, rand.New(rand.NewPCG(seed, 0))
	text, best, demanded := tightKnapsack(rng)
	args := []string{"--cluster", c.server.url(), "-p", "1", "-i", "-v", "-r", fmt.Sprint(seed), "--tree-conflicts", "20", "--tree-report", "50000"}
	if workers := []string{"", "tree", "tree", "lcg,lns,tree,bisect,tree,core", "free,llg+tree"}[rng.IntN(5)]; workers != "" {
		args = append(args, "--strategies", workers)
	}
	cmd := process(t, append(args, "-")...)
	cmd.Stdin = strings.NewReader(text)
	solve := launch(t, cmd)
	for start := time.Now(); !solve.hasEnded() && time.Since(start) < patience; {
		select {
		case <-solve.ended:
		case <-time.After(time.Duration(c.rng.IntN(400)) * time.Millisecond):
			c.strike(solve)
		}
	}
	got := solve.outcome(t)
	about := fmt.Sprintf("seed %d, %v:\n%s%s", seed, cmd.ProcessState, got.stdout, got.stderr)
	require.Zero(t, got.code, about)
	require.NotRegexp(t, "internal error|refused:", got.stderr, about)
	var profits []int
	for _, match := range profit.FindAllStringSubmatch(got.stdout, -1) {
		value, _ := strconv.Atoi(match[1])
		require.True(t, len(profits) == 0 || value > slices.Max(profits), about)
		profits = append(profits, value)
	}
	switch _, status := got.solutions(); {
	case demanded > best:
		require.Equal(t, "=====UNSATISFIABLE=====\n", got.stdout, about)
	case demanded == best:
		require.Equal(t, []int{best}, profits, about)
	default:
		require.Equal(t, "==========\n", status, about)
		require.Equal(t, best, profits[len(profits)-1], about)
	}
	for what, pattern := range map[string]string{
		"had helpers": "has joined", "had a helper's solution": "solution .* by helper", "were proved by a helper": "proof .* by helper",
	} {
		if regexp.MustCompile(pattern).MatchString(got.stderr) {
			c.tally[what]++
		}
	}
}

func (c *chaos) strike(solve *daemon) {
	i := c.rng.IntN(len(c.helpers))
	replace := func() {
		c.check(c.helpers[i])
		c.helpers[i] = c.server.helper(c.t, 1+c.rng.IntN(2))
	}
	var fault string
	switch n := c.rng.IntN(20); {
	case n < 4:
		fault = "kills"
		c.helpers[i].kill()
		replace()
	case n < 6:
		fault = "leavings"
		c.helpers[i].signal(syscall.SIGTERM)
		replace()
	case n < 13:
		fault = "pauses of a helper"
		c.pause(c.helpers[i])
	case n < 16:
		fault = "pauses of the starter"
		c.pause(solve)
	case n < 18:
		fault = "pauses of the server"
		c.pause(c.server.daemon)
	default:
		fault = "restarts of the server"
		c.server.restart(c.t)
	}
	c.tally[fault]++
}

// pause stops a process for a moment, or now and then for longer than the others wait for it.
func (c *chaos) pause(d *daemon) {
	length := time.Duration(c.rng.IntN(300)) * time.Millisecond
	if c.rng.IntN(40) == 0 {
		length = 5 * time.Second
	}
	d.signal(syscall.SIGSTOP)
	time.AfterFunc(length, func() { d.signal(syscall.SIGCONT) })
}

func (c *chaos) check(helper *daemon) {
	require.NotRegexp(c.t, "internal error|refused:|panic", helper.log())
}

// tightKnapsack returns a model whose profits are close to its weights, so that many solutions are
// nearly the best, and its optimum by dynamic programming. If demanded is not 0, the model
// asks for that profit, and has no objective.
func tightKnapsack(rng *rand.Rand) (model string, best, demanded int) {
	items := 19 + rng.IntN(3)
	capacity := 250 * items
	var text strings.Builder
	var xs, weights, profits []string
	within := make([]int, capacity+1)
	for i := range items {
		weight := 100 + rng.IntN(900)
		gain := weight + rng.IntN(100)
		fmt.Fprintf(&text, "var 0..1: x%d;\n", i)
		xs, weights, profits = append(xs, fmt.Sprint("x", i)), append(weights, fmt.Sprint(weight)), append(profits, fmt.Sprint(gain))
		for room := capacity; room >= weight; room-- {
			within[room] = max(within[room], within[room-weight]+gain)
		}
	}
	best, goal := within[capacity], "maximize profit"
	if rng.IntN(4) == 0 {
		demanded, goal = best+rng.IntN(2), "satisfy"
	}
	fmt.Fprintf(&text, "var %d..99999: profit :: output_var;\n", demanded)
	fmt.Fprintf(&text, "constraint int_lin_le([%s],[%s],%d);\n", strings.Join(weights, ","), strings.Join(xs, ","), capacity)
	fmt.Fprintf(&text, "constraint int_lin_eq([%s,-1],[%s,profit],0);\n", strings.Join(profits, ","), strings.Join(xs, ","))
	fmt.Fprintf(&text, "solve %s;\n", goal)
	return text.String(), best, demanded
}
