package results

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func runOf(key string) *Run {
	return &Run{
		Version: Version, Key: key, Status: Unknown, Started: time.Unix(1, 0).UTC(),
		Instance: Instance{Name: "é"}, Config: Config{Name: "c", TimeLimit: 1}, Stats: NewStats(map[string]string{"failures": "3"}),
	}
}

func keysOf(t *testing.T, path string) (keys string) {
	_, err := ReadFile(path, func(run *Run) { keys += run.Key })
	require.NoError(t, err)
	return keys
}

func appendAll(t *testing.T, path, spare string, keys ...string) {
	store, err := Open(path, spare)
	require.NoError(t, err)
	for _, key := range keys {
		if store.Get(key) == nil {
			require.NoError(t, store.Append(runOf(key)))
		}
	}
	require.NoError(t, store.Close())
}

// A sample of every version stays readable.
func TestVersion1(t *testing.T) {
	var runs []*Run
	torn, err := ReadFile("testdata/v1.jsonl", func(run *Run) { runs = append(runs, run) })
	require.NoError(t, err)
	assert.Empty(t, torn)
	assert.Empty(t, Faults(runs))
	run := runs[0]
	assert.Equal(t, Instance{"knapsack/n018", "knapsack", run.Instance.Digest, Maximise, KnownOptimum, Integer(713)}, run.Instance)
	assert.Equal(t, []any{"lcg", Optimal, Integer(713), 713.0}, []any{run.Config.Name, run.Status, *run.Objective, run.Stats.Count("objectiveBound")})

	text, _ := os.ReadFile("testdata/v1.jsonl")
	again, _ := json.Marshal(run)
	assert.Equal(t, string(text[:bytes.IndexByte(text, '\n')]), string(again), "no field is lost")
	for size := 1; size < len(again); size++ {
		run, err := decode(again[:size])
		require.True(t, run == nil && err == nil, "a line cut at %d is torn, and no error", size)
	}
}

func TestAFileCutAnywhereResumes(t *testing.T) {
	path := filepath.Join(t.TempDir(), "runs.jsonl")
	appendAll(t, path, "", "a", "b")
	whole, _ := os.ReadFile(path)
	for size := len(whole) / 2; size <= len(whole); size++ {
		require.NoError(t, os.WriteFile(path, whole[:size], 0o666))
		store, err := Open(path, "")
		require.NoError(t, err, size)
		if store.Get("b") == nil {
			require.NoError(t, store.Append(runOf("b")))
		}
		require.NoError(t, store.Append(runOf("c")))
		store.file.Close() // as a kill does
		require.Equal(t, "abc", keysOf(t, path), size)
		now, _ := os.ReadFile(path)
		require.Equal(t, whole[:size], now[:size], "only appended to")
	}
}

func TestARunThatCannotBeWrittenIsKept(t *testing.T) {
	path, spare := filepath.Join(t.TempDir(), "runs.jsonl"), filepath.Join(t.TempDir(), "spare.jsonl")
	store, err := Open(path, spare)
	require.NoError(t, err)
	require.NoError(t, store.Append(runOf("a")))
	store.file.Close()
	require.ErrorContains(t, store.Append(runOf("b")), "the run is kept in")
	appendAll(t, path, spare)
	assert.Equal(t, "ab", keysOf(t, path))
	assert.NoFileExists(t, spare)
}

func TestReadRefuses(t *testing.T) {
	good, _ := json.Marshal(runOf("a"))
	for text, want := range map[string]string{
		"name\tmodel": "line 1: this is not a run",
		strings.Replace(string(good), `"seconds":0`, `"seconds":null`, 1): "lacks its seconds",
		`{"x":` + strings.Repeat("[", 5<<20):                              "this is not a run",
		`{"solver": 1}`:                                                   "this is not a run",
		string(good) + "\n" + `{"version":3,"key":[]}`:                    "line 2: the run has format version 3",
		strings.Replace(string(good), `"unknown"`, `"won"`, 1):            `unknown status "won"`,
		strings.Replace(string(good), `"seconds":0`, `"seconds":-1`, 1):   "cannot have taken",
	} {
		_, err := Read(strings.NewReader(text), func(*Run) {})
		assert.ErrorContains(t, err, want)
	}
}

func TestStats(t *testing.T) {
	stats := NewStats(map[string]string{
		"worker0Failures": "1", "failuresSoFar": "2", "failures": "3", "time": "0.50", "odd": "nan", "big": "9007199254740993",
		"a": `"x,\"trap\":9"`,
	})
	assert.Contains(t, stats.object, `"big":9007199254740993`)
	assert.Equal(t, []float64{3, 0.5, 0, 0, 0}, []float64{stats.Count("failures"), stats.Count("time"), stats.Count("odd"), stats.Count("trap"), stats.Count("")})
	text, _ := stats.Text("a")
	assert.Equal(t, `x,"trap":9`, text)

	require.NoError(t, json.Unmarshal([]byte(`{"a": 1, "b": 2}`), &stats))
	assert.Equal(t, 2.0, stats.Count("b"))
}

func TestFaultsAgainstKnownAnswers(t *testing.T) {
	for _, tc := range []struct {
		known     Known
		status    Status
		objective int64 // 0 for no solution; the known one is 10
		wrong     bool
	}{
		{KnownOptimum, Optimal, 10, false}, {KnownOptimum, Optimal, 11, true}, {KnownOptimum, Feasible, 11, false},
		{KnownOptimum, Feasible, 9, true}, {KnownBest, Optimal, 9, false}, {KnownBest, Optimal, 11, true},
		{KnownBest, Unsatisfiable, 0, true}, {KnownSat, Unsatisfiable, 0, true}, {KnownSat, Unknown, 0, false},
		{KnownUnsat, Unsatisfiable, 0, false}, {KnownUnsat, Feasible, 9, true},
	} {
		for sense, sign := range map[Sense]int64{Minimise: 1, Maximise: -1} {
			run := &Run{Instance: Instance{Sense: sense, Known: tc.known, Best: Integer(10 * sign)}, Status: tc.status}
			if tc.objective != 0 {
				run.Objective, run.Solutions = new(Integer(tc.objective*sign)), []Solution{{}}
			}
			assert.Equal(t, tc.wrong, len(Faults([]*Run{run})) > 0, "%v %s", tc, sense)
		}
	}
}
