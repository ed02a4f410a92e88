package report

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"io"
	"math"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/portfolio/benchmarks/internal/chart"
	"example.com/portfolio/benchmarks/internal/results"
)

// runOf has a limit of 10 s. An objective of 0 stands for no solution.
func runOf(config, instance string, status results.Status, seconds float64, objective int64, stats ...string) *results.Run {
	run := &results.Run{
		Instance: results.Instance{Name: instance, Problem: instance[:1], Digest: instance, Sense: results.Minimise},
		Config:   results.Config{Name: config, TimeLimit: 10}, Status: status, Seconds: seconds, PeakMiB: float64(10 * len(config)),
	}
	if objective != 0 {
		run.Objective = new(results.Integer(objective))
		run.Solutions = []results.Solution{{Seconds: 1, Objective: run.Objective}}
	}
	values := map[string]string{}
	for _, stat := range stats {
		name, value, _ := strings.Cut(stat, "=")
		values[name] = value
	}
	run.Stats = results.NewStats(values)
	return run
}

func studyOf(t testing.TB, opts Options, runs ...*results.Run) *Study {
	s, err := NewStudy(runs, opts)
	require.NoError(t, err)
	return s
}

// rows returns a table's values, without their intervals.
func rows(t *testing.T, s *Study, kind string) (lines []string) {
	tables, err := s.Tables([]string{kind})
	require.NoError(t, err)
	for _, row := range tables[0].Rows {
		var values []string
		for _, cell := range row {
			values = append(values, cell.Value())
		}
		lines = append(lines, strings.Join(values, " "))
	}
	return lines
}

// The figures follow from the definitions in docs/studies.md.
func TestFigures(t *testing.T) {
	s := studyOf(t, Options{Stats: []string{"llgLearnedRows/failures"}},
		runOf("a", "p1", results.Optimal, 3.75, 8, "failures=399"),
		runOf("bb", "p1", results.Optimal, 1.75, 8, "failures=99", "llgAttempts=99", "llgLearnedRows=9", "llgFailedClause=51", "llgFailedRounding=30", "llgFailedEffort=9"),
		runOf("a", "p2", results.Feasible, 10, 10), runOf("bb", "p2", results.Optimal, 2, 5),
		runOf("a", "q1", results.Unknown, 10, 0), runOf("bb", "q1", results.OutOfMemory, 4, 0),
		runOf("a", "q2", results.Unsatisfiable, 1, 0, "failures=9"), runOf("bb", "q2", results.Unsatisfiable, 1, 0, "failures=19", "llgLearnedRows=0"),
		runOf("a", "q3", results.Unsatisfiable, 1, 0),
	)
	assert.Equal(t, []string{"a 3 1 1 0 0 0", "bb 3 0 0 1 0 1"}, rows(t, s, "outcomes"))
	assert.Equal(t, []string{
		"a 2 11.188 0.8 3.250 0 0.000", "bb 3 6.188 2.2 1.000 1 5.000", "(virtual best) 3 6.188 - 1.000 - -",
	}, rows(t, s, "scores"))
	// Score: (2/3 + 1 + 1/2 + 1/2) / 4. Time: the cube root of 1/2 · 1/9 · 1.
	assert.Equal(t, []string{"bb 3 2 4 0.67 0.38 2.00 0.25 0.25 0.25 1"}, rows(t, s, "comparison"))
	assert.Equal(t, []string{"p bb 2 1 2 0.83 0.24 2.00 0.25 0.25 0.25 1", "q bb 1 1 2 0.50 1.00 2.00 - - - 0"}, rows(t, s, "problems"))
	assert.Equal(t, []string{"bb 1 0.25 0.25 0.25 0.25 0.25"}, rows(t, s, "conflicts"))
	assert.Equal(t, []string{"bb 99 9.1 33.3 56.7 0.0 0.0 0.0 10.0"}, rows(t, s, "analysis"))
	assert.Equal(t, "llgLearnedRows/failures bb 2 0.08 0.00 0.05 0.09", rows(t, s, "stats")[1])
	assert.Equal(t, "p2 - - 2.000 -", rows(t, s, "instances")[1])
	assert.Contains(t, s.Notes[0], "1 of 5 cases were not run by every configuration")
}

func plotOf(t *testing.T, s *Study, id string) Plot {
	plots := s.Plots()
	i := slices.IndexFunc(plots, func(p Plot) bool { return p.ID == id })
	require.GreaterOrEqual(t, i, 0, id)
	return plots[i]
}

