package report

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestNumbersKeepTheirMeaning(t *testing.T) {
	for x, want := range map[float64]string{0: "0.00", 0.004: "0.004", 1.234: "1.23", 1.337e8: "1.34e+08", math.NaN(): "-"} {
		assert.Equal(t, want, Cell{digits: 2}.format(x))
	}
}
