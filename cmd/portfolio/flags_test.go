package main

import (
	"fmt"
	"io"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/portfolio/internal/options"
	"example.com/portfolio/sharing"
)

func parsed(t *testing.T, line string) *request {
	req, err := parseRequest(strings.Fields(line), io.Discard)
	require.NoError(t, err, line)
	return req
}

func TestFlagValues(t *testing.T) {
	req := parsed(t, "-fs -p 3 -r -1 -t 1500 --gap 5% --work-limit 2e9 --share none m.fzn")
	assert.True(t, req.Free && req.statistics)
	assert.Equal(t, 3, req.Threads)
	assert.Equal(t, uint64(math.MaxUint64), req.Seed)
	assert.Equal(t, req.Seed, parsed(t, "-r 18446744073709551615 m.fzn").Seed)
	assert.Equal(t, 1500*time.Millisecond, req.timeLimit)
	assert.Positive(t, parsed(t, "-t 9223372036854775807 m.fzn").timeLimit)
	assert.Equal(t, 0.05, req.Gap)
	assert.EqualValues(t, int64(2e9), req.WorkLimit)
	assert.Equal(t, "none", req.Share.String())
	for text, want := range map[string]int64{"0": 0, "512": 512 << 20, "64k": 64 << 10, "1.5GB": 3 << 29, "2GiB": 2 << 30} {
		assert.Equal(t, want, parsed(t, "m.fzn --memory-limit "+text).MemoryLimit, text)
	}
}

func TestASwitchMayHaveAValue(t *testing.T) {
	for line, want := range map[string]bool{
		"--learn-rows m.fzn": true, "--learn-rows true m.fzn": true, "--learn-rows false m.fzn": false, "m.fzn --learn-rows=false": false,
	} {
		req := parsed(t, line)
		assert.Equal(t, want, options.Edits(req.Config).Options().LearnRows, line)
		assert.Equal(t, "m.fzn", req.model)
	}
}

func TestFlagsTakePrecedenceOverTheFile(t *testing.T) {
	const config = "--config ../../strategies/testdata/version1.toml m.fzn "
	req := parsed(t, config)
	assert.Len(t, req.Strategies, 2)
	assert.Equal(t, sharing.Policy{NoRows: true}, req.Share)

	req = parsed(t, config+"--strategies llg --share none --share-clause-size 2")
	assert.Equal(t, "[llg] none", fmt.Sprint(req.Strategies, req.Share))
	opts := options.Edits(req.Config).Options()
	assert.Equal(t, 2, opts.ShareClauseSize)
	assert.False(t, opts.Probe)
}

func TestMistakesSayWhatToDo(t *testing.T) {
	for line, want := range map[string]string{
		"":                          "no model was given",
		"a.fzn a.dzn":               "or a .mzn model with its data",
		"a.mzn a.csv":               "neither a model",
		"--minizinc /missing a.mzn": "install it, or give --minizinc",
		"instal":                    `did you mean "portfolio install"?`,
		"install here":              "put --dir before it",
		"strategies lcg":            "use --strategies",
		"missing.fzn":               "missing.fzn",
		"--stratgies lcg m":         "did you mean --strategies?",
		"-strategies lcg m":         "with two dashes",
		"--strategies lgc m":        `did you mean "lcg"?`,
		"--restarts quik m":         `did you mean "quick"?`,
		"--share row m":             `did you mean "rows"?`,
		"--config missing.toml m":   "missing.toml",
		"m -p":                      "needs an argument",
		"-p 99999 m":                "from 1 to 1024",
		"-t 10x m":                  "not a time",
		"-n -1 m":                   "not a whole number",
		"-r x m":                    "not a 64-bit integer",
		"--gap NaN m":               "not a gap",
		"--memory-limit 5B m":       "not a size",
		"--memory-limit 1e30 m":     "not a size",
	} {
		got := portfolio(t, strings.Fields(line)...)
		assert.Equal(t, outcome{code: 1, stderr: got.stderr}, got, line)
		assert.Contains(t, got.stderr, want, line)
	}
}

func TestHelpAndVersion(t *testing.T) {
	assert.Equal(t, outcome{stdout: "portfolio " + version + "\n"}, portfolio(t, "--version"))
	help := portfolio(t, "--help")
	assert.Less(t, strings.Count(help.stdout, "\n"), 66)
	assert.Equal(t, help, portfolio(t, "help"))
	for _, c := range commands() {
		assert.Contains(t, help.stdout, c.help)
		own := portfolio(t, c.name, "--help")
		assert.Zero(t, own.code, c.name)
		assert.Contains(t, own.stdout, "portfolio "+c.name)
	}
	list := portfolio(t, "strategies").stdout
	for _, o := range options.Table() {
		assert.Contains(t, list, "  "+o.Name)
	}
}
