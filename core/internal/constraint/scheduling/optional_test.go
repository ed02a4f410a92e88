package scheduling

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/build/buildtest"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/options"
)

func TestCumulativeOfOptionalTasks(t *testing.T) {
	buildtest.Check(t, 150, func(c *buildtest.Case) {
		eitherEncoding(c)
		c.Add("portfolio_cumulative", c.Vars(4, 0, 3), sizes(c, 4, c.IntN(2), 1, 4), sizes(c, 4, 2, 0, 3), c.Vars(1, 3, 3))
	})
}

// shop is a store into which tests post directly.
type shop struct {
	*build.Builder
	store *engine.Store
}

func newShop() shop {
	store := engine.New()
	return shop{build.New(store.Loader(), 0, options.Default()), store}
}

func (s shop) between(lo, hi int64) build.Expr { return build.Of(s.NewInt(model.Range(lo, hi))) }

func difference(x, y build.Expr) []build.Term {
	return []build.Term{{Coef: 1, Expr: x}, {Coef: -1, Expr: y}}
}

func TestAnAlternativeStartsWithItsOperation(t *testing.T) {
	s := newShop()
	operation, first, second, bounded := s.between(5, 20), s.between(0, 30), s.between(0, 30), s.between(0, 30)
	present, implied := s.NewBool(), s.NewBool()
	s.AddClause(present.Not(), implied)
	s.Equal(implied, difference(first, operation), 2)
	s.Equal(present.Not(), difference(second, operation), 0)
	s.LessEq(present, difference(bounded, operation), 0)

	assert.Equal(t, operation.Plus(2), bestStart(s.Builder, first, present))
	assert.Equal(t, operation, bestStart(s.Builder, operation, present))
	assert.Equal(t, second, bestStart(s.Builder, second, present), "it is equal only if the task is absent")
	assert.Equal(t, bounded, bestStart(s.Builder, bounded, present), "it is only bounded")
}

func TestATaskThatFitsNowhereIsAbsent(t *testing.T) {
	for length, fits := range map[int64]bool{2: true, 3: false} {
		s := newShop()
		present := s.NewBool()
		tasks := []task{newTask(s.Builder, s.between(0, 8), build.Constant(length), s.Truth(present))}
		for _, start := range []int64{2, 5, 8} {
			tasks = append(tasks, newTask(s.Builder, build.Constant(start), build.Constant(1), build.Constant(2)))
		}
		postTimetable(s.Builder, tasks, build.Constant(2))
		require.Equal(t, engine.Fixpoint, s.store.Propagate())
		assert.Equal(t, !fits, s.IsFalse(present))
	}
}
