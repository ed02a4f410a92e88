package build_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/build/buildtest"
	"example.com/portfolio/internal/model"
)

// checkLinear posts a reified linear constraint with coefficients of about the given size.
func checkLinear(t *testing.T, scale int64) {
	buildtest.Check(t, 1500, func(c *buildtest.Case) {
		name := []string{"int_lin_le", "int_lin_eq", "int_lin_ne"}[c.IntN(3)]
		id, _ := model.ByName(name)
		c.Options.EncodeLimit = c.IntN(2) * 8
		coefs, xs := make([]int64, c.IntN(6)), []model.Var{}
		lo, hi := -c.Between(0, 2), c.Between(1, 2)
		for i := range coefs {
			coefs[i] = c.Between(-2, 2)*scale + c.Between(-1, 1)
			xs = append(xs, c.Var(lo, hi))
		}
		bound, control := c.Between(-3, 3)*scale+c.Between(-2, 2), c.Var(0, 1)
		m := &c.Model
		require.NoError(t, m.Add(id, model.Reified, control, m.IntsArg(coefs...), m.VarsArg(xs...), m.IntsArg(bound)))
		c.Post = func(b *build.Builder) {
			var terms []build.Term
			for i, x := range xs {
				terms = append(terms, build.Term{Coef: coefs[i], Expr: b.Expr(x)})
			}
			on := b.Lit(control)
			if name == "int_lin_ne" {
				on = on.Not()
			}
			if name == "int_lin_le" {
				b.LessEq(on, terms, bound)
				b.Greater(on.Not(), terms, bound)
			} else {
				b.Equal(on, terms, bound)
				b.NotEqual(on.Not(), terms, bound)
			}
		}
	})
}

func TestLinear(t *testing.T)              { checkLinear(t, 1) }
func TestLinearWithRoundings(t *testing.T) { checkLinear(t, 3) }
func TestLinearNearOverflow(t *testing.T)  { checkLinear(t, 1<<59) }
func TestLinearPastOverflow(t *testing.T)  { checkLinear(t, 1<<61) }

func TestMembership(t *testing.T) {
	id, _ := model.ByName("set_in")
	buildtest.Check(t, 300, func(c *buildtest.Case) {
		x, control := c.Var(-40, 40), c.Var(0, 1)
		var parts []model.Interval
		for range c.IntN(4) {
			from := c.Between(-45, 45)
			parts = append(parts, model.Interval{Min: from, Max: from + c.Between(0, 4)})
		}
		set := model.Union(parts)
		require.NoError(t, c.Model.Add(id, model.Reified, control, c.Model.VarsArg(x), c.Model.SetArg(set)))
		c.Post = func(b *build.Builder) {
			b.In(b.Lit(control), b.Expr(x), set)
			b.In(b.Lit(control).Not(), b.Expr(x), set.Complement())
		}
	})
}
