package simplex_test

import (
	"math/big"

	"example.com/portfolio/core/internal/relax/simplex"
)

// exactMinimum returns the least value of column 0, or false if there is no solution.
// It is the textbook's method, in rationals: a dense tableau of inequalities over
// x − lo ≥ 0, which starts dual feasible, and Bland's rule.
func exactMinimum(rows []simplex.Row, lo, hi []float64) (float64, bool) {
	n := len(lo)
	rat := func(x float64) *big.Rat { return new(big.Rat).SetFloat64(x) }
	// A line gives a basic variable, or the objective, as line[n] + line · the others.
	newLine := func(sign, bound float64, entries ...simplex.Entry) []*big.Rat {
		line := make([]*big.Rat, n+1)
		for j := range line {
			line[j] = new(big.Rat)
		}
		line[n] = rat(-sign * bound)
		for _, e := range entries {
			line[e.Index] = rat(sign * e.Value)
			line[n].Add(line[n], new(big.Rat).Mul(line[e.Index], rat(lo[e.Index])))
		}
		return line
	}
	lines := [][]*big.Rat{newLine(1, 0, simplex.Entry{Value: 1})}
	for j := range n {
		lines = append(lines, newLine(-1, hi[j], simplex.Entry{Index: int32(j), Value: 1}))
	}
	for _, r := range rows {
		lines = append(lines, newLine(1, r.Lo, r.Entries...), newLine(-1, r.Hi, r.Entries...))
	}
	names := make([]int, n+len(lines)) // of the columns, and then of the lines
	for i := range names {
		names[i] = i
	}
	for {
		out := -1
		for i := 1; i < len(lines); i++ {
			if lines[i][n].Sign() < 0 && (out < 0 || names[n+i] < names[n+out]) {
				out = i
			}
		}
		if out < 0 {
			least, _ := lines[0][n].Float64()
			return least, true
		}
		in, best := -1, new(big.Rat)
		for j, a := range lines[out][:n] {
			if a.Sign() > 0 {
				ratio := new(big.Rat).Quo(lines[0][j], a)
				if order := ratio.Cmp(best); in < 0 || order < 0 || order == 0 && names[j] < names[in] {
					in, best = j, ratio
				}
			}
		}
		if in < 0 {
			return 0, false
		}
		exchange(lines, out, in)
		names[in], names[n+out] = names[n+out], names[in]
	}
}

// exchange solves line out for column in, and substitutes that in the other lines.
func exchange(lines [][]*big.Rat, out, in int) {
	solved := lines[out]
	factor := new(big.Rat).Neg(solved[in])
	solved[in].SetInt64(-1)
	for _, a := range solved {
		a.Quo(a, factor)
	}
	var product big.Rat
	for i, line := range lines {
		if i == out || line[in].Sign() == 0 {
			continue
		}
		factor.Set(line[in])
		line[in].SetInt64(0)
		for j, a := range solved {
			if a.Sign() != 0 {
				line[j].Add(line[j], product.Mul(factor, a))
			}
		}
	}
}
