package worker

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/portfolio/core"
	"example.com/portfolio/internal/brute"
	"example.com/portfolio/internal/draw"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/model"
)

// withSolvableModels calls test on random models that have solutions, and wants enough of them.
func withSolvableModels(t *testing.T, n int, test func(rng *rand.Rand, m *model.Model, all [][]int64)) {
	for seed := uint64(0); n > 0; seed++ {
		rng, m := rand.New(rand.NewPCG(seed, 14)), new(model.Model)
		require.NoError(t, draw.Small(rng).Build(m))
		if all, ok := brute.All(m); ok && len(all) > 1 {
			if test(rng, m, all); t.Failed() {
				t.Fatal("with seed", seed)
			}
			n--
		}
	}
}

func collect(t *testing.T, m *model.Model, opts Options) (found [][]int64, _ Result) {
	opts.OnSolution = func(s core.Solution) error {
		values, _ := exchange.Open(exchange.Handle(s))
		found = append(found, values)
		return m.Check(values)
	}
	result, err := Solve(t.Context(), wrap(m), opts)
	require.NoError(t, err)
	require.Empty(t, result.Faults)
	assert.Len(t, found, int(result.Solutions))
	return found, result
}

func someThreads(rng *rand.Rand) Options {
	return Options{Threads: 1 + rng.IntN(3), Free: rng.IntN(2) == 0, Seed: rng.Uint64()}
}

func changes(hints []model.Hint, values []int64) (n int) {
	for _, h := range hints {
		if values[h.Var] != h.Value {
			n++
		}
	}
	return n
}

func TestTheFirstSolutionIsTheNearestToTheHintsAndTheBestOfThose(t *testing.T) {
	withSolvableModels(t, 400, func(rng *rand.Rand, m *model.Model, all [][]int64) {
		m.StartFrom(all[rng.IntN(len(all))])
		hints, broken, partial := m.Search.Hints, rng.IntN(2), rng.IntN(2)
		for i := range hints {
			hints[i].Value += int64(broken * (rng.IntN(3) - 1))
		}
		hints = hints[:len(hints)-partial*rng.IntN(len(hints))]
		m.Search.Hints = hints
		found, result := collect(t, m, someThreads(rng))
		require.Empty(t, result.Warnings)
		for _, other := range all {
			surplus := changes(hints, found[0]) - changes(hints, other)
			require.True(t, surplus < 0 || surplus == 0 && !better(m.Aims(), other, found[0]))
		}
	})
}

func TestGoalsAreMetInOrder(t *testing.T) {
	withSolvableModels(t, 200, func(rng *rand.Rand, m *model.Model, all [][]int64) {
		aims := make([]model.Aim, 2+rng.IntN(2))
		for i := range aims {
			aims[i] = model.Aim{Goal: model.Minimize + model.Goal(rng.IntN(2)), Var: model.Var(rng.IntN(m.NumVars()))}
		}
		m.SetAims(aims...)
		opts := someThreads(rng)
		opts.WorkLimit = []int64{0, 1e9}[rng.IntN(2)]
		found, result := collect(t, m, opts)
		last := found[len(found)-1]
		assert.Equal(t, []any{core.Optimal, Complete, last[aims[0].Var]}, []any{result.Status, result.Stop, result.Bound})
		assert.False(t, slices.ContainsFunc(all, func(other []int64) bool { return better(aims, other, last) }))
		for i := 1; i < len(found); i++ {
			assert.True(t, better(aims, found[i], found[i-1]))
		}
	})
}

// unprovable returns a model whose objective has a gap of 1 that takes very long to close.
func unprovable() *core.Model {
	const n = 40
	m, rng := new(core.Model), rand.New(rand.NewPCG(1, 1))
	miss := m.NewBool()
	xs := make([]core.Var, n)
	for i := range xs {
		xs[i] = m.NewBool()
	}
	for range 5 {
		weights, total := make([]int64, n), int64(0)
		for i := range weights {
			weights[i] = rng.Int64N(100)
			total += weights[i]
		}
		m.Linear(append(weights, total/2), append(xs[:n:n], miss), core.Equal, total/2)
	}
	m.Hint(miss, 1)
	m.Minimise(miss)
	return m
}

func TestAGoalThatCannotBeProvedLeavesWorkForTheNext(t *testing.T) {
	m := unprovable()
	second := m.NewInt(0, 9)
	m.Hint(second, 0)
	m.ThenMaximise(second)
	result, err := Solve(t.Context(), m, Options{Threads: 1, WorkLimit: 4e6})
	require.NoError(t, err)
	assert.Equal(t, []any{core.Satisfied, WorkLimit, int64(9)}, []any{result.Status, result.Stop, result.Best.Value(second)})
}

func TestAResultSaysWhyTheSearchStopped(t *testing.T) {
	for want, opts := range map[Stop]Options{
		GapLimit: {AbsoluteGap: 1}, StallLimit: {Stall: time.Millisecond}, WorkLimit: {WorkLimit: 1e5}, SolutionLimit: {MaxSolutions: 1},
	} {
		result, err := Solve(t.Context(), unprovable(), opts)
		require.NoError(t, err)
		assert.Equal(t, []any{core.Satisfied, want}, []any{result.Status, result.Stop})
	}
	ctx, cancel := context.WithTimeout(t.Context(), time.Millisecond)
	defer cancel()
	result, err := Solve(ctx, unprovable(), Options{})
	require.NoError(t, err)
	assert.Equal(t, TimeLimit, result.Stop)
}

