package campaign

import (
	"bytes"
	_ "embed"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/portfolio/benchmarks/internal/results"
	"example.com/portfolio/benchmarks/internal/suite"
	"example.com/portfolio/core"
	"example.com/portfolio/fzn"
	"example.com/portfolio/internal/options"
	"example.com/portfolio/strategies"
	"example.com/portfolio/worker"
)

func configOf(t *testing.T, settings ...string) Config {
	c := Default()
	for _, setting := range settings {
		key, value, _ := strings.Cut(setting, "=")
		var err error
		c, err = c.With(key, value)
		require.NoError(t, err)
	}
	return c.Described()
}

func argsByName(configs []Config) map[string]string {
	args := map[string]string{}
	for _, c := range configs {
		args[c.Name] = strings.Join(c.ownArgs(), " ")
	}
	return args
}

func TestVary(t *testing.T) {
	configs, err := Vary([]Config{Default()}, "strategies=lcg,llg;lns")
	require.NoError(t, err)
	configs, err = Vary(configs, "minimise=0")
	require.NoError(t, err)
	assert.Equal(t, map[string]string{
		"lcg,llg minimise=0": "--strategies lcg,llg --minimise=false", "lns minimise=0": "--strategies lns --minimise=false",
	}, argsByName(configs))
}

func TestAblate(t *testing.T) {
	configs, err := Ablate([]Config{configOf(t, "strategies=llg-slack", "guided=false")}, io.Discard)
	require.NoError(t, err)
	require.NoError(t, CheckNames(configs))
	args := argsByName(configs)
	assert.Equal(t, "--strategies llg-slack --guided=false --learn-rows=false", args["llg-slack no-learn-rows"])
	assert.Equal(t, "--strategies llg-slack --guided=false --slack-limit=-1", args["llg-slack slack-limit=-1"])
	assert.NotContains(t, args, "llg-slack no-guided")
	assert.NotContains(t, args, "llg-slack no-shared-rows")

	configs, _ = Ablate([]Config{configOf(t, "strategies=lcg:minimise=true,lns")}, io.Discard)
	args = argsByName(configs)
	const name = "lcg:minimise=true,lns "
	assert.Equal(t, "--strategies lcg:minimise=false,lns --minimise=false", args[name+"no-minimise"])
	assert.Equal(t, "--strategies lns", args[name+"no-worker-0"])
	assert.Contains(t, args[name+"no-shared-rows"], "--share clauses,bounds")
	assert.NotContains(t, args, name+"no-gomory", "no worker relaxes")
	assert.Contains(t, args, name+"lns-patience=0")

	var log strings.Builder
	configs, _ = Ablate([]Config{configOf(t, "strategies=mip"), configOf(t, "threads=2")}, &log)
	args = argsByName(configs)
	for _, label := range []string{"no-relax", "no-cover-cuts", "relax-effort=0", "order-limit=0", "hall-sets=never", "no-presolve-symmetry"} {
		assert.Contains(t, args, "mip "+label)
	}
	assert.NotContains(t, args, "mip no-lns-varies")
	assert.Regexp(t, `"default" is not run with .*turn-weight=`, log.String())
}

func TestDistinct(t *testing.T) {
	configs, _ := Vary([]Config{Default()}, "strategies=lcg,llg,llg-slack")
	configs, _ = Vary(configs, "slack-limit=0,16")
	var names []string
	for _, c := range Distinct(configs) {
		names = append(names, fmt.Sprint(c.Name, c.Aliases))
	}
	assert.Equal(t, []string{
		"lcg slack-limit=0[lcg slack-limit=16]", "llg slack-limit=0[llg-slack slack-limit=0]", "llg slack-limit=16[llg-slack slack-limit=16]",
	}, names)

	for _, tc := range []struct {
		a, b string
		same bool
	}{
		{"threads=1", "strategies=lcg", true},
		{"share=none", "share=rows", true},
		{"tree-report=1", "lns-conflicts=1", true},
		{"gomory=true", "gomory=false", false}, // on floats
		{"relax-floats=false gomory=true", "relax-floats=false gomory=false", true},
		{"threads=2 share=none", "threads=2 share=rows", false},
		{"free=1 strategies=lcg", "free=1 strategies=lcg:branching=model", false},
		{"flags=--learn-rows slack-limit=0", "flags=--learn-rows slack-limit=1", false},
		{"binary=old slack-limit=0", "binary=old slack-limit=1", false},
	} {
		assert.Equal(t, tc.same, configOf(t, strings.Fields(tc.a)...).Effect() == configOf(t, strings.Fields(tc.b)...).Effect(), tc.a)
	}
}

