// Package neighbourhood chooses which part of a solution to keep while the rest is
// searched again (Shaw, "Using constraint programming and local search methods to
// solve vehicle routing problems", 1998).
package neighbourhood

import (
	"slices"

	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/load"
	"example.com/portfolio/internal/model"
)

// Solution has the value of each variable of the program, by Var/2.
type Solution []int64

func (s Solution) of(x engine.Var) int64 {
	if x.IsNeg() {
		return -s[x>>1]
	}
	return s[x>>1]
}

func (s Solution) at(e build.Expr) int64 { return e.At(s.of(e.Var)) }

// Structure is what a model tells of how its variables belong together. It never
// changes, so all workers share one.
type Structure struct {
	program *load.Program
	graph   graph
	// groups are the variables worth deciding, in the order of the model's search.
	groups []*group
}

// group is variables that play one role: as a rule, an array of the model.
type group struct {
	cells    []build.Expr // the whole array, constants included
	members  []engine.Var
	searched bool // the model's search names it
}

// mostGroups is the number of arrays past which they are taken for slices of one.
const mostGroups = 12

// NewStructure reads the structure of a program.
func NewStructure(p *load.Program) *Structure {
	st := &Structure{program: p, graph: newGraph(p)}
	var searched []model.Var
	for _, relaxation := range p.Model.Search.Relax {
		searched = append(searched, relaxation.Vars...)
	}
	for _, phase := range p.Model.Search.Phases {
		searched = append(searched, phase.Vars...)
	}
	// A fixed cost would leave nothing to improve.
	taken := make([]bool, p.End/2)
	taken[engine.One>>1], taken[p.Cost.Var>>1] = true, true
	home := homeArrays(p.Model)
	st.addGroups(searched, home, taken)
	for _, g := range st.groups {
		g.searched = true
	}
	st.addGroups(p.Model.Outputs, home, taken)
	if len(st.groups) == 0 {
		all := make([]model.Var, p.Model.NumVars())
		for x := range all {
			all[x] = model.Var(x)
		}
		st.addGroups(all, home, taken)
	}
	return st
}

// homeArrays gives each variable the number, from 1, of the first array that holds it.
func homeArrays(m *model.Model) []int32 {
	home := make([]int32, m.NumVars())
	for i, array := range slices.Backward(m.Arrays) {
		for _, x := range array {
			home[x] = int32(i + 1)
		}
	}
	return home
}

// addGroups sorts the variables that are not yet taken by their arrays.
func (st *Structure) addGroups(xs []model.Var, home []int32, taken []bool) {
	b, whole := st.program.Builder, &group{}
	var found []*group
	byArray := map[int32]*group{}
	for _, x := range xs {
		e := b.Underlying(x)
		whole.cells = append(whole.cells, e)
		if taken[e.Var>>1] {
			continue
		}
		taken[e.Var>>1] = true
		g := byArray[home[x]]
		if g == nil {
			g = &group{}
			byArray[home[x]], found = g, append(found, g)
			if home[x] > 0 {
				g.cells = st.underlying(st.program.Model.Arrays[home[x]-1])
			}
		}
		if home[x] == 0 {
			g.cells = append(g.cells, e)
		}
		g.members, whole.members = append(g.members, e.Var.Abs()), append(whole.members, e.Var.Abs())
	}
	if len(found) > mostGroups {
		found = []*group{whole}
	}
	st.groups = append(st.groups, found...)
}

func (st *Structure) underlying(xs []model.Var) []build.Expr {
	exprs := make([]build.Expr, len(xs))
	for i, x := range xs {
		exprs[i] = st.program.Builder.Underlying(x)
	}
	return exprs
}

func groupOf(xs []engine.Var) *group {
	g := &group{members: xs}
	for _, x := range xs {
		g.cells = append(g.cells, build.Of(x))
	}
	return g
}
