package internal_test

import (
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const module = "example.com/portfolio/"

// Tests and files for other platforms count too, so the sources are read directly.
func TestNothingHereImportsAPackageAbove(t *testing.T) {
	ownImports := 0
	require.NoError(t, filepath.WalkDir(".", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".go" {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		for _, spec := range file.Imports {
			if imported, ours := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), module); ours {
				ownImports++
				assert.True(t, strings.HasPrefix(imported, "internal/"), "internal/%s imports %s", path, imported)
			}
		}
		return nil
	}))
	assert.Positive(t, ownImports, "the module has another name")
}
