package search_test

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"

	"example.com/portfolio/core"
	"example.com/portfolio/internal/model"
)

// project returns random tasks on one resource, whose makespan is minimised.
func project(rng *rand.Rand, tasks int) *core.Model {
	m := new(core.Model)
	makespan := m.NewInt(0, 5*int64(tasks))
	var starts []core.Var
	var lengths, uses []int64
	for range tasks {
		start, length := m.NewInt(0, 5*int64(tasks)), 1+rng.Int64N(5)
		m.Linear([]int64{1, -1}, []core.Var{start, makespan}, core.AtMost, -length)
		starts, lengths, uses = append(starts, start), append(lengths, length), append(uses, 1+rng.Int64N(4))
	}
	m.Call("portfolio_cumulative", starts, lengths, uses, 6)
	m.Minimise(makespan)
	return m
}

func TestFoldingKeepsTheOptimum(t *testing.T) {
	for seed := range uint64(12) {
		m := project(rand.New(rand.NewPCG(seed, 3)), 7)
		plain := solve(t, m, "lcg+free:fold-events=0", enough)
		for _, strategy := range []string{"lcg", "llg-strong+free", "lcg+lns", "lcg+bisect"} {
			solve(t, m, strategy+":fold-events=1", enough).requireOptimum(t, plain.objectives[len(plain.objectives)-1], strategy)
		}
	}
}

// permutation returns n different values from 1 to n, which are searched in order.
func permutation(n int64, choice model.ValueChoice) *core.Model {
	m := new(core.Model)
	var xs []core.Var
	for range n {
		xs = append(xs, m.NewInt(1, n))
	}
	m.Call("portfolio_all_different", xs)
	inner := model.Open((*model.Handle)(m))
	inner.Search.Phases = []model.Phase{{Vars: inner.Outputs, Branch: choice}}
	return m
}

func TestALongDiveIsFolded(t *testing.T) {
	o := solve(t, permutation(500, model.IndomainMin), "lcg:fold-events=10000", enough)
	assert.Equal(t, core.Satisfied, o.Status)
	assert.Zero(t, o.Failures)
	assert.Less(t, o.PeakDepth, int64(200))
}

func TestALongPermutationStopsCollidingWithTakenValues(t *testing.T) {
	o := solve(t, permutation(420, model.IndomainRandom), "lcg", enough)
	assert.Equal(t, core.Satisfied, o.Status)
	assert.Less(t, o.Failures, int64(200))
}

func TestSettingTimesGivesATightFirstSchedule(t *testing.T) {
	m := project(rand.New(rand.NewPCG(1, 3)), 60)
	set, plain := solve(t, m, "lcg+free:set-times=1", 300_000), solve(t, m, "lcg+free:set-times=0", 300_000)
	assert.Less(t, set.objectives[0], plain.objectives[0])
}
