//go:build linux

package process

import (
	"bytes"
	"io"
	"runtime"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func shell(t *testing.T, code string, limit time.Duration) Outcome {
	outcome, err := Run(t.Context(), []string{"sh", "-c", code}, Limits{Time: limit}, io.Discard)
	require.NoError(t, err)
	return outcome
}

func TestEndings(t *testing.T) {
	assert.Equal(t, Exited, shell(t, "true", time.Minute).Ending)
	assert.Equal(t, "exit status 3: oops", shell(t, "echo oops >&2; exit 3", time.Minute).Detail)
	assert.Equal(t, Failed, shell(t, "kill -9 $$", time.Minute).Ending)
	assert.Equal(t, OutOfTime, shell(t, "trap '' TERM; sleep 900 & sleep 900", 20*time.Millisecond).Ending)

	_, err := Run(t.Context(), []string{"/no/such/solver"}, Limits{}, io.Discard)
	assert.Error(t, err)
}

func TestTheHarnessMemoryIsNotChargedToTheChild(t *testing.T) {
	ballast := bytes.Repeat([]byte{1}, 100<<20)
	assert.Less(t, shell(t, "sleep 0.05", time.Minute).PeakMiB, 50.0)
	runtime.KeepAlive(ballast)
}
