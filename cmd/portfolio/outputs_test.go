package main

import (
	"bytes"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestNoOutputOverwritesAnInputOrResults(t *testing.T) {
	t.Chdir(t.TempDir())
	const model, results = "solve satisfy;\n", `{"version":1,"key":"k"}` + "\n"
	files := map[string]string{
		"model": model, "other.fzn": model, "p.toml": "version = 1\n",
		"runs.jsonl": results, "portfolio-mznlib/runs.jsonl": results,
	}
	require.NoError(t, os.Mkdir("portfolio-mznlib", 0o777))
	for name, text := range files {
		require.NoError(t, os.WriteFile(name, []byte(text), 0o666))
	}
	for _, line := range []string{
		"--cpuprofile ./model model",
		"--cpuprofile other.fzn model",
		"--cpuprofile runs.jsonl model",
		"--cpuprofile p.toml --config p.toml model",
		"install --dir .",
	} {
		var out bytes.Buffer
		assert.Equal(t, 1, run(t.Context(), strings.Fields(line), &out, &out), line)
		assert.Contains(t, out.String(), "write to another file", line)
	}
	for name, text := range files {
		held, err := os.ReadFile(name)
		require.NoError(t, err)
		assert.Equal(t, text, string(held), name)
	}
}
