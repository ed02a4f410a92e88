package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"io"
	"io/fs"
	"os"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var program = file{"portfolio", 0o755, []byte("code")}

func TestTheCheckoutHasWhatIsShipped(t *testing.T) {
	files, err := gather(os.DirFS("../.."))
	require.NoError(t, err)
	assert.True(t, slices.ContainsFunc(files, func(f file) bool { return f.name == "examples/knapsack.fzn" }))
	_, err = gather(os.DirFS("."))
	assert.ErrorContains(t, err, "LICENSE")
}

func TestATarKeepsTheProgramExecutable(t *testing.T) {
	name, archive, err := pack(platform{"darwin", "arm64"}, "1.2.3", []file{program})
	require.NoError(t, err)
	assert.Equal(t, "portfolio-1.2.3-darwin-arm64.tar.gz", name)
	unpacked, err := gzip.NewReader(bytes.NewReader(archive))
	require.NoError(t, err)
	entries := tar.NewReader(unpacked)
	header, err := entries.Next()
	require.NoError(t, err)
	data, err := io.ReadAll(entries)
	require.NoError(t, err)
	want := file{"portfolio-1.2.3-darwin-arm64/portfolio", 0o755, program.data}
	assert.Equal(t, want, file{header.Name, fs.FileMode(header.Mode), data})
}

func TestWindowsGetsAZip(t *testing.T) {
	name, archive, err := pack(platform{"windows", "amd64"}, "1.2.3", []file{program})
	require.NoError(t, err)
	assert.Equal(t, "portfolio-1.2.3-windows-amd64.zip", name)
	entries, err := zip.NewReader(bytes.NewReader(archive), int64(len(archive)))
	require.NoError(t, err)
	data, err := fs.ReadFile(entries, "portfolio-1.2.3-windows-amd64/portfolio")
	require.NoError(t, err)
	assert.Equal(t, program.data, data)
}
