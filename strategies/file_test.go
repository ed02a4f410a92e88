package strategies

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/portfolio/internal/options"
	"example.com/portfolio/sharing"
)

const sample = "testdata/version1.toml"

func written(t testing.TB, p Portfolio) string {
	var text strings.Builder
	require.NoError(t, p.Write(&text))
	return text.String()
}

func sampleText(t testing.TB) string {
	text, err := os.ReadFile(sample)
	require.NoError(t, err)
	return strings.ReplaceAll(string(text), "\r", "")
}

func TestVersion1(t *testing.T) {
	p, err := ReadFile(sample)
	require.NoError(t, err)
	assert.Equal(t, "[lcg llg+lns:restarts=stable:slack-limit=1]", fmt.Sprint(p.Strategies))
	assert.Equal(t, sharing.Policy{NoRows: true}, p.Share)
	assert.Equal(t, "[{presolve-probe false} {share-clause-size 6}]", fmt.Sprint(options.Edits(p.Config).List()))

	_, withoutComment, _ := strings.Cut(sampleText(t), "\n")
	assert.Equal(t, withoutComment, written(t, p))
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	want, err := ReadFile(sample)
	require.NoError(t, err)
	text := sampleText(t)
	utf16 := []byte{0xff, 0xfe}
	for _, c := range []byte(text) {
		utf16 = append(utf16, c, 0)
	}
	for name, saved := range map[string]string{
		"mark and CRLF":    "\ufeff" + strings.ReplaceAll(text, "\n", "\r\n"),
		"UTF-16":           string(utf16),
		"Latin-1 comment":  "# caf\xe9\n" + text,
		"no final newline": strings.TrimSpace(text),
		"dotted rule":      "# " + strings.Repeat(".", 100) + "\n" + text,
	} {
		path := filepath.Join(t.TempDir(), "my portfolio.toml")
		require.NoError(t, os.WriteFile(path, []byte(saved), 0o600))
		got, err := ReadFile(path)
		require.NoError(t, err, name)
		assert.Equal(t, want, got, name)
	}
}

var badFiles = map[string]string{
	"":                                  `must begin with "version = 1"`,
	"version = 2":                       "has version 2, but this release reads version 1",
	"version = [1]":                     "but this release reads version 1",
	"version = 1\nshare = ":             "line 2, column",
	"version = 1\nshare = 3":            "share must be a string",
	"version = 1\n[[workers]]":          `did you mean "worker"?`,
	"version = 1\n[worker]":             "with double brackets",
	"version = 1\nworker = [1]":         "number 1: it needs a line such as",
	"version = 1\nminimise = true":      "belongs under [options]",
	"version = 1\noptions = 3":          "one table of options",
	"version = 1\n[options]\nguided=3":  "[options]: option guided takes true or false",
	"a = " + strings.Repeat("[\n", 999): "line 65: nested more than 64 deep",
	strings.Repeat("a.", 999) + "a = 1": "nested more than 64 deep",
	"version = 1\nworker = [{strategy = 'lcg'}, {strategy = 'llg', minimize = true}]": `number 2: unknown option "minimize" (did you mean "minimise"?)`,
}

func TestBadFiles(t *testing.T) {
	for text, want := range badFiles {
		_, err := decode(text)
		assert.ErrorContains(t, err, want)
	}
	_, err := ReadFile("testdata/missing.toml")
	assert.ErrorContains(t, err, "missing.toml")
}

func FuzzPortfolioFile(f *testing.F) {
	f.Add(sampleText(f))
	for text := range badFiles {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if p, err := decode(text); err == nil {
			again, err := decode(written(t, p))
			require.NoError(t, err)
			require.Equal(t, written(t, p), written(t, again))
		}
	})
}
