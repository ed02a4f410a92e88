package estimate

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestKnownValues(t *testing.T) {
	mean := Mean([]float64{1, 2, 3, 4, 5})
	assert.InDeltaSlice(t, []float64{3, 1.0368, 4.9632}, []float64{mean.Value, mean.Low, mean.High}, 0.001)
	assert.InDeltaSlice(t, []float64{2.262, 2.042, 1.984}, []float64{student(9), student(30), student(100)}, 0.001)
	assert.True(t, math.IsNaN(Mean(nil).Value))
	assert.True(t, math.IsNaN(Mean([]float64{1}).Low))
	assert.True(t, math.IsNaN(Mean([]float64{1, 2}).Low))

	ten := []float64{10, 9, 8, 7, 6, 5, 4, 3, 2, 1}
	assert.Equal(t, Estimate{5.5, 2, 9}, Quantile(ten, 0.5))
	assert.Equal(t, 2.75, Quantile(ten, 0.25).Value)
	assert.True(t, math.IsNaN(Quantile(ten, 0.25).Low), "ten values cannot bound a quartile")
	assert.Equal(t, 7.0, Quantile([]float64{7}, 0.9).Value)
}

func TestIntervalsCoverTheTruth(t *testing.T) {
	const rounds = 2000
	rng := rand.New(rand.NewPCG(1, 2))
	var means, quartiles float64
	for range rounds {
		sample := make([]float64, 40)
		for i := range sample {
			sample[i] = rng.NormFloat64()
		}
		if e := Mean(sample); e.Low <= 0 && 0 <= e.High {
			means++
		}
		if e := Quantile(sample, 0.25); e.Low <= -0.6745 && -0.6745 <= e.High {
			quartiles++
		}
	}
	assert.InDelta(t, 0.95, means/rounds, 0.015)
	assert.InDelta(t, 0.965, quartiles/rounds, 0.02)
}
