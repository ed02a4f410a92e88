package main

import (
	"os/exec"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestEveryBugFitsTheSource(t *testing.T) {
	t.Chdir("../../..")
	overlay, err := writeOverlay(t.TempDir())
	require.NoError(t, err)
	output, err := exec.Command("go", "build", "-overlay", overlay, "./core").CombinedOutput()
	require.NoError(t, err, "%s", output)
}
