package scheduling

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/build/buildtest"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/model"
)

func supposeNothing([]engine.Atom, func()) bool { return true }

func TestStrengtheningKeepsEverySolution(t *testing.T) {
	buildtest.Check(t, 50, func(c *buildtest.Case) {
		const n = 4
		eitherEncoding(c)
		starts, lengths, goal := c.FreshVars(n, 0, 4), sizes(c, n, c.IntN(2), 0, 2), c.Fresh(2, 7)
		for range 1 + c.IntN(3) {
			c.Add("portfolio_cumulative", starts, lengths, sizes(c, n, c.IntN(4)/3, 0, 3), c.Vars(1, 3, 4))
		}
		// Each is the start, the length and the successor of a task, and a gap.
		var precedences [][4]model.Var
		xs, ds := c.Model.Vars(starts), c.Model.Vars(lengths)
		for i := range n + c.IntN(2) {
			p := [4]model.Var{xs[i%n], ds[i%n], goal, c.Model.Constant(c.Between(-1, 3) / 2)}
			if i == n || c.IntN(8) == 0 {
				p[2] = xs[c.IntN(n)]
			}
			precedences = append(precedences, p)
			c.Add("int_lin_le", c.Model.IntsArg(1, 1, -1, 1), c.Model.VarsArg(p[:]...), c.Model.IntsArg(0))
		}
		c.Post = func(b *build.Builder) {
			for _, p := range precedences {
				e := b.Exprs(p[:])
				b.LessEq(engine.True, append(difference(e[0], e[2]), build.Term{Coef: 1, Expr: e[1]}, build.Term{Coef: 1, Expr: e[3]}), 0)
			}
			for i := 0; i < c.Model.NumConstraints()-len(precedences) && !b.Infeasible(); i++ {
				require.NoError(t, b.Call(c.Model.Constraint(i)))
			}
			Strengthen(b, b.Expr(goal), supposeNothing)
		}
	})
}

func TestRoundingKeepsWhatFitsTogether(t *testing.T) {
	s := newShop()
	var extend func(r resource, room, largest int64)
	extend = func(r resource, room, largest int64) {
		for unit := int64(1); unit <= (r.capacity+1)/2; unit++ {
			assert.LessOrEqual(t, r.round(s.Builder, unit).busy(s.Builder), int64(1))
		}
		for use := int64(1); use <= min(room, largest); use++ {
			next := newTask(s.Builder, build.Constant(0), build.Constant(1), build.Constant(use))
			extend(resource{append(r.tasks, next), r.capacity}, room-use, use)
		}
	}
	for capacity := int64(3); capacity <= 16; capacity++ {
		extend(resource{capacity: capacity}, capacity, capacity)
	}
}

// leastMakespan returns the root's bound for tasks of length 10, given their uses of resources of capacity 10.
func leastMakespan(t *testing.T, precedence bool, uses ...[]int64) int64 {
	s := newShop()
	goal := s.between(0, 1000)
	var starts []build.Expr
	for range uses[0] {
		starts = append(starts, s.between(0, 1000))
		s.LessEq(engine.True, difference(starts[len(starts)-1], goal), -10)
	}
	if precedence {
		s.LessEq(engine.True, difference(starts[0], starts[1]), -10)
	}
	for _, row := range uses {
		var tasks []task
		for i, use := range row {
			tasks = append(tasks, newTask(s.Builder, starts[i], build.Constant(10), build.Constant(use)))
		}
		recordResource(s.Builder, tasks, 10)
	}
	require.Equal(t, engine.Fixpoint, s.store.Propagate())
	Strengthen(s.Builder, goal, supposeNothing)
	require.Equal(t, engine.Fixpoint, s.store.Propagate())
	return goal.Min(s)
}

func TestTheMakespanCoversTheFullestResource(t *testing.T) {
	assert.EqualValues(t, 25, leastMakespan(t, false, []int64{5, 5, 5, 5, 5}), "energy")
	assert.EqualValues(t, 30, leastMakespan(t, false, []int64{4, 4, 4, 4, 4, 4}), "only two fit side by side")
	assert.EqualValues(t, 30, leastMakespan(t, false, []int64{6, 6, 0}, []int64{0, 6, 6}, []int64{6, 0, 6}), "a clique")
	assert.EqualValues(t, 30, leastMakespan(t, true, []int64{0, 6, 6}, []int64{6, 0, 6}), "a clique with a precedence")
}