func TestOnlyWhatAllRanIsCompared(t *testing.T) {
	s := studyOf(t, Options{},
		runOf("a", "p", results.Unsatisfiable, 1, 0), runOf("b", "p", results.Unsatisfiable, 1, 0), runOf("c", "p", results.Unsatisfiable, 1, 0),
		runOf("a", "q", results.Unsatisfiable, 1, 0), runOf("b", "q", results.Unsatisfiable, 9, 0),
		runOf("a", "r", results.NotFlattened, 0, 0), runOf("b", "r", results.NotFlattened, 0, 0), runOf("c", "r", results.NotFlattened, 0, 0),
	)
	assert.Equal(t, "a 2 0 0 0 1 0", rows(t, s, "outcomes")[0])
	assert.Equal(t, "a 1 1.000 1.0 - 0 0.000", rows(t, s, "scores")[0])
	assert.Equal(t, "b 1 1 1 0.50 1.00 1.00 - - - 0", rows(t, s, "comparison")[0])
	assert.Equal(t, "Cases finished, of 1", plotOf(t, s, "cactus").Title)
	assert.Contains(t, s.Notes[1], "1 of 3 cases did not flatten")
	svg, _ := plotOf(t, s, "scatter-b-a").SVG()
	assert.Equal(t, []string{"<title>p, seed 0: 1 s against 1 s<"}, regexp.MustCompile(`<title>.*?<`).FindAllString(string(svg), -1))
}

func TestASweep(t *testing.T) {
	var runs []*results.Run
	for _, threads := range []int{4, 1, 16} {
		for i := range 6 {
			runs = append(runs, runOf(fmt.Sprint("llg threads=", threads), fmt.Sprint("p", i), results.Unsatisfiable, float64(8+i)/float64(threads)-shift, 0, "failures=1", "llgLearnedRows=1"))
			runs[len(runs)-1].Config.Aliases = []string{fmt.Sprint("same threads=", threads)}
		}
	}
	s := studyOf(t, Options{}, runs...)
	assert.Equal(t, []string{"llg threads=1", "llg threads=16"}, []string{s.columns[0].Name, s.columns[2].Name})
	marks := plotOf(t, s, "speed-up").Marks
	require.Len(t, marks, 3)
	assert.Equal(t, "llg, same", marks[2].Name)
	for _, p := range marks[2].Points {
		assert.InDelta(t, p.X, p.Y, 1e-9)
	}
	assert.InDelta(t, 4, plotOf(t, s, "time-by-threads").Marks[2].Points[0].Y, 1e-9, "the first that was listed is the baseline")
	assert.Equal(t, chart.Dots, plotOf(t, s, "conflicts-llg-threads-4").Marks[0].Kind, "six make no box")

	tables, _ := studyOf(t, Options{Baselines: []string{"same threads=1"}}, runs...).Tables([]string{"comparison"})
	assert.Equal(t, "0.25 [0.25, 0.25] p=0.031", tables[0].Rows[0][5].String())
	assert.Contains(t, string(tables[0].CSV()), "score p,time p")
}

func TestCampaignsKeepTheirOrder(t *testing.T) {
	var runs []*results.Run
	for i, name := range []string{"b", "a", "c", "d"} {
		runs = append(runs, runOf(name, "p", results.Unknown, 1, 0))
		runs[i].Config.Position = []int{2, 1, 1, 2}[i]
	}
	order := ""
	for _, c := range studyOf(t, Options{}, runs...).columns {
		order += c.Name
	}
	assert.Equal(t, "abcd", order)
}

func TestWork(t *testing.T) {
	s := studyOf(t, Options{},
		runOf("a", "p", results.Unknown, 10, 0, "ticks=3500000", "pathTicks=3500000"),
		runOf("b", "p", results.Optimal, 1, 8, "ticks=3000000", "pathTicks=1000000",
			"worker0Ticks=1", "worker0Bytes=1048576", "worker0BusBytes=4096", "worker1Ticks=0", "worker2Ticks=1", "worker2Bytes=2097152"),
	)
	assert.Equal(t, []string{"b 1 0.25 0.50 1.5 2"}, rows(t, s, "work"))
}

func TestAWrongAnswerEarnsNothing(t *testing.T) {
	s := studyOf(t, Options{}, runOf("a", "p", results.Optimal, 1, 9), runOf("b", "p", results.Feasible, 10, 8))
	assert.Equal(t, "a 0 0 0 0 1 0", rows(t, s, "outcomes")[0])
	assert.Equal(t, 1.0, s.Compare("b", "a").Score.Value)
	assert.Contains(t, string(s.RunsCSV()), "p,p,a,0,wrong,")
}

func TestSeedsDoNotNarrowAnInterval(t *testing.T) {
	var runs []*results.Run
	for seed := range uint64(5) {
		for _, config := range []string{"a", "b"} {
			runs = append(runs, runOf(config, "p", results.Unsatisfiable, float64(seed+1), 0))
			runs[len(runs)-1].Seed = seed
		}
	}
	assert.True(t, math.IsNaN(studyOf(t, Options{}, runs...).Compare("b", "a").Time.Low))
}

