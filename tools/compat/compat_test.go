package main

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const checkout = "../.."

func TestEveryReleaseKeepsWorking(t *testing.T) {
	dependOnSources(t)
	present, err := surface(checkout)
	require.NoError(t, err)
	records, err := filepath.Glob("testdata/*.txt")
	require.NoError(t, err)
	require.NotEmpty(t, records)
	for _, record := range records {
		text, err := os.ReadFile(record)
		require.NoError(t, err)
		released := strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' || r == '\r' })
		require.NotEmpty(t, released)
		for _, fact := range broken(released, present) {
			t.Errorf("%s promises what no longer holds: %s", record, fact)
		}
	}
}

// dependOnSources makes "go test" drop its cached pass when a source changes. It
// notes the folders that a test lists, but not what the test's children read.
func dependOnSources(t *testing.T) {
	root, err := filepath.Abs(checkout)
	require.NoError(t, err)
	require.NoError(t, filepath.WalkDir(root, func(_ string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && entry.Name() == ".git" {
			return fs.SkipDir
		}
		return err
	}))
}

func factsOf(t *testing.T, source string) facts {
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, "p.go", "package p; type hidden struct{ A int }; type other int; "+source, 0)
	require.NoError(t, err)
	pkg, err := new(types.Config).Check("p", files, []*ast.File{file}, nil)
	require.NoError(t, err)
	return describe([]*types.Package{pkg})
}

func TestWhichChangesBreakAProgram(t *testing.T) {
	for _, c := range []struct {
		before, after string
		breaks        bool
	}{
		{"func F() {}", "", true},
		{"func F(int) {}", "func F(int64) {}", true},
		{"func F(...int) {}", "func F([]int) {}", true},
		{"func F(hidden) {}", "func F(hidden, int) {}", true},
		{"func F(hidden, int) {}", "func F(other, bool) {}", true},
		{"const C = 1", "const C = 2", true},
		{"var V int", "var V bool", true},
		{"type T int", "type T string", true},
		{"type T struct{ A, B int }", "type T struct{ A int }", true},
		{"type T struct{ A int }", "type T struct{ A int; b []int }", true},
		{"type T struct{ A int }", "type T struct{ hidden }", true},
		{"type T struct{ hidden }", "type T struct{ other }", true},
		{"type T int; func (T) M() {}", "type T int; func (*T) M() {}", true},
		{"type I interface{ M() }", "type I interface{ M(); N() }", true},

		{"func F(a int) {}", "func F(b int) {}; func G() {}", false},
		{"func F(*hidden, int) {}", "func F(other, int) {}", false},
		{"func F(hidden) {}", "func F(int) {}", false},
		{"type T struct{ A int }", "type T struct{ B, A int }; func (T) M() {}", false},
		{"type T int; func (*T) M() {}", "type T int; func (T) M() {}", false},
		{"type T struct{ A int }; func F(T) {}", "type T = hidden; func F(hidden) {}", false},
	} {
		lost := broken(factsOf(t, c.before), factsOf(t, c.after))
		assert.Equal(t, c.breaks, len(lost) > 0, "%s → %s: %q", c.before, c.after, lost)
	}
}

func TestARangeMayOnlyWiden(t *testing.T) {
	released := facts{"option a takes -1..10"}
	assert.Empty(t, broken(released, facts{"option a takes -5..20"}))
	assert.Equal(t, released, broken(released, facts{"option a takes 0..20", "option a takes -1..9", "option b takes -1..10"}))
}
