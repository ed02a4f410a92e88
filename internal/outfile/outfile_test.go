package outfile

import (
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestResultsAreKnownByTheirContent(t *testing.T) {
	t.Chdir(t.TempDir())
	for text, isResults := range map[string]bool{
		`{"version":1,"key":"k"}`:          true,
		`{"version":7,"ke`:                 true,
		`{"key": "k", "version": 1}`:       true,
		"\ufeff\r\n{\"ver\n{\"version\":1": true,
		`{"version":"1.0","variables":{}}`: false,
		"version = 1\n":                    false,
		"<!doctype html>":                  false,
		"":                                 false,
	} {
		require.NoError(t, os.WriteFile("out", []byte(text), 0o666))
		assert.Equal(t, isResults, Guard{}.Check("out") != nil, "%q", text)
		assert.Equal(t, isResults, CheckResults(".") != nil, "%q", text)
	}
}

func TestAliasesOfAFileThatIsYetToBeMade(t *testing.T) {
	dir := t.TempDir()
	t.Chdir(dir)
	require.NoError(t, os.MkdirAll("a/b", 0o777))
	for link, target := range map[string]string{"deep": "a/b", "dangling": "deep/../new", "loop": "loop"} {
		require.NoError(t, os.Symlink(target, link))
	}
	guard := Guard{"a/new", os.DevNull}
	for _, alias := range []string{"./a//new", dir + "/a/new", "deep/../new", "dangling"} {
		assert.Error(t, guard.Check(alias), alias)
	}
	for _, other := range []string{"new", "deep/new", "loop", "new.fzn", os.DevNull, ""} {
		assert.NoError(t, guard.Check(other), other)
	}
}
