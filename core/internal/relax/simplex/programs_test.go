package simplex_test

import (
	"math/rand/v2"
	"slices"

	"example.com/portfolio/core/internal/relax/simplex"
)

// program is generated. Its first row defines column 0, the objective.
type program struct {
	widths []float64
	rows   []simplex.Row
}

// families make programs of about n columns. All but the first are very degenerate.
var families = []struct {
	name string
	make func(rng *rand.Rand, n int) program
}{{"general", general}, {"covering", covering}, {"assignment", assignment}, {"lots", lots}}

func entry(j int, value float64) simplex.Entry { return simplex.Entry{Index: int32(j), Value: value} }

// newProgram has n columns beside the objective, with costs from 1 to dearest.
func newProgram(rng *rand.Rand, n, dearest int, width func(j int) int) program {
	g, objective := program{widths: []float64{0}}, []simplex.Entry{entry(0, -1)}
	for j := 1; j <= n; j++ {
		cost := float64(1 + rng.IntN(dearest))
		g.widths, objective = append(g.widths, float64(width(j))), append(objective, entry(j, cost))
		g.widths[0] += cost * g.widths[j]
	}
	g.add(0, 0, objective...)
	return g
}

func (g *program) add(lo, hi float64, entries ...simplex.Entry) {
	g.rows = append(g.rows, simplex.Row{Entries: entries, Lo: lo, Hi: hi})
}

func cloned(r simplex.Row) simplex.Row {
	r.Entries = slices.Clone(r.Entries)
	return r
}

func (g *program) load() *simplex.Program {
	var rows []simplex.Row
	for _, r := range g.rows {
		rows = append(rows, cloned(r))
	}
	return simplex.New(g.widths, 0, rows)
}

// general has rows through or near one point, some of them twice.
func general(rng *rand.Rand, n int) program {
	g := newProgram(rng, n, 50, func(int) int { return 1 + rng.IntN(5) })
	point := make([]float64, n+1)
	for j := range point {
		point[j] = float64(rng.IntN(int(g.widths[j]) + 1))
	}
	for range n + rng.IntN(n) {
		var entries []simplex.Entry
		var sum float64
		for _, j := range rng.Perm(n)[:2+rng.IntN(4)] {
			coef := float64((1 + rng.IntN(9)) * (1 - 2*rng.IntN(2)))
			entries, sum = append(entries, entry(j+1, coef)), sum+coef*point[j+1]
		}
		below, above := 300.0, float64(rng.IntN(4))
		if rng.IntN(8) == 0 {
			below, above = 0, 0
		}
		for range 1 + rng.IntN(10)/9 {
			g.add(sum-below, sum+above, entries...)
		}
	}
	return g
}

// covering has unit costs.
func covering(rng *rand.Rand, n int) program {
	g := newProgram(rng, n, 1, func(int) int { return 1 })
	for range 2 * n {
		var entries []simplex.Entry
		for _, j := range rng.Perm(n)[:2+rng.IntN(3)] {
			entries = append(entries, entry(j+1, 1))
		}
		g.add(1, float64(len(entries)), entries...)
	}
	return g
}

// assignment has equations that depend on each other.
func assignment(rng *rand.Rand, n int) program {
	side := 2
	for side*side < n {
		side++
	}
	g := newProgram(rng, side*side, 4, func(int) int { return 1 })
	for a := range side {
		var across, down []simplex.Entry
		for b := range side {
			across, down = append(across, entry(1+a*side+b, 1)), append(down, entry(1+b*side+a, 1))
		}
		g.add(1, 1, across...)
		g.add(1, 1, down...)
	}
	return g
}

// lots is lot sizing, with big Ms and a machine for every four items. An item has, in
// each period, a set-up, an amount and a stock.
func lots(rng *rand.Rand, n int) program {
	const most = 100
	periods := min(n/3, 24)
	items := n / 3 / periods
	g := newProgram(rng, 3*items*periods, 20, func(j int) int { return []int{most, 1, most}[j%3] })
	for t := range periods {
		var machine []simplex.Entry
		for item := range items {
			j, demand := 1+3*(item*periods+t), float64(rng.IntN(3)*rng.IntN(6))
			balance := []simplex.Entry{entry(j+1, 1), entry(j+2, -1)}
			if t > 0 {
				balance = append(balance, entry(j-1, 1))
			}
			g.add(demand, demand, balance...)
			g.add(-most, 0, entry(j, -most), entry(j+1, 1))
			if machine = append(machine, entry(j+1, 1), entry(j, 3)); item%4 == 3 || item == items-1 {
				g.add(0, float64(21+max(0, 21-7*t)), machine...)
				machine = nil
			}
		}
	}
	return g
}