func folded(how model.Fold, xs []int64) (sum int64) {
	for _, x := range xs {
		sum += x
	}
	return []int64{sum, slices.Min(xs), slices.Max(xs)}[how]
}

// distance is the definition of diversity, or -1 for a solution that is not allowed.
func distance(d model.Diversity, values []int64, earlier [][]int64) int64 {
	var pairs []int64
	for _, other := range earlier {
		var weighted []int64
		for _, measure := range d.Measures {
			var sum int64
			for _, x := range measure.Vars {
				if step := max(values[x]-other[x], other[x]-values[x]); measure.Manhattan {
					sum += step
				} else {
					sum += min(step, 1)
				}
			}
			if weighted = append(weighted, sum*measure.Weight); sum < measure.Min || sum > measure.Max {
				return -1
			}
		}
		if pairs = append(pairs, folded(d.Combinator, weighted)); slices.Max(weighted) == 0 {
			return -1
		}
	}
	return folded(d.Aggregator, pairs)
}

func TestEachAlternativeIsGoodAndTheFurthest(t *testing.T) {
	withSolvableModels(t, 150, func(rng *rand.Rand, m *model.Model, all [][]int64) {
		d := model.Diversity{Count: 3, Gap: float64(rng.IntN(3)) / 2, Combinator: model.Fold(rng.IntN(3)), Aggregator: model.Fold(rng.IntN(3))}
		for range 1 + rng.IntN(2) {
			measure := model.Measure{Manhattan: rng.IntN(2) == 0, Min: rng.Int64N(2), Max: 3 + rng.Int64N(20), Weight: 1 + rng.Int64N(3)}
			for range 4 {
				measure.Vars = append(measure.Vars, model.Var(rng.IntN(m.NumVars())))
			}
			d.Measures = append(d.Measures, measure)
		}
		m.Diversity = d
		found, result := collect(t, m, someThreads(rng))
		require.False(t, slices.ContainsFunc(all, func(other []int64) bool { return better(m.Aims(), other, found[0]) }))
		for _, aim := range m.Aims() {
			best := float64(aim.Cost(found[0]))
			all = slices.DeleteFunc(all, func(other []int64) bool { return float64(aim.Cost(other)) > best+d.Gap*max(best, -best) })
		}
		for k := 1; k < min(len(found)+1, d.Count); k++ {
			got, furthest := int64(-1), int64(-1)
			for _, other := range all {
				furthest = max(furthest, distance(d, other, found[:k]))
			}
			if k < len(found) {
				got = distance(d, found[k], found[:k])
				require.Contains(t, all, found[k])
			}
			require.Equal(t, furthest, got)
		}
		assert.Equal(t, len(found) < d.Count, len(result.Warnings) > 0)
	})
}

func TestAConflictIsMinimal(t *testing.T) {
	conflicts, large, wanted := 0, 0, 120
	if testing.Short() {
		wanted = 12 // brute force is slow under the race detector
	}
	for seed := uint64(0); conflicts < wanted; seed++ {
		rng, m := rand.New(rand.NewPCG(seed, 4)), new(model.Model)
		require.NoError(t, draw.Small(rng).Build(m))
		// Exclude solutions with more constraints until none is left.
		all, ok := brute.All(m)
		for ok && len(all) > 0 && m.NumConstraints() < 40 {
			x, values := model.Var(rng.IntN(m.NumVars())), all[rng.IntN(len(all))]
			if v := values[x]; m.Domain(x).Size() > 1 {
				m.Post("int_lin_ne", 0, m.IntsArg(1), m.VarsArg(x), m.IntsArg(v))
				all = slices.DeleteFunc(all, func(other []int64) bool { return other[x] == v })
			} else if rng.IntN(20) == 0 {
				break
			}
		}
		if !ok {
			continue
		}
		for i := range m.NumConstraints() {
			m.Sources = append(m.Sources, model.Source{First: i, End: i + 1, Name: fmt.Sprint(rng.IntN(2 * m.NumConstraints()))})
		}
		conflict, err := Why(t.Context(), wrap(m), someThreads(rng))
		require.NoError(t, err, seed)
		if len(all) > 0 {
			require.Equal(t, core.Satisfied, conflict.Status, seed)
			continue
		}
		require.Equal(t, Conflict{core.Unsatisfiable, conflict.Constraints, true, ""}, conflict, seed)
		for _, without := range append(slices.Clone(conflict.Constraints), "") {
			subset := m.Unconstrained()
			for i, source := range m.Sources {
				if c := m.Constraint(i); source.Name != without && slices.Contains(conflict.Constraints, source.Name) {
					subset.Copy(c, c.Mode, c.Control)
				}
			}
			if left, ok := brute.All(subset); ok {
				require.Equal(t, without == "", len(left) == 0, "seed %d, without %q", seed, without)
			}
		}
		conflicts, large = conflicts+1, large+min(len(conflict.Constraints)/3, 1)
	}
	assert.Greater(t, large, wanted/6)
}
