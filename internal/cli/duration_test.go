package cli

import (
	"math"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
)

func TestTimesAsPeopleTypeThem(t *testing.T) {
	for text, want := range map[string]time.Duration{
		"0": 0, "1500": 1500 * time.Millisecond, "1e3": time.Second, "10s": 10 * time.Second, "2m": 2 * time.Minute,
		"2 Min": 2 * time.Minute, "1h30m": 90 * time.Minute, ".5s": time.Second / 2, "1e30": math.MaxInt64,
	} {
		got, err := ParseDuration(text, time.Millisecond)
		assert.NoError(t, err, text)
		assert.Equal(t, want, got, text)
	}
	for _, text := range []string{"", "s", "-1", "-1s", "10x", "1m30", "NaN", "1:30"} {
		_, err := ParseDuration(text, time.Millisecond)
		assert.ErrorContains(t, err, "not a time", text)
	}
}
