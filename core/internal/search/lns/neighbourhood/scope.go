package neighbourhood

import (
	"slices"

	"example.com/portfolio/core/internal/engine"
)

// scope is the variables that a neighbourhood keeps or frees, and what it keeps of
// them. All other variables are always free.
type scope struct {
	groups    []*group
	variables []engine.Var
	keeps     keeping
}

type keeping uint8

const (
	values keeping = iota
	// Of a 0/1 matrix it is enough to keep the ones, and the zeros would pin them.
	lowerBounds
	// Tasks that keep only their order can close the gaps that others leave.
	order
)

func newScope(keeps keeping, groups ...*group) *scope {
	sc := &scope{groups: groups, keeps: keeps}
	for _, g := range groups {
		sc.variables = append(sc.variables, g.members...)
	}
	slices.Sort(sc.variables)
	sc.variables = slices.Compact(sc.variables)
	return sc
}

// appendValue appends the atoms that give x its value in the solution.
func (s Solution) appendValue(dst []engine.Atom, x engine.Var) []engine.Atom {
	return append(dst, engine.AtLeast(x, s.of(x)), engine.AtMost(x, s.of(x)))
}

// independent returns the groups that do not follow from those before them. Keeping
// any other would undo the freeing of these. The store is left at the root.
func (st *Structure) independent(store *engine.Store, solution Solution) []*group {
	var groups []*group
	for _, g := range st.groups {
		var atoms []engine.Atom
		open, unsettled := 0, 0
		for _, x := range g.members {
			atoms = solution.appendValue(atoms, x)
			if store.RootMin(x) < store.RootMax(x) {
				unsettled++
			}
			if !store.Fixed(x) {
				open++
			}
		}
		if 8*open > unsettled {
			groups = append(groups, g)
		}
		store.DecideTogether(atoms)
		for store.Propagate() == engine.Interrupted {
			store.Spend(1)
		}
	}
	store.Backtrack(0)
	return groups
}

// scopes lists what may be worth keeping. Which of them is, only trying tells.
func (st *Structure) scopes(store *engine.Store, solution Solution, sched *schedule) []*scope {
	const mostAlone, leastMembers = 3, 5
	groups := st.independent(store, solution)
	if len(groups) == 0 {
		groups = []*group{groupOf([]engine.Var{st.program.Cost.Var.Abs()})}
	}
	scopes := []*scope{newScope(values, groups...)}
	searched := slices.DeleteFunc(slices.Clone(groups), func(g *group) bool { return !g.searched })
	if len(searched) > 1 && len(searched) < len(groups) {
		scopes = append(scopes, newScope(values, searched...))
	}
	alone := 0
	for _, g := range st.groups {
		if alone == mostAlone || len(g.members) < leastMembers || !g.searched && !slices.Contains(groups, g) {
			continue
		}
		if alone++; len(groups) > 1 || g != groups[0] {
			scopes = append(scopes, newScope(values, g))
		}
	}
	if isSparse(store, solution, scopes[0].variables) {
		scopes = append(scopes, newScope(lowerBounds, groups...))
	}
	if times := sched.times; len(times) > 1 {
		scopes = append(scopes, newScope(order, groupOf(times)))
		if slices.ContainsFunc(scopes[0].variables, func(x engine.Var) bool { return sched.roles[x>>1] == other }) {
			scopes = append(scopes, newScope(order, append(slices.Clip(groups), groupOf(times))...))
		}
	}
	return scopes
}

// isSparse reports whether most of the variables have their least values.
func isSparse(store *engine.Store, solution Solution, xs []engine.Var) bool {
	least := 0
	for _, x := range xs {
		if solution.of(x) == store.RootMin(x) {
			least++
		}
	}
	return 2*least > len(xs)
}
