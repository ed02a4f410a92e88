package fzn

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/portfolio/internal/options"
)

func TestInstallReplacesItsOwnFilesOnly(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "my solvers")
	_, err := Install(dir, InstallOptions{})
	require.NoError(t, err)
	stale, neighbour := filepath.Join(dir, libraryDir, "fzn_old.mzn"), filepath.Join(dir, "other.msc")
	require.NoError(t, os.WriteFile(stale, nil, 0o600))
	require.NoError(t, os.WriteFile(neighbour, nil, 0o600))

	path, err := Install(dir, InstallOptions{Executable: filepath.Join("R&D", "portfolio"), Version: "1.2.3"})
	require.NoError(t, err)
	assert.NoFileExists(t, stale)
	assert.FileExists(t, neighbour)
	assert.FileExists(t, filepath.Join(dir, libraryDir, "redefinitions.mzn"))

	text, err := os.ReadFile(path)
	require.NoError(t, err)
	assert.Contains(t, string(text), "R&D")
	var configuration struct {
		Version, Executable string
		ExtraFlags          []extraFlag
	}
	require.NoError(t, json.Unmarshal(text, &configuration))
	assert.Equal(t, "1.2.3", configuration.Version)
	assert.True(t, filepath.IsAbs(configuration.Executable))
	assert.Greater(t, len(configuration.ExtraFlags), len(runFlags)+len(options.Table()))
}

func TestInstallSaysWhereItFailed(t *testing.T) {
	file := filepath.Join(t.TempDir(), "file")
	require.NoError(t, os.WriteFile(file, nil, 0o600))
	_, err := Install(file, InstallOptions{Executable: "portfolio"})
	assert.ErrorContains(t, err, "cannot install into "+file)
}

func TestMiniZincFindsTheSolverInTheDefaultDirectory(t *testing.T) {
	compilers := compilers(t)
	t.Setenv("HOME", t.TempDir())
	t.Setenv("APPDATA", t.TempDir())
	_, err := Install("", InstallOptions{Version: "1.2.3"})
	require.NoError(t, err)
	for _, compiler := range compilers {
		help, err := exec.Command(compiler, "--help", "portfolio").CombinedOutput()
		require.NoError(t, err, "%s", help)
		for _, flag := range extraFlags() {
			assert.Contains(t, string(help), flag[0])
		}
	}
}
