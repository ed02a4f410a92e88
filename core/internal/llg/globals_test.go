package llg_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/portfolio/internal/model"
)

func (d *draft) enforce(name string, args ...model.Arg) { d.add(name, model.Enforced, 0, args...) }

func (d *draft) newVars(n int, lo, hi int64) []model.Var {
	xs := make([]model.Var, n)
	for i := range xs {
		xs[i] = d.newVar(model.Range(lo, hi))
	}
	return xs
}

func (d *draft) numbers(n int, lo, hi int64) []int64 {
	values := make([]int64, n)
	for i := range values {
		values[i] = d.between(lo, hi)
	}
	return values
}

func (d *draft) constants(n int, lo, hi int64) model.Arg {
	var xs []model.Var
	for _, v := range d.numbers(n, lo, hi) {
		xs = append(xs, d.Constant(v))
	}
	return d.VarsArg(xs...)
}

// minimise makes the objective a sum of xs with random weights, and branches on them.
func (d *draft) minimise(xs []model.Var) {
	d.Search.Phases = []model.Phase{{Vars: slices.Clone(d.vars)}}
	d.Goal, d.Objective = model.Minimize, d.newVar(model.Range(0, 100_000))
	d.enforce("int_lin_eq", d.IntsArg(append(d.numbers(len(xs), 1, 9), -1)...), d.VarsArg(append(xs, d.Objective)...), d.IntsArg(0))
}

// tour returns the costs of the arcs of a circuit or subcircuit.
func (d *draft) tour(name string, n int) []model.Var {
	next, costs := d.newVars(n, 1, int64(n)), d.newVars(n, 0, 999)
	d.enforce(name, d.VarsArg(next...), d.IntsArg(1))
	for i, x := range next {
		d.enforce("array_int_element", d.VarsArg(x), d.IntsArg(d.numbers(n, 0, 999)...), d.VarsArg(costs[i]))
	}
	return costs
}

// globals post one kind of constraint each, and return the variables that cost.
var globals = map[string]func(d *draft) []model.Var{
	"all_different": func(d *draft) []model.Var {
		xs := d.newVars(6, 1, 7)
		d.enforce("portfolio_all_different", d.VarsArg(xs...))
		return xs
	},
	"cumulative": func(d *draft) []model.Var {
		xs := d.newVars(6, 0, 12)
		d.enforce("portfolio_cumulative", d.VarsArg(xs...), d.constants(6, 2, 4), d.constants(6, 1, 2), d.constants(1, 4, 4))
		return xs
	},
	"disjunctive": func(d *draft) []model.Var {
		xs := d.newVars(5, 0, 20)
		d.enforce("portfolio_disjunctive", d.VarsArg(xs...), d.constants(5, 1, 4))
		return xs
	},
	"table": func(d *draft) []model.Var {
		xs := d.newVars(8, 1, 5)
		for i := range 6 {
			d.enforce("portfolio_table", d.VarsArg(xs[i:i+3]...), d.IntsArg(d.numbers(3*40, 1, 5)...))
		}
		return xs
	},
	"circuit":    func(d *draft) []model.Var { return d.tour("portfolio_circuit", 7) },
	"subcircuit": func(d *draft) []model.Var { return d.tour("portfolio_subcircuit", 7) },
	"element": func(d *draft) []model.Var {
		indices, xs := d.newVars(4, 1, 3), d.newVars(8, 0, 20)
		for i, index := range indices {
			d.enforce("array_var_int_element", d.VarsArg(index), d.VarsArg(d.some(3, xs[:4])...), d.VarsArg(xs[4+i]))
			d.atMost([]int64{-1, -2}, []model.Var{xs[i], xs[4+(i+1)%4]}, -d.between(10, 30))
		}
		return xs
	},
	"count": func(d *draft) []model.Var {
		xs := d.newVars(7, 1, 4)
		for v := range int64(3) {
			d.enforce("portfolio_count", d.VarsArg(xs...), d.constants(1, v+1, v+1), d.constants(1, 2, 2))
		}
		return xs
	},
	"global_cardinality": func(d *draft) []model.Var {
		xs := d.newVars(7, 1, 4)
		d.enforce("portfolio_global_cardinality", d.VarsArg(xs...), d.IntsArg(1, 2, 3), d.constants(3, 1, 2))
		return xs
	},
}

// With no clauses to read, the objective's row needs the global's to cancel against.
func TestGlobalsTakePartInRows(t *testing.T) {
	for name, post := range globals {
		var rows int64
		for seed := range uint64(4) {
			d := newDraft(seed)
			d.minimise(post(d))
			want := solve(t, &d.Model, optionsOf(t, "lcg"), nil).solutions
			require.NotEmpty(t, want, name)
			best := want[len(want)-1]
			for i, strategy := range []string{"llg-strong:read-clauses=false:relax-effort=0", "llg", "llg-strong", "llg-strong+free"} {
				r := solve(t, &d.Model, optionsOf(t, strategy), best.Values)
				require.NotEmpty(t, r.solutions, "%s, %s, seed %d", name, strategy, seed)
				assert.Equal(t, best.Cost, r.solutions[len(r.solutions)-1].Cost, "%s, %s, seed %d", name, strategy, seed)
				if i == 0 {
					rows += r.counters.LearnedRows
				}
			}
		}
		assert.GreaterOrEqual(t, rows, int64(5), name)
	}
}
