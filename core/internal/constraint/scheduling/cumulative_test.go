package scheduling

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/build/buildtest"
)

func TestCumulative(t *testing.T) {
	buildtest.Check(t, 300, func(c *buildtest.Case) {
		eitherEncoding(c)
		n := c.IntN(5)
		c.Add("portfolio_cumulative", c.Vars(n, -1, 3), sizes(c, n, c.IntN(3), -1, 4), sizes(c, n, c.IntN(3), -1, 3), c.Vars(1, -1, 5))
	})
}

func TestCumulativeWhenCrowded(t *testing.T) {
	buildtest.Check(t, 60, func(c *buildtest.Case) {
		eitherEncoding(c)
		c.Add("portfolio_cumulative", c.Vars(5, 0, 5), sizes(c, 5, c.IntN(2), 1, 4), sizes(c, 5, c.IntN(2), 1, 3), c.Vars(1, 3, 4))
	})
}

func TestCumulativeNearOverflow(t *testing.T) {
	buildtest.Check(t, 500, func(c *buildtest.Case) {
		eitherEncoding(c)
		c.Add("portfolio_cumulative", extremes(c, 3, true), extremes(c, 3, false), extremes(c, 3, false), extremes(c, 1, false))
	})
}

func TestTimetableLeavesRoomAtBothEndsOfEachWindow(t *testing.T) {
	buildtest.Check(t, 150, func(c *buildtest.Case) {
		starts, lengths, uses := fixedTasks(c, 4, 6, 3)
		capacity := c.Between(3, 5)
		c.Options.OrderLimit = 0
		c.Add("portfolio_cumulative", starts, lengths, uses, c.Vars(1, capacity, capacity))
		c.Fixpoint = func(b *build.Builder, _ [][]int64) {
			jobs := jobsOf(c, b, starts, lengths, uses)
			for i, j := range jobs {
				for offset := range j.length {
					require.LessOrEqual(t, j.use+usedByOthers(jobs, i, j.est+offset), capacity)
					require.LessOrEqual(t, j.use+usedByOthers(jobs, i, j.lst()+offset), capacity)
				}
			}
		}
	})
}

func usedByOthers(jobs []job, except int, time int64) (used int64) {
	for i, j := range jobs {
		if i != except && j.lst() <= time && time < j.ect() {
			used += j.use
		}
	}
	return used
}

func TestEnergyLeavesNoWindowOverfullAtTheRoot(t *testing.T) {
	buildtest.Check(t, 150, func(c *buildtest.Case) {
		starts, lengths, uses := fixedTasks(c, 6, 3, 2)
		capacity := c.Between(3, 4)
		c.Add("portfolio_cumulative", starts, lengths, uses, c.Vars(1, capacity, capacity))
		c.Fixpoint = func(b *build.Builder, _ [][]int64) {
			if b.Level() > 0 {
				return
			}
			jobs := jobsOf(c, b, starts, lengths, uses)
			for _, first := range jobs {
				for _, last := range jobs {
					if w := (window{first.est, last.lct}); w.from < w.to && first.est < first.lst() && last.est < last.lst() {
						require.LessOrEqual(t, energyWithin(jobs, w), capacity*(w.to-w.from))
					}
				}
			}
		}
	})
}

func energyWithin(jobs []job, w window) (sum int64) {
	for _, j := range jobs {
		if w.from <= j.est && j.lct <= w.to {
			sum += j.use * j.length
		}
	}
	return sum
}
