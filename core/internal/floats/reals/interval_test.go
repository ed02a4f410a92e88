package reals

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestArithmeticEnclosesTheRationalResult(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	draw := func() float64 {
		exponent := []int{0, 0, rng.IntN(100) - 50, rng.IntN(2000) - 1000}[rng.IntN(4)]
		return math.Ldexp([]float64{rng.NormFloat64(), float64(rng.IntN(9) - 4)}[rng.IntN(2)], exponent)
	}
	rat := func(v float64) *big.Rat { return new(big.Rat).SetFloat64(v) }
	holds := func(x Interval, r *big.Rat) bool {
		return (x.Lo == -infinity || rat(x.Lo).Cmp(r) <= 0) && (x.Hi == infinity || rat(x.Hi).Cmp(r) >= 0)
	}
	for range 3000 {
		a, b := draw(), draw()
		x, y := Point(a).Hull(Point(draw())), Point(b).Hull(Point(draw()))
		require.True(t, holds(x.Plus(y), new(big.Rat).Add(rat(a), rat(b))), "%v + %v", x, y)
		require.True(t, holds(x.Times(y), new(big.Rat).Mul(rat(a), rat(b))), "%v · %v", x, y)
		require.True(t, y.has(0) || holds(x.Over(y), new(big.Rat).Quo(rat(a), rat(b))), "%v / %v", x, y)
	}
	assert.Equal(t, Interval{-4.5, 7.5}, Interval{-2, 2}.Times(Point(3)).Plus(Point(1.5)), "what is exact stays so")
}

func TestNarrowingAndEnvelopesKeepEveryPointOfACurve(t *testing.T) {
	functions := map[string]*Function{"product": nil, "²": Power(2), "³": Power(3), "⁻¹": Power(-1), "⁻²": Power(-2), "^1.5": Power(1.5)}
	for name, f := range Functions {
		functions[name] = f
	}
	for name, f := range functions {
		rng := rand.New(rand.NewPCG(2, 2))
		around := func(v float64) Interval {
			reach := func() float64 { return []float64{0, 1e-3, 0.5, 4, infinity}[rng.IntN(5)] * (rng.Float64() + 0.1) }
			return Interval{v - reach(), v + reach()}
		}
		for range 300 {
			c, point := Curve{F: f, X: 0, Y: 1, Z: 2}, []float64{float64(rng.IntN(129)-64) / 16, float64(rng.IntN(9) - 4), 0}
			if point[2] = c.at(point); !Point(point[2]).IsFinite() {
				continue
			}
			box := Box{around(point[0]), around(point[1]), around(point[2])}
			x, y, z, _ := c.Narrow(box[0], box[1], box[2])
			require.True(t, x.has(point[0]) && y.has(point[1]) && z.has(point[2]), "%s: %v in %v", name, point, box)
			for _, r := range c.Envelope(nil, box) {
				require.True(t, r.holds(point, 1e-12), "%s: %v in %v against %v", name, point, box, r)
			}
		}
	}
}