// A grid would lose a configuration if Matters denied an effect that an option has.
func TestWhatDoesNotMatterChangesNoTick(t *testing.T) {
	problem, err := fzn.ReadFile(t.Context(), "../../sample/lotsizing/n007.fzn")
	require.NoError(t, err)
	work := func(s strategies.Strategy, config core.Config) map[string]int64 {
		result, err := worker.Solve(t.Context(), problem.Model(), worker.Options{Threads: 1, Strategies: []strategies.Strategy{s}, Config: config, Deterministic: true, WorkLimit: 1e6})
		require.NoError(t, err)
		return map[string]int64{"ticks": result.Stats.Get("ticks"), "failures": result.Stats.Get("failures")}
	}
	rng := rand.New(rand.NewPCG(1, 2))
	for name := range strategies.Names() {
		s, _ := strategies.Parse(name)
		want := work(s, core.Config{})
		for range 2 {
			var idle core.Config
			opts := Default().WorkerOptions(s, idle)
			for _, o := range options.Table() {
				if value := o.Random(rng); !Matters(o, &opts, false) {
					require.NoError(t, errors.Join(idle.Set(o.Name, value), opts.Set(o.Name, value)))
				}
			}
			assert.Equal(t, want, work(s, idle), name)
		}
	}
}

func TestAPeersPathMayHoldSpaces(t *testing.T) {
	for text, want := range map[string][]string{
		`c=/it's my - dir/c.msc -x`:     {"c", "/it's my - dir/c.msc", "-x"},
		`my dir/c.msc`:                  {"c", "my dir/c.msc"},
		`c="my dir/c.msc" --log='a b'`:  {"c", "my dir/c.msc", "--log=a b"},
		`gecode --with other.msc "a b"`: {"gecode", "gecode", "--with", "other.msc", "a b"},
	} {
		peer, err := Default().Peer(text)
		require.NoError(t, err)
		assert.Equal(t, want, append([]string{peer.Name, peer.peer}, peer.flags...))
	}
	_, err := Default().Peer(`gecode "a`)
	assert.ErrorContains(t, err, "is not closed")
}

// The script of a solver that does not say why it stops finds "$0" from its second start on.
func TestARunThatASignalCutShortIsMadeAgain(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("needs a shell")
	}
	const once, solve = `mkdir "$0" 2>/dev/null && `, `; echo ----------`
	for script, want := range map[string]results.Status{
		once + `kill $$` + solve:  results.Satisfied,
		once + `exit 143` + solve: results.Satisfied,
		once + `exit 0` + solve:   results.Satisfied,
		once + `exec echo '%%%mzn-stat: stopReason="interrupted"'` + solve: results.Satisfied,
		once + `exec echo '%%%mzn-stat: stopReason="work limit"'` + solve:  results.Unknown,
		`echo '%%%mzn-stat: stopReason="memory limit"'`:                    results.OutOfMemory,
		`exit 0`:  results.Unknown,
		`kill $$`: results.Crashed,
	} {
		job := Job{Run: results.Run{Config: results.Config{TimeLimit: 600}}, Command: []string{"sh", "-c", script, filepath.Join(t.TempDir(), "started")}}
		run, err := job.Execute(t.Context())
		require.NoError(t, err)
		assert.Equal(t, want, run.Status, script)
	}
}

func TestPeersDeclareTheirThreads(t *testing.T) {
	for _, text := range []string{"dir/g.msc -p 3 -f -x", "g=dir/g.msc -x -p3 -f"} {
		peer, err := configOf(t, "strategies=llg").Peer(text)
		require.NoError(t, err)
		assert.Equal(t, Config{Name: "g", peer: "dir/g.msc", library: ownLibrary, threads: 3, free: true, flags: []string{"-x"}}, peer)
	}
}

//go:embed testdata/version1.toml
var study string

func TestStudyFile(t *testing.T) {
	configs, err := parseConfigs(study, "dir", Default())
	require.NoError(t, err)
	assert.Equal(t, map[string]string{"low slack": "--strategies llg --slack-limit=1", "chuffed": ""}, argsByName(configs))
	assert.Equal(t, []any{2, filepath.Join("dir", "chuffed.msc"), true}, []any{configs[0].threads, configs[1].peer, configs[1].free})

	for _, tc := range [][3]string{
		{"version = 1", "version = 2", "this release reads version 1"}, {"version = 1", "", "must begin with"},
		{"threads", "thread", `configuration 1: unknown setting "thread" (did you mean "threads"?)`},
		{"free", "minimise", "a peer takes only"}, {`name = "chuffed"`, "", "configuration 2: it needs a name"},
		{`"llg"`, `["llg"]`, "strategies takes a text"}, {"[[config]]", "[[configs]]", `unknown key "configs"`},
		{"true", strings.Repeat("[", 999), "nested more than 64 deep"},
	} {
		_, err := parseConfigs(strings.Replace(study, tc[0], tc[1], 1), "", Default())
		assert.ErrorContains(t, err, tc[2])
	}
}

