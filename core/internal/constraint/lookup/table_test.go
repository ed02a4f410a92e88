package lookup_test

import (
	"math"
	"testing"

	"example.com/portfolio/core/internal/build/buildtest"
	"example.com/portfolio/internal/model"
)

func TestTable(t *testing.T) {
	buildtest.Check(t, 1000, func(c *buildtest.Case) {
		vary(c)
		width, hi := 1+c.IntN(5), c.Between(1, 3)
		c.Add("portfolio_table", c.Vars(width, 0, hi), c.Ints(width*c.IntN(40*int(hi)), 0, hi))
	})
}

func TestTableNearOverflow(t *testing.T) {
	buildtest.Check(t, 200, func(c *buildtest.Case) {
		vary(c)
		cells := append(extremes(c, 90), math.MinInt64, math.MaxInt64, 0)
		c.Add("portfolio_table", c.Model.VarsArg(extreme(c), extreme(c), extreme(c)), c.Model.IntsArg(cells...))
	})
}

func TestTableThatLacksFewRows(t *testing.T) {
	buildtest.Check(t, 300, func(c *buildtest.Case) {
		vary(c)
		domainConsistent(t, c)
		var cells []int64
		for row := range int64(27) {
			if c.IntN(12) > 0 {
				cells = append(cells, row/9, row/3%3, row%3)
			}
		}
		c.Add("portfolio_table", distinct(c, 3, 0, 2), c.Model.IntsArg(cells...))
	})
}

func TestTableIsDomainConsistent(t *testing.T) {
	buildtest.Check(t, 400, func(c *buildtest.Case) {
		vary(c)
		domainConsistent(t, c)
		width := 1 + c.IntN(4)
		c.Add("portfolio_table", distinct(c, width, 0, 3), c.Ints(width*c.IntN(60), 0, 3))
	})
}

func TestTableWithWideColumns(t *testing.T) {
	const most = 65
	buildtest.Check(t, 60, func(c *buildtest.Case) {
		vary(c)
		x := c.Model.NewInt(model.Range(0, most))
		y, z := x, c.Model.NewInt(model.Range(0, 2))
		if c.IntN(4) > 0 {
			y = c.Model.NewInt(model.Range(0, most))
		}
		var cells []int64
		for v := range int64(most + 1) {
			cells = append(cells, v, v, c.Between(0, 2), v, c.Between(0, most), c.Between(0, 2), c.Between(0, most), v, c.Between(0, 2))
		}
		c.Add("portfolio_table", c.Model.VarsArg(x, y, z), c.Model.IntsArg(cells...))
	})
}
