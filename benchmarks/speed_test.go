package benchmarks

import (
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/portfolio/benchmarks/internal/results"
)

// BenchmarkOverhead reports what a campaign takes for each run of a solver that
// does nothing: an upper bound, which includes starting that solver.
func BenchmarkOverhead(b *testing.B) {
	const runs = 1000
	dir := b.TempDir()
	solver, model := filepath.Join(dir, "solver"), filepath.Join(dir, "a.fzn")
	require.NoError(b, os.WriteFile(solver, []byte("#!/bin/sh\necho =====UNSATISFIABLE=====\n"), 0o777))
	require.NoError(b, os.WriteFile(model, []byte("solve satisfy;"), 0o666))
	for b.Loop() {
		args := []string{"--binary", solver, "--cores", "1", "--seeds", fmt.Sprint(runs), "--cache", dir, "--out", filepath.Join(b.TempDir(), "runs"), model}
		require.NoError(b, Bench(b.Context(), args, io.Discard, io.Discard))
	}
	b.ReportMetric(b.Elapsed().Seconds()*1000/runs/float64(b.N), "ms/run")
}

// BenchmarkReport writes the page and the CSV files on 100,000 runs: copies of
// real ones with random times, as 10 configurations × 2,000 instances × 5 seeds.
func BenchmarkReport(b *testing.B) {
	var recorded []*results.Run
	_, err := results.ReadFile("internal/results/testdata/v1.jsonl", func(run *results.Run) { recorded = append(recorded, run) })
	require.NoError(b, err)
	dir, rng := b.TempDir(), rand.New(rand.NewPCG(1, 2))
	path := filepath.Join(dir, "runs.jsonl")
	store, err := results.Open(path, "")
	require.NoError(b, err)
	for i := range 100_000 {
		config, instance := i%10, i/10%2000
		run := *recorded[config%len(recorded)]
		run.Key, run.Seed, run.Seconds = fmt.Sprint(i), uint64(i/20000), math.Exp(rng.NormFloat64())
		run.Config.Name, run.Instance.Name, run.Instance.Problem = fmt.Sprint("c", config), fmt.Sprint("i", instance), fmt.Sprint("p", instance/20)
		require.NoError(b, store.Append(&run))
	}
	require.NoError(b, store.Close())
	info, _ := os.Stat(path)
	b.SetBytes(info.Size())
	for b.Loop() {
		require.NoError(b, Report(b.Context(), []string{path, "--html", filepath.Join(dir, "r.html"), "--csv", filepath.Join(dir, "r.csv")}, io.Discard, io.Discard))
	}
}