func FuzzStudyFile(f *testing.F) {
	f.Add(study)
	f.Add("version = 1\nconfig = [{name = 'a', flags = '-p 2 -f', share = 'none'}]")
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, text string) {
		if strings.ContainsAny(text, `/\`) {
			t.Skip("it could name a portfolio file outside the folder")
		}
		configs, _ := parseConfigs(text, dir, Default())
		for _, c := range configs {
			require.NotEmpty(t, c.Name)
			require.Positive(t, c.threads)
		}
	})
}

func parseOutput(goal suite.Goal, text string) (run results.Run) {
	out := newOutput(goal)
	for part := range slices.Chunk([]byte(text), 7) {
		_, _ = out.Write(part)
	}
	out.fill(&run)
	return run
}

func TestOutput(t *testing.T) {
	const solution, stat = "----------\r\n", "%%%mzn-stat: "
	minimise := suite.Goal{Sense: results.Minimise, Objective: "x"}
	for _, tc := range []struct {
		goal      suite.Goal
		text      string
		status    results.Status
		objective *results.Value
	}{
		{minimise, "x = 4;\nxs = [" + strings.Repeat("1,", 9000) + "];\n" + solution + "==========", results.Optimal, literal("4")},
		{minimise, "x = 4;\n" + solution + "x = 3;\n", results.Feasible, literal("4")},
		{minimise, solution + stat + "objective=9\n" + solution + stat + "objective=7\n", results.Feasible, literal("7")},
		{minimise, "x = -2.5e-1;\n" + solution, results.Feasible, literal("-0.25")},
		{minimise, solution + stat + "objective=7.0\n", results.Feasible, new(results.Integer(7))},
		{minimise, solution, results.Feasible, nil},
		{minimise, "", results.Unknown, nil},
		{minimise, "==========\n", results.Crashed, nil},
		{minimise, stat + "worker1State=\"failed\"\n=====UNSATISFIABLE=====\n", results.Crashed, nil},
		{suite.Goal{Sense: results.Satisfy}, "x = 1;\n" + solution, results.Satisfied, nil},
	} {
		run := parseOutput(tc.goal, tc.text)
		assert.Equal(t, []any{tc.status, tc.objective}, []any{run.Status, run.Objective}, tc.text)
	}
}

func TestALongTimelineIsThinnedEvenly(t *testing.T) {
	var text strings.Builder
	for i := 1; i <= 1000; i++ {
		text.WriteString("%%%mzn-stat: failures=" + fmt.Sprint(i) + "\n%%%mzn-stat-end\n")
	}
	timeline := parseOutput(suite.Goal{}, text.String()).Timeline
	require.LessOrEqual(t, len(timeline), maxSamples)
	before := 0.0
	for _, sample := range append(timeline, results.Sample{Stats: results.NewStats(map[string]string{"failures": "1000"})}) {
		assert.LessOrEqual(t, sample.Stats.Count("failures")-before, 100.0)
		before = sample.Stats.Count("failures")
	}
}

func TestLocalNeverOversubscribes(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("needs a shell")
	}
	log := filepath.Join(t.TempDir(), "log")
	var jobs []Job
	for i := range 12 {
		threads := 1 + i%3
		code := fmt.Sprintf(`echo %d >>"$0"; sleep 0.02; echo -%[1]d >>"$0"; echo ----------`, threads)
		jobs = append(jobs, Job{Run: results.Run{Config: results.Config{Threads: threads, TimeLimit: 60}}, Command: []string{"sh", "-c", code, log}})
	}
	kept := 0
	require.NoError(t, Local{Cores: 3}.Execute(t.Context(), jobs, func(*results.Run) error { kept++; return nil }))
	assert.Equal(t, len(jobs), kept)
	text, _ := os.ReadFile(log)
	busy := int64(0)
	for word := range strings.FieldsSeq(string(text)) {
		busy += int64(literal(word).Float())
		require.LessOrEqual(t, busy, int64(3))
	}
}

func TestTheBarStaysBelowMessages(t *testing.T) {
	var screen bytes.Buffer
	p := &Progress{out: &screen, terminal: true}
	p.Begin(3, 1)
	p.Ran(&results.Run{Status: results.Unknown})
	fmt.Fprintln(p, "news")
	p.End()
	assert.Regexp(t, `news\n\r\x1b\[K\[#{20}\.{10}\] 2/3, \w+ left`, screen.String())
}
