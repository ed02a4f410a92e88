package benchmarks

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"example.com/portfolio/benchmarks/internal/results"
	"example.com/portfolio/fzn"
)

const asChild = "PORTFOLIO_TEST_CHILD"

// TestMain lets the test binary stand in for portfolio, with a solver that does
// as the comments of its FlatZinc file say.
func TestMain(m *testing.M) {
	if os.Getenv(asChild) == "" {
		os.Setenv(asChild, "1")
		os.Exit(m.Run())
	}
	ctx, _ := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	var err error
	switch args := os.Args[1:]; args[0] {
	case "--version":
		fmt.Println("fake 1.0")
	case "install":
		err = installLibrary(args[2])
	case "bench":
		err = Bench(ctx, args[1:], os.Stdout, os.Stderr)
	default:
		fakeSolve(ctx, args)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func installLibrary(dir string) error {
	self, _ := os.Executable()
	_, err := fzn.Install(dir, fzn.InstallOptions{Executable: self, Version: "1.0"})
	return err
}

// fakeSolve follows the first line "% WORD: ACTION" whose word is among its
// arguments or is "*". It notes each start in the file "starts" beside the model.
func fakeSolve(ctx context.Context, args []string) {
	path := args[len(args)-1]
	dir, action := filepath.Dir(path), []string{"unknown"}
	text, _ := os.ReadFile(path)
	for line := range strings.Lines(string(text)) {
		word, rest, ok := strings.Cut(strings.TrimPrefix(line, "% "), ": ")
		if ok && (word == "*" || slices.Contains(args, word)) {
			action = strings.Fields(rest)
			break
		}
	}
	starts, _ := os.OpenFile(filepath.Join(dir, "starts"), os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o666)
	fmt.Fprintln(starts, filepath.Base(path), strings.Join(args[:len(args)-1], " "))
	reason := "no proof"
	defer func() { fmt.Printf("%%%%%%mzn-stat: stopReason=%q\n", reason) }()
	for _, step := range action {
		switch step {
		case "proof":
			fmt.Println("%%%mzn-stat: failures=200\n%%%mzn-stat-end\n==========")
		case "unsat":
			fmt.Println("=====UNSATISFIABLE=====")
		case "unknown":
			fmt.Println("=====UNKNOWN=====")
		case "crash":
			panic("the fake solver crashes")
		case "gate": // waits for the file "open"; a signal ends it as it does the real solver
			for _, err := os.Stat(filepath.Join(dir, "open")); err != nil; _, err = os.Stat(filepath.Join(dir, "open")) {
				if time.Sleep(5 * time.Millisecond); ctx.Err() != nil {
					fmt.Println("=====UNKNOWN=====")
					reason = "interrupted"
					return
				}
			}
		case "hog":
			hoard := bytes.Repeat([]byte{1}, 200<<20)
			<-ctx.Done()
			runtime.KeepAlive(hoard)
		default:
			fmt.Printf("x = %s;\n----------\n", step)
		}
	}
}

// lab is a folder with instances, results and a cache.
type lab struct {
	*testing.T
	dir, models, out string
}

// newLab writes one instance, which minimises, for each name and script.
func newLab(t *testing.T, scripts map[string]string) lab {
	dir := filepath.Join(t.TempDir(), "it's 100%a $(lab)")
	l := lab{t, dir, filepath.Join(dir, "models"), filepath.Join(dir, "runs.jsonl")}
	for name, script := range scripts {
		l.instance(name, script)
	}
	return l
}

func (l lab) write(name, text string) string {
	path := filepath.Join(l.dir, name)
	require.NoError(l, os.MkdirAll(filepath.Dir(path), 0o777))
	require.NoError(l, os.WriteFile(path, []byte(text), 0o666))
	return path
}

func (l lab) read(name string) string {
	text, err := os.ReadFile(filepath.Join(l.dir, name))
	require.NoError(l, err)
	return string(text)
}

func (l lab) instance(name, script string) {
	l.write("models/"+name+".fzn", "% "+strings.ReplaceAll(script, "; ", "\n% ")+"\nvar 0..9: x :: output_var;\nsolve minimize x;\n")
}

func (l lab) args(args ...string) []string {
	return append([]string{"--out", l.out, "--cache", filepath.Join(l.dir, "cache")}, args...)
}

// bench returns all that the command printed.
func (l lab) bench(args ...string) (string, error) {
	var out bytes.Buffer
	err := Bench(l.Context(), l.args(args...), &out, &out)
	return out.String(), err
}

func (l lab) mustBench(args ...string) string {
	out, err := l.bench(args...)
	require.NoError(l, err, out)
	return out
}

func (l lab) starts() []string {
	text, _ := os.ReadFile(filepath.Join(l.models, "starts"))
	return slices.Collect(strings.Lines(string(text)))
}

func (l lab) runs() (runs []*results.Run) {
	_, err := results.ReadFile(l.out, func(run *results.Run) { runs = append(runs, run) })
	require.NoError(l, err)
	return runs
}

func (l lab) statuses() (statuses []results.Status) {
	for _, run := range l.runs() {
		statuses = append(statuses, run.Status)
	}
	return statuses
}

func (l lab) awaitStarts(n int) {
	require.Eventually(l, func() bool { return len(l.starts()) >= n }, 3*time.Minute, 5*time.Millisecond)
}
