package search

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestPowerMultipliesTheBaseSoManyTimes(t *testing.T) {
	for _, base := range []float64{1, 1.001, 1.5, 2, 10} {
		for exponent := range int64(200) {
			assert.InEpsilon(t, math.Pow(base, float64(exponent)), power(base, exponent), 1e-12)
		}
	}
	assert.True(t, math.IsInf(power(1.5, 1<<40), 1))
}
