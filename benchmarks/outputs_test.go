package benchmarks

import (
	"bytes"
	"compress/gzip"
	"context"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestNoOutputOverwritesAnInputOrResults(t *testing.T) {
	sample, err := os.ReadFile("internal/results/testdata/v1.jsonl")
	require.NoError(t, err)
	var packed bytes.Buffer
	packer := gzip.NewWriter(&packed)
	_, err = packer.Write(sample)
	require.NoError(t, err)
	require.NoError(t, packer.Close())
	const model = "% *: 3 proof\nvar 1..9: x :: output_var;\nsolve minimize x;\n"
	files := map[string]string{
		"a.jsonl": string(sample), "b.jsonl": string(sample), "old.gz": packed.String(),
		"t-scores.csv": string(sample), "plots/cactus.svg": string(sample),
		"a.fzn": model, "b.fzn": model, "m.mzn": `include "part.inc";`, "part.inc": "solve satisfy;", "empty.json": "",
		"suite.tsv": "model\na.fzn\n", "p.toml": "version = 1\n", "study.toml": "version = 1\n[[config]]\nname = \"a\"\nconfig = \"p.toml\"\n",
	}
	commands := map[string]func(context.Context, []string, io.Writer, io.Writer) error{"bench": Bench, "report": Report, "tune": Tune}
	for _, line := range []string{
		"report --html a.jsonl b.jsonl", // as the shell expands --html *.jsonl
		"report --markdown a.jsonl b.jsonl",
		"report --csv a.jsonl b.jsonl",
		"report --latex a.jsonl b.jsonl",
		"tune -p 1 --budget 1s --out p.toml --start p.toml a.fzn b.fzn",
		"report --html old.gz b.jsonl",
		"report --html soft b.jsonl",
		"report --html hard b.jsonl",
		"report --csv t.csv t-scores.csv",
		"report --plots plots b.jsonl",
		"report --plot cactus=plots/cactus.svg b.jsonl",
		"bench --html a.jsonl a.fzn",
		"bench --html a.fzn b.fzn",
		"bench --html suite.tsv suite.tsv",
		"bench --html part.inc m.mzn",
		"bench --html study.toml --study study.toml a.fzn",
		"bench --html p.toml --study study.toml a.fzn",
		"bench --html p.toml --config p.toml a.fzn",
		"bench --html p.toml --flags=--config=p.toml a.fzn",
		"bench --html here/new.jsonl --out new.jsonl a.fzn",
		"bench --html dangling --out new.jsonl a.fzn",
		"bench --out empty.json m.mzn empty.json",
		"tune -p 1 --budget 1s --out a.jsonl a.fzn b.fzn",
		"tune -p 1 --budget 1s --out suite.tsv suite.tsv b.fzn",
		"tune -p 1 --budget 1s --out here/new.jsonl --runs new.jsonl a.fzn b.fzn",
		"tune -p 1 --budget 1s --runs empty.json m.mzn empty.json a.fzn",
	} {
		t.Run(line, func(t *testing.T) {
			t.Chdir(t.TempDir())
			require.NoError(t, os.Mkdir("plots", 0o777))
			for name, text := range files {
				require.NoError(t, os.WriteFile(name, []byte(text), 0o666))
			}
			require.NoError(t, os.Link("a.jsonl", "hard"))
			for link, target := range map[string]string{"soft": "a.jsonl", "here": ".", "dangling": "new.jsonl"} {
				require.NoError(t, os.Symlink(target, link))
			}
			args := strings.Fields(line)
			if args[0] != "report" {
				args = append(args, "--cache", filepath.Join(t.TempDir(), "cache"))
			}
			assert.ErrorContains(t, commands[args[0]](t.Context(), args[1:], io.Discard, io.Discard), "write to another file")
			for name, text := range files {
				held, err := os.ReadFile(name)
				require.NoError(t, err)
				assert.True(t, text == string(held), "%s was changed", name)
			}
			assert.NoFileExists(t, "starts", "the refusal comes before any run")
		})
	}
}

func TestAReportReplacesAnEarlierOne(t *testing.T) {
	dir := t.TempDir()
	args := []string{"internal/results/testdata/v1.jsonl", "--csv", filepath.Join(dir, "r.csv"), "--markdown", filepath.Join(dir, "r.md")}
	first := Report(t.Context(), args, io.Discard, io.Discard)
	require.NoError(t, os.WriteFile(filepath.Join(dir, "r.md"), []byte("stale"), 0o666))
	assert.Equal(t, first, Report(t.Context(), args, io.Discard, io.Discard))
	text, err := os.ReadFile(filepath.Join(dir, "r.md"))
	require.NoError(t, err)
	assert.Contains(t, string(text), "###")
}
