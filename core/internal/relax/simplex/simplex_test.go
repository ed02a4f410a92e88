package simplex_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/portfolio/core/internal/relax/simplex"
)

// dive changes a program as a search does, and keeps what it should be by now.
type dive struct {
	program
	rng    *rand.Rand
	p      *simplex.Program
	lo, hi []float64
	cuts   []int32
}

func newDive(g program, rng *rand.Rand) *dive {
	d := &dive{program: g, rng: rng, p: g.load(), lo: make([]float64, len(g.widths)), hi: slices.Clone(g.widths)}
	d.bound(0, -1, 2*g.widths[0])
	return d
}

func (d *dive) bound(j int, lo, hi float64) {
	d.lo[j], d.hi[j] = lo, hi
	d.p.SetBounds(int32(j), lo, hi)
}

// solve works in short slices.
func (d *dive) solve(t testing.TB) simplex.Status {
	for range 10_000 {
		if status := d.p.Solve(math.Inf(1), d.p.Work+1e6); status != simplex.Unfinished {
			return status
		}
	}
	require.FailNow(t, "the method stalls")
	return simplex.Unfinished
}

// step backtracks, adds or forgets a cut, or branches.
func (d *dive) step(status simplex.Status) {
	n := len(d.widths) - 1
	switch choice := d.rng.IntN(10); {
	case status == simplex.Infeasible:
		for j := 1; j <= n; j++ {
			if d.hi[j]-d.lo[j] < d.widths[j] && d.rng.IntN(3) > 0 {
				d.bound(j, 0, d.widths[j])
			}
		}
		fallthrough
	case choice < 2:
		if k := len(d.cuts); k > 0 {
			k = d.rng.IntN(k)
			d.p.Forget(d.cuts[k])
			d.rows[d.cuts[k]] = simplex.Row{}
			d.cuts = slices.Delete(d.cuts, k, k+1)
		}
	case choice < 5:
		var entries []simplex.Entry
		for _, j := range d.rng.Perm(n)[:4] {
			entries = append(entries, entry(j+1, float64(1+d.rng.IntN(3))))
		}
		d.cuts = append(d.cuts, int32(len(d.rows)))
		d.add(math.Floor(d.dot(entries)+1e-3)+1, 2000, entries...)
		d.p.AddRow(cloned(d.rows[len(d.rows)-1]))
	default:
		for range 1 + d.rng.IntN(3) {
			j := 1 + d.rng.IntN(n)
			lo := float64(d.rng.IntN(int(min(d.widths[j], 5)) + 1))
			d.bound(j, lo, min(lo+float64(d.rng.IntN(2)), d.widths[j]))
		}
	}
}

func (d *dive) dot(entries []simplex.Entry) (sum float64) {
	for _, e := range entries {
		sum += e.Value * d.p.Value(e.Index)
	}
	return sum
}

// combine returns the inequality sum · x ≤ bound that the multipliers give.
func (d *dive) combine(multipliers []simplex.Entry) (sum []float64, bound float64) {
	sum = make([]float64, len(d.widths))
	for _, m := range multipliers {
		r := d.rows[m.Index]
		bound += max(m.Value*r.Lo, m.Value*r.Hi)
		for _, e := range r.Entries {
			sum[e.Index] += m.Value * e.Value
		}
	}
	return sum, bound
}

// near allows for the perturbation of the costs.
func near(value float64) float64 { return 1e-2 + 1e-5*math.Abs(value) }

// certify checks an answer by its certificate: a solution and multipliers of equal
// value, or multipliers that no point within the bounds satisfies.
func (d *dive) certify(t *testing.T, status simplex.Status) {
	sum, bound := d.combine(d.p.Multipliers(status))
	excess := -bound
	for j := 1; j < len(sum); j++ {
		excess += min(sum[j]*d.lo[j], sum[j]*d.hi[j])
	}
	if status == simplex.Infeasible {
		require.Positive(t, excess+min(sum[0]*d.lo[0], sum[0]*d.hi[0]))
		return
	}
	require.InDelta(t, d.p.Value(0), excess/-sum[0], near(d.p.Value(0)))
	require.Negative(t, slices.IndexFunc(d.rows, func(r simplex.Row) bool {
		return d.dot(r.Entries) > r.Hi+1e-2 || d.dot(r.Entries) < r.Lo-1e-2
	}), "a row is violated")
	var outside, misprice float64
	for j := 1; j < len(sum); j++ {
		value := d.p.Value(int32(j))
		outside = max(outside, d.lo[j]-value, value-d.hi[j])
		misprice = max(misprice, math.Abs(d.p.ReducedCost(int32(j))-sum[j]/-sum[0])/(1+math.Abs(sum[j]/sum[0])))
	}
	require.Less(t, outside, 1e-3)
	require.Less(t, misprice, 1e-3)
	j := d.rng.IntN(len(sum))
	if weights := d.p.Combination(int32(j)); weights != nil {
		sum, _ = d.combine(weights)
		require.InDelta(t, 1, sum[j], 1e-6)
		if j > 0 {
			require.InDelta(t, 0, sum[0], 1e-6)
		}
	}
}

