package worker

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/atomic"

	"example.com/portfolio/core"
	"example.com/portfolio/internal/exchange"
)

func TestVerdicts(t *testing.T) {
	for name, tc := range map[string]struct {
		scripts []script
		doubt   string
		gap     float64
		status  core.Status
		bound   int64 // or 0 for none
	}{
		"no solution":                      {scripts: []script{idle, exhaust}, status: core.Unsatisfiable},
		"no solution but for a peer's":     {scripts: []script{finds(idle, 7), afterIncumbent(exhaust)}, status: core.Optimal, bound: 7},
		"no solution but for its own":      {scripts: []script{finds(exhaust, 9, 7), idle}, status: core.Optimal, bound: 7},
		"the bound meets the incumbent":    {scripts: []script{finds(idle, 7), afterIncumbent(proves(idle, 7))}, status: core.Optimal, bound: 7},
		"the bound passes the incumbent":   {scripts: []script{finds(idle, 7), afterIncumbent(proves(idle, 20))}, status: core.Optimal, bound: 7},
		"the incumbent meets the bound":    {scripts: []script{proves(finds(idle, 7), 7)}, status: core.Optimal, bound: 7},
		"retiring proves no optimum":       {scripts: []script{finds(retire, 7), proves(retire, 6)}, status: core.Satisfied, bound: 6},
		"retiring proves no infeasibility": {scripts: []script{retire}, status: core.Unknown},
		"within the gap":                   {scripts: []script{finds(idle, 100), proves(idle, 90)}, gap: 0.1, status: core.Satisfied, bound: 90},
		"outside the gap":                  {scripts: []script{finds(proves(exhaust, 89), 100)}, gap: 0.1, status: core.Optimal, bound: 100},
		"clamped and exhausted":            {scripts: []script{exhaust}, doubt: "clamped", status: core.Unknown},
		"clamped and bounded":              {scripts: []script{finds(proves(idle, 7), 7)}, doubt: "clamped", status: core.Satisfied},
	} {
		t.Run(name, func(t *testing.T) {
			inEveryMode(t, func(t *testing.T, opts Options) {
				opts.Gap = tc.gap
				result, _ := (&fakeProgram{scripts: tc.scripts, doubt: tc.doubt}).play(t, minimisation(), opts)
				assert.Equal(t, tc.status, result.Status)
				assert.Equal(t, tc.bound, result.Bound)
				assert.Equal(t, tc.bound != 0, result.HasBound)
				assert.Equal(t, tc.doubt != "", slices.Contains(result.Warnings, "clamped"))
			})
		})
	}
}

func TestMaximisingNegatesCosts(t *testing.T) {
	m := satisfaction()
	m.Maximise(x)
	result, _ := fake(func(s *fakeSolver) exchange.Outcome {
		s.Submit(&exchange.Solution{Values: []int64{40}, Cost: -40})
		s.ProveBound(-50)
		return exchange.Retired
	}).play(t, m, Options{Threads: 1})
	assert.EqualValues(t, 40, result.Best.Objective())
	assert.EqualValues(t, 50, result.Bound)
	gap, _ := result.Gap()
	assert.Equal(t, 0.25, gap)
}

// What a solver learns after a solution holds only given that solution. Whoever
// hears of the one must therefore know the other.
func TestASolutionArrivesBeforeWhatWasLearnedFromIt(t *testing.T) {
	teacher := func(s *fakeSolver) exchange.Outcome {
		if v := size - 1 - s.calls; v >= 0 {
			s.cost(v)
			s.Export(&exchange.Message{Words: []uint64{uint64(v), 1}})
		}
		return exchange.Paused
	}
	inEveryMode(t, func(t *testing.T, opts Options) {
		pupil := func(s *fakeSolver) exchange.Outcome {
			for m := new(exchange.Message); s.Import(m); {
				assert.LessOrEqual(t, s.Incumbent().Cost, int64(m.Words[0]))
				if m.Words[0] == 0 {
					return exchange.Exhausted
				}
			}
			return exchange.Paused
		}
		result, _ := fake(teacher, pupil).play(t, minimisation(), opts)
		assert.Equal(t, core.Optimal, result.Status)
		assert.Zero(t, result.Best.Objective())
		assert.Equal(t, "worker 1 (lcg)", result.Prover)
		assert.Equal(t, []int64{size, 0}, result.Workers[1].Traffic.From)
	})
}

func TestObjectivesStrictlyImprove(t *testing.T) {
	descend := func(s *fakeSolver) exchange.Outcome {
		s.ticks = 5000
		s.cost(size - 1 - s.calls*int64(1+s.index%3)%size)
		if s.Incumbent().Cost == 0 {
			return exchange.Exhausted
		}
		return exchange.Paused
	}
	for _, deterministic := range []bool{false, true} {
		result, seen := fake(descend).play(t, minimisation(), Options{Threads: 16, Deterministic: deterministic})
		assert.Equal(t, core.Optimal, result.Status)
		for i := 1; i < len(seen); i++ {
			require.Less(t, seen[i], seen[i-1])
		}
		assert.Zero(t, seen[len(seen)-1])
	}
}

