package arith_test

import (
	"math/big"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/portfolio/core/internal/arith"
)

func TestFirstInWindowIsTheFirst(t *testing.T) {
	for m := int64(1); m < 24; m++ {
		for i := range 2 * m * m * 4 {
			a, c, width := i%(2*m)-m, i/(2*m)%m-3, i/(2*m*m)-1
			want := "<nil>"
			for step := m; step >= 0; step-- {
				if ((a*step+c)%m+m)%m <= width {
					want = big.NewInt(step).String()
				}
			}
			got := arith.FirstInWindow(big.NewInt(a), big.NewInt(c), big.NewInt(m), big.NewInt(width))
			require.Equal(t, want, got.String(), "(%d t + %d) mod %d ≤ %d", a, c, m, width)
		}
	}
}
