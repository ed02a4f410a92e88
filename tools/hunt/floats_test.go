package main

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestFloats(t *testing.T) {
	var log strings.Builder
	reached := huntFloats(5<<32, 400**scale, 1, nil, &log)
	require.Zero(t, reached.failures, log.String())
	assert.Positive(t, reached.unsatisfiable)
	assert.Greater(t, reached.proved, reached.solves/2)
}