func TestVersionsAreNeverMixed(t *testing.T) {
	old, current := runOf("a", "p", results.Unknown, 1, 0), runOf("a", "q", results.Unsatisfiable, 1, 0)
	old.Config.Digest = "0123456789"
	assert.Equal(t, []string{"a 1 0 0 0 0 0"}, rows(t, studyOf(t, Options{}, old, current), "outcomes"))
	assert.Equal(t, []string{"a@012345 0 0 1 0 0 1", "a 1 0 0 0 0 1"}, rows(t, studyOf(t, Options{AllVersions: true}, old, current), "outcomes"))
}

func TestStagesFollowTheConflicts(t *testing.T) {
	run := runOf("a", "p", results.Unknown, 1, 0, "failures=100", "llgAttempts=100")
	for _, sample := range [][3]string{{"25", "25", "0"}, {"50", "25", "25"}, {"100", "25", "75"}} {
		stats := results.NewStats(map[string]string{"failures": sample[0], "llgLearnedRows": sample[1], "llgFailedRounding": sample[2]})
		run.Timeline = append(run.Timeline, results.Sample{Stats: stats})
	}
	shares, _ := outcomesByStage(studyOf(t, Options{}, run).columns[0])
	assert.Equal(t, []float64{1, 1, 0.5, 0}, []float64{shares[0][0], shares[1][0], shares[2][0], shares[3][0]})
	assert.Equal(t, 1.0, shares[9][1])
}

func TestNamesStayText(t *testing.T) {
	const name = "=<script>&\"|\x1b[2J\n😀%s"
	s := studyOf(t, Options{}, runOf(name, name, results.Optimal, 1, 3), runOf("b", name, results.Optimal, 2, 3))
	tables, _ := s.Tables(TableKinds())
	page, err := s.HTML(tables, s.Plots())
	require.NoError(t, err)
	assert.NotContains(t, string(page), "<script")
	assert.Contains(t, string(page), "=&lt;script&gt;&amp;")
	assert.NotContains(t, s.Text(tables), "\x1b")
	assert.Contains(t, s.Markdown(tables), `=\<script\>\&"\| \[2J 😀%s`)
	assert.Contains(t, s.LaTeX(tables), `=\textless{}script\textgreater{}\&\texttt{"}\textbar{} {[}2J 😀\%s`)
	assert.Contains(t, string(s.RunsCSV()), "\n'=,\"'=<script>")
	for _, table := range tables {
		assert.NotRegexp(t, `(^|[,\n])"?=`, string(table.CSV()))
	}
	for _, plot := range s.Plots() {
		assert.Regexp(t, `^[a-z0-9-]+$`, plot.ID)
		svg, _ := plot.SVG()
		requireXML(t, svg)
	}
}

func requireXML(t *testing.T, text []byte) {
	var err error
	for decoder := xml.NewDecoder(bytes.NewReader(text)); err == nil; {
		_, err = decoder.Token()
	}
	require.ErrorIs(t, err, io.EOF)
}

// FuzzResults takes a results file all the way to its tables and plots.
func FuzzResults(f *testing.F) {
	sample, err := os.ReadFile("../results/testdata/v1.jsonl")
	require.NoError(f, err)
	f.Add(sample)
	const line = `{"version":1,"key":"k","instance":{"name":"i","sense":"min"},"config":{"name":"c","timeLimit":1},"status":"optimal","seconds":0.5,` +
		`"objective":3,"solutions":[{"t":0.1,"objective":3}],"stats":{"failures":9,"llgAttempts":9,"llgLearnedRows":1,"workers":2,"worker0From1":5},` +
		`"timeline":[{"t":0,"stats":{"failures":1,"objectiveBound":1}},{"stats":{"failures":5}},{"stats":{"failures":9,"llgLearnedRows":1}}]}` + "\n"
	f.Add([]byte(line + strings.Replace(line, `"c"`, `"d"`, 1) + line[:40]))
	f.Fuzz(func(t *testing.T, text []byte) {
		var runs []*results.Run
		if _, err := results.Read(bytes.NewReader(text), func(run *results.Run) { runs = append(runs, run) }); err != nil || len(runs) == 0 {
			return
		}
		s := studyOf(t, Options{AllVersions: len(text)%2 == 0}, runs...)
		tables, err := s.Tables(TableKinds())
		require.NoError(t, err)
		require.Contains(t, s.Markdown(tables), "### Outcomes")
		require.Equal(t, "problem", string(s.RunsCSV()[:7]))
		for _, plot := range s.Plots() {
			svg, err := plot.SVG()
			require.NoError(t, err)
			requireXML(t, svg)
		}
	})
}
