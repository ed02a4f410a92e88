package spelling

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestClosest(t *testing.T) {
	known := []string{"lcg", "llg", "slack-limit", "minimise"}
	for word, want := range map[string]string{
		"lgc": "lcg", "LLG": "llg", "slack_limit": "slack-limit", "minimize": "minimise",
		"": "", "x": "", "banana": "", strings.Repeat("a", 1<<20): "",
	} {
		got, ok := Closest(word, known)
		assert.Equal(t, want, got)
		assert.Equal(t, want != "", ok)
	}
	assert.Equal(t, ` (did you mean "lcg"?)`, Hint("lgc", known))
	assert.Empty(t, Hint("banana", known))
}
