package arith

import (
	"math"
	"math/big"
	"testing"

	"github.com/stretchr/testify/require"
)

// edges are the numbers within ±MaxInt64 next to which some operation changes.
var edges = func() (values []int64) {
	for _, base := range []int64{2, 7, 1 << 31, 1 << 32, 3037000500, 1 << 62, math.MaxInt64 - 2} {
		for step := int64(-2); step <= 2; step++ {
			values = append(values, base+step, -base-step)
		}
	}
	return values
}()

func saturated(v *big.Int) (value int64, exact bool) {
	if v.IsInt64() && v.Int64() != math.MinInt64 {
		return v.Int64(), true
	}
	return int64(v.Sign()) * math.MaxInt64, false
}

func TestSumsAndProductsNeverWrapInSilence(t *testing.T) {
	for _, op := range []struct {
		name       string
		exact      func(z, a, b *big.Int) *big.Int
		checked    func(a, b int64) (int64, bool)
		saturating func(a, b int64) int64
	}{{"+", (*big.Int).Add, Add, SatAdd}, {"·", (*big.Int).Mul, Mul, SatMul}} {
		for _, a := range edges {
			for _, b := range edges {
				want, fits := saturated(op.exact(new(big.Int), big.NewInt(a), big.NewInt(b)))
				got, ok := op.checked(a, b)
				require.True(t, ok == fits && (!ok || got == want), "%d %s %d gives %d, %v", a, op.name, b, got, ok)
				require.Equal(t, want, op.saturating(a, b), "%d %s %d", a, op.name, b)
			}
		}
	}
}

func TestMulAddChecksBothSteps(t *testing.T) {
	got, ok := MulAdd(1<<31, -1<<31, -5)
	require.True(t, ok)
	require.Equal(t, int64(-1<<62-5), got)
	_, ok = MulAdd(1<<32, 1<<32, 1)
	require.False(t, ok)
	_, ok = MulAdd(1<<31, 1<<31, 1<<62)
	require.False(t, ok)
}

func TestDivisionsRoundAsNamed(t *testing.T) {
	for _, a := range edges {
		for _, b := range edges {
			require.Equal(t, new(big.Int).GCD(nil, nil, big.NewInt(a), big.NewInt(b)).Int64(), GCD(a, b), "gcd(%d, %d)", a, b)
			if b == 0 {
				continue
			}
			quotient := big.NewRat(a, b) // its denominator is positive, so Div rounds down
			floor := new(big.Int).Div(quotient.Num(), quotient.Denom()).Int64()
			ceiling := floor
			if !quotient.IsInt() {
				ceiling++
			}
			require.Equal(t, [2]int64{floor, ceiling}, [2]int64{FloorDiv(a, b), CeilDiv(a, b)}, "%d / %d", a, b)
		}
	}
}
