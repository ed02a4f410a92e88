package chart

import (
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestTicksAreRoundAndSpanTheData(t *testing.T) {
	for want, axis := range map[string]Axis{
		"0 5 10 15 20":        {Include: []float64{0, 16}},
		"7 8":                 {Include: []float64{7}},
		"-60 -40 -20 0 20 40": {Include: []float64{-51, 22}},
		"0 1":                 {Include: []float64{math.NaN(), math.Inf(1)}},
		"0.2 0.5 1 2":         {Log: true, Include: []float64{0.3, 1.1, 0}},
		"0.001 0.01 0.1 1 10": {Log: true, Include: []float64{0.004, 10}},
		"1 2":                 {Log: true, Include: []float64{1}},
	} {
		var labels []string
		for _, tick := range axis.fit(nil, nil).ticks {
			labels = append(labels, tick.Label)
		}
		assert.Equal(t, want, strings.Join(labels, " "))
	}
}