// forEachDive calls check after each solve of some dives in each family.
func forEachDive(t *testing.T, seeds, n, steps int, check func(*testing.T, *dive, simplex.Status)) map[simplex.Status]int {
	seen := map[simplex.Status]int{}
	for _, family := range families {
		for seed := range seeds {
			t.Run(fmt.Sprint(family.name, seed), func(t *testing.T) {
				rng := rand.New(rand.NewPCG(uint64(seed), 1))
				d := newDive(family.make(rng, n/2+rng.IntN(n)), rng)
				for range steps {
					status := d.solve(t)
					seen[status]++
					check(t, d, status)
					d.step(status)
				}
			})
		}
	}
	assert.Positive(t, seen[simplex.Optimal])
	return seen
}

func TestAnswersCarryTheirProofs(t *testing.T) {
	certify := func(t *testing.T, d *dive, status simplex.Status) { d.certify(t, status) }
	assert.Positive(t, forEachDive(t, 12, 50, 200, certify)[simplex.Infeasible])
	forEachDive(t, 1, 600, 150, certify)
}

// agrees returns a check against another solver.
func agrees(minimum func(*testing.T, *dive) (float64, bool)) func(*testing.T, *dive, simplex.Status) {
	return func(t *testing.T, d *dive, status simplex.Status) {
		least, feasible := minimum(t, d)
		if require.Equal(t, feasible, status == simplex.Optimal); feasible {
			require.InDelta(t, least, d.p.Value(0), near(least))
		}
	}
}

func TestAgreesWithExactArithmetic(t *testing.T) {
	seen := forEachDive(t, 4, 12, 25, agrees(func(_ *testing.T, d *dive) (float64, bool) { return exactMinimum(d.rows, d.lo, d.hi) }))
	assert.Positive(t, seen[simplex.Infeasible])
}

func TestAgreesWithCbc(t *testing.T) {
	if _, err := exec.LookPath("cbc"); err != nil {
		t.Skip("cbc is not installed")
	}
	forEachDive(t, 2, 300, 5, agrees(cbcMinimum))
}

func cbcMinimum(t *testing.T, d *dive) (least float64, feasible bool) {
	text := []byte("Minimize\n x0\nSubject To\n")
	for _, r := range d.rows {
		var sum []byte
		for _, e := range r.Entries {
			sum = fmt.Appendf(sum, " %+g x%d\n", e.Value, e.Index)
		}
		if sum != nil {
			text = fmt.Appendf(text, "%s >= %g\n%s <= %g\n", sum, r.Lo, sum, r.Hi)
		}
	}
	text = append(text, "Bounds\n"...)
	for j := range d.lo {
		text = fmt.Appendf(text, " %g <= x%d <= %g\n", d.lo[j], j, d.hi[j])
	}
	dir := t.TempDir()
	model, solution := filepath.Join(dir, "model.lp"), filepath.Join(dir, "solution")
	require.NoError(t, os.WriteFile(model, append(text, "End\n"...), 0o600))
	log, err := exec.Command("cbc", model, "solve", "solution", solution).CombinedOutput()
	require.NoError(t, err, "%s", log)
	answer, err := os.ReadFile(solution)
	require.NoError(t, err, "%s", log)
	if strings.HasPrefix(string(answer), "Infeasible") {
		return 0, false
	}
	_, err = fmt.Sscanf(string(answer), "Optimal - objective value %g", &least)
	require.NoError(t, err, "%s", log)
	return least, true
}

func TestStopsAtTheCutoff(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	g := covering(rng, 200)
	whole, early := newDive(g, rng), newDive(g, rng)
	require.Equal(t, simplex.Optimal, whole.solve(t))
	cutoff := whole.p.Value(0) / 2
	require.Equal(t, simplex.CutOff, early.p.Solve(cutoff, math.MaxInt))
	assert.Greater(t, early.p.Value(0), cutoff)
	assert.Less(t, early.p.Pivots, whole.p.Pivots)
}

// BenchmarkDive solves the root and 200 nodes. A tick is 12 units of Work, and should take about 10 ns.
func BenchmarkDive(b *testing.B) {
	for i, n := range []int{600, 600, 10_000, 10_000} {
		b.Run(families[i].name, func(b *testing.B) {
			g := families[i].make(rand.New(rand.NewPCG(1, 1)), n)
			var pivots, work int
			for b.Loop() {
				d := newDive(program{g.widths, slices.Clone(g.rows)}, rand.New(rand.NewPCG(2, 1)))
				for range 200 {
					d.step(d.solve(b))
				}
				pivots, work = pivots+d.p.Pivots, work+d.p.Work
			}
			b.ReportMetric(float64(b.Elapsed())/float64(pivots), "ns/pivot")
			b.ReportMetric(12*float64(b.Elapsed())/float64(work), "ns/tick")
		})
	}
}
