package scheduling

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/build/buildtest"
)

func anyDisjunctive(c *buildtest.Case) string {
	eitherEncoding(c)
	return pick(c, "portfolio_disjunctive", "portfolio_disjunctive_strict")
}

func TestDisjunctive(t *testing.T) {
	buildtest.Check(t, 300, func(c *buildtest.Case) {
		n := c.IntN(4)
		c.Add(anyDisjunctive(c), c.Vars(n, -1, 3), sizes(c, n, c.IntN(4), -1, 3))
	})
}

func TestDisjunctiveWhenCrowded(t *testing.T) {
	buildtest.Check(t, 40, func(c *buildtest.Case) {
		c.Add(anyDisjunctive(c), c.Vars(4, 0, 7), sizes(c, 4, c.IntN(2), 1, 3))
	})
}

func TestDisjunctiveNearOverflow(t *testing.T) {
	buildtest.Check(t, 500, func(c *buildtest.Case) {
		c.Add(anyDisjunctive(c), extremes(c, 3, true), extremes(c, 3, false))
	})
}

func TestSequencingReachesTheFixpointOfItsRulesAtTheRoot(t *testing.T) {
	buildtest.Check(t, 150, func(c *buildtest.Case) {
		starts, lengths, uses := fixedTasks(c, 4, 8, 1)
		c.Add(anyDisjunctive(c), starts, lengths)
		c.Fixpoint = func(b *build.Builder, _ [][]int64) {
			if b.Level() > 0 {
				return
			}
			jobs := jobsOf(c, b, starts, lengths, uses)
			for range 2 {
				requireSequenced(t, jobs)
				for i, j := range jobs {
					jobs[i].est, jobs[i].lct = -j.lct, -j.est
				}
			}
		}
	})
}

// requireSequenced tries edge finding and detectable precedences on every subset.
func requireSequenced(t *testing.T, jobs []job) {
	t.Helper()
	for set := 1; set < 1<<len(jobs); set++ {
		all, lst := job{est: -longAgo, lct: longAgo}, int64(longAgo)
		for i, j := range jobs {
			if set>>i&1 == 1 {
				all, lst = job{min(all.est, j.est), max(all.lct, j.lct), all.length + j.length, 1}, max(lst, j.lst())
			}
		}
		require.LessOrEqual(t, all.ect(), all.lct)
		for i, j := range jobs {
			if set>>i&1 == 0 && (lst < j.ect() || min(all.est, j.est)+all.length+j.length > all.lct) {
				require.GreaterOrEqual(t, j.est, all.ect())
			}
		}
	}
}