func TestOneSolutionSatisfies(t *testing.T) {
	inEveryMode(t, func(t *testing.T, opts Options) {
		p := fake(func(s *fakeSolver) exchange.Outcome {
			s.assign(int64(s.index))
			return exchange.Exhausted
		})
		result, seen := p.play(t, satisfaction(), opts)
		assert.Equal(t, core.Satisfied, result.Status)
		assert.Len(t, seen, 1)
		assert.False(t, p.request.Enumerate)
	})
}

func TestEnumerationGivesEachSolutionOnce(t *testing.T) {
	for _, threads := range []int{1, 2, 7, 16} {
		for _, deterministic := range []bool{false, true} {
			p := fake(enumerator, enumerator, enumerator)
			result, seen := p.play(t, satisfaction(), Options{All: true, Threads: threads, Deterministic: deterministic})
			assert.True(t, p.request.Enumerate)
			assert.Equal(t, core.AllSolutions, result.Status)
			assert.Len(t, seen, size)
			assert.Len(t, slices.Compact(slices.Sorted(slices.Values(seen))), size)
		}
	}
}

func TestALimitOnSolutionsClaimsNoCompleteness(t *testing.T) {
	inEveryMode(t, func(t *testing.T, opts Options) {
		opts.MaxSolutions = 2
		result, seen := fake(func(s *fakeSolver) exchange.Outcome {
			for v := range int64(3) {
				s.assign(3*int64(s.index) + v)
			}
			return exchange.Exhausted
		}).play(t, satisfaction(), opts)
		assert.Len(t, seen, 2)
		assert.Equal(t, core.Satisfied, result.Status)
	})
}

func TestALostPartLeavesEnumerationIncomplete(t *testing.T) {
	inEveryMode(t, func(t *testing.T, opts Options) {
		opts.All = true
		result, _ := fake(func(s *fakeSolver) exchange.Outcome {
			if s.from < 3 {
				return enumerator(s)
			}
			panic("lost")
		}, enumerator).play(t, satisfaction(), opts)
		assert.Positive(t, result.Solutions)
		assert.Equal(t, core.Satisfied, result.Status)
	})
}

func TestAFalseSolutionIsHiddenAndForbidsProofs(t *testing.T) {
	for name, wrong := range map[string]*exchange.Solution{
		"outside its domain":        {Values: []int64{-5}, Cost: -5},
		"the objective is 9, not 3": {Values: []int64{9}, Cost: 3},
	} {
		for _, proof := range []script{exhaust, proves(retire, 7)} {
			inEveryMode(t, func(t *testing.T, opts Options) {
				var lied atomic.Bool
				result, seen := fake(func(s *fakeSolver) exchange.Outcome {
					s.Submit(wrong)
					lied.Store(true)
					return exchange.Exhausted
				}, func(s *fakeSolver) exchange.Outcome {
					if !lied.Load() {
						return exchange.Paused
					}
					return finds(proof, 7)(s)
				}).play(t, minimisation(), opts)
				assert.Equal(t, []int64{7}, seen)
				assert.Equal(t, core.Satisfied, result.Status)
				assert.False(t, result.HasBound)
				assert.Equal(t, Failed, result.Workers[0].State)
				require.Len(t, result.Faults, 1)
				assert.ErrorContains(t, result.Faults[0], name)
			})
		}
	}
}

func TestAPanickingWorkerIsDropped(t *testing.T) {
	inEveryMode(t, func(t *testing.T, opts Options) {
		result, _ := fake(finds(crash, 7), afterIncumbent(exhaust)).play(t, minimisation(), opts)
		assert.Equal(t, core.Satisfied, result.Status)
		require.Len(t, result.Faults, 1)
		assert.ErrorContains(t, result.Faults[0], "worker 0 (lcg) was dropped because it panicked: boom")

		opts.Strategies = list(t, "lcg")
		result, err := solve(t.Context(), minimisation(), opts, fake(finds(crash, 7)).compile)
		assert.ErrorContains(t, err, "every worker has failed")
		assert.EqualValues(t, 7, result.Best.Objective(), "what was found is kept")
	})
}

func TestTheLogNamesTheWorkers(t *testing.T) {
	var lines []string
	opts := Options{Threads: 1, Strategies: list(t, "lcg,llg"), Log: func(line string) { lines = append(lines, line) }}
	fake(finds(retire, 10), proves(exhaust, 8)).play(t, minimisation(), opts)
	assert.Equal(t, []string{
		"solution  objective 10, bound -, gap -, by worker 0 (lcg)",
		"bound     objective 10, bound 8, gap 20.00%, by worker 1 (llg)",
		"proof     optimal, by worker 1 (llg)",
	}, lines[1:])
}
