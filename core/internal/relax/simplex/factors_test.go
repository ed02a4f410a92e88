package simplex

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

// matrix is a basis, by place, beside its factors.
type matrix struct {
	factors
	rng     *rand.Rand
	columns [][]Entry
}

func (b *matrix) randomVector(most int) (vector []Entry) {
	for _, i := range b.rng.Perm(len(b.columns))[:1+b.rng.IntN(most)] {
		vector = append(vector, Entry{int32(i), float64((1 + b.rng.IntN(2)) * (1 - 2*b.rng.IntN(2)))})
	}
	return vector
}

// newMatrix factors logicals and random columns: too few or too many, and some of them twice.
func newMatrix(seed uint64) *matrix {
	b := &matrix{rng: rand.New(rand.NewPCG(seed, 1))}
	m := 6 + b.rng.IntN(200)
	b.work, b.columns = new(int), make([][]Entry, m)
	z, logicals := factoriser{factors: &b.factors}, []int32{}
	for slot := range int32(m) {
		if b.columns[slot] = []Entry{{slot, 1}}; b.rng.IntN(5) < int(seed%4) {
			logicals = append(logicals, slot)
			continue
		}
		column := b.randomVector(6)
		for range (b.rng.IntN(10) + 9) / 9 {
			z.columns = append(z.columns, column)
		}
	}
	z.factorise(m, logicals)
	for k, place := range z.places {
		if place != nowhere {
			b.columns[place] = z.columns[k]
		}
	}
	return b
}

func (b *matrix) dense(vector []Entry) []float64 {
	x := make([]float64, len(b.columns))
	for _, e := range vector {
		x[e.Index] += e.Value
	}
	return x
}

// residual returns the greatest error of a solve from each side, relative to their results.
func (b *matrix) residual() float64 {
	vector := b.randomVector(6)
	x, y := b.dense(b.solve(nil, vector)), b.dense(b.solveTransposed(nil, vector))
	bySlot, byPlace, worst, size := b.dense(vector), b.dense(vector), 0.0, 1.0
	for place, column := range b.columns {
		for _, e := range column {
			bySlot[e.Index] -= e.Value * x[place]
			byPlace[place] -= e.Value * y[e.Index]
		}
	}
	for i := range x {
		worst, size = max(worst, math.Abs(bySlot[i]), math.Abs(byPlace[i])), max(size, math.Abs(x[i]), math.Abs(y[i]))
	}
	return worst / size
}

func TestFactorsInvertTheBasis(t *testing.T) {
	for seed := range uint64(40) {
		b := newMatrix(seed)
		for step := range 80 {
			require.Less(t, b.residual(), 1e-7, "seed %d, step %d", seed, step)
			vector := b.randomVector(6)
			if step%4 == 0 {
				require.True(t, b.border(vector))
				slot := int32(len(b.columns))
				for _, e := range vector {
					b.columns[e.Index] = append(b.columns[e.Index], Entry{slot, e.Value})
				}
				b.columns = append(b.columns, []Entry{{slot, 1}})
				continue
			}
			var pivot Entry
			for _, e := range b.solveEntering(nil, vector) {
				if math.Abs(e.Value) > math.Abs(pivot.Value) {
					pivot = e
				}
			}
			b.solveTransposed(nil, []Entry{{pivot.Index, -1}})
			require.True(t, b.update(pivot.Index, pivot.Value), "seed %d, step %d", seed, step)
			b.columns[pivot.Index] = vector
		}
	}
}
