package results

import (
	"bytes"
	"encoding/json"
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestVersion2(t *testing.T) {
	var runs []*Run
	_, err := ReadFile("testdata/v2.jsonl", func(run *Run) { runs = append(runs, run) })
	require.NoError(t, err)
	assert.Empty(t, Faults(runs))
	run := runs[0]
	assert.Equal(t, []any{2, "19.75", 19.75}, []any{run.version(), run.Objective.String(), run.Instance.Best.Float()})

	text, _ := os.ReadFile("testdata/v2.jsonl")
	for i, line := range bytes.Split(bytes.TrimSpace(text), []byte("\n")) {
		again, _ := json.Marshal(runs[i])
		assert.Equal(t, string(line), string(again), "no field is lost")
		assert.Equal(t, 2, runs[i].version())
	}
	assert.Equal(t, []any{"2.6.4", &Check{Passed: 2}}, []any{runs[1].MiniZinc, runs[1].Check})
	assert.Contains(t, runs[2].Config.Aliases, "lcg slack-limit=16")
	assert.Equal(t, 1, runOf("integers").version())
}

func TestOnlyFloatsAreComparedLoosely(t *testing.T) {
	for _, tc := range []struct {
		a, b string
		want int
	}{
		{"9007199254740993", "9007199254740992", 1}, {"100000", "100001", -1}, {"100000.0", "100001", 0},
		{"2.5", "2.5000001", 0}, {"2.5", "2.51", -1}, {"3", "25e-1", 1},
	} {
		a, _ := ParseValue(tc.a)
		b, _ := ParseValue(tc.b)
		assert.Equal(t, tc.want, a.Compare(b), "%s, %s", tc.a, tc.b)
	}
	for _, text := range []string{"", "x", "1e999", "9223372036854775808", "Inf", "NaN"} {
		_, ok := ParseValue(text)
		assert.False(t, ok, text)
	}
}
