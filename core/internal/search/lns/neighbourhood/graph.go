package neighbourhood

import (
	"math/rand/v2"
	"slices"

	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/load"
	"example.com/portfolio/core/internal/presolve"
	"example.com/portfolio/internal/model"
)

// graph links each variable with the model's constraints on it.
type graph struct {
	variables   lists[engine.Var] // by constraint
	constraints lists[int32]      // by Var/2
}

// lists is many lists in one block.
type lists[T any] struct {
	starts []int32
	items  []T
}

func (l *lists[T]) of(i int32) []T { return l.items[l.starts[i]:l.starts[i+1]] }

func (l *lists[T]) count() int32 { return int32(len(l.starts) - 1) }

func newGraph(p *load.Program) graph {
	vars := lists[engine.Var]{starts: []int32{0}}
	add := func(x model.Var) {
		// The cost is next to everything, which says nothing.
		if v := p.Builder.Underlying(x).Var.Abs(); v != engine.One && v != p.Cost.Var.Abs() {
			vars.items = append(vars.items, v)
		}
	}
	for i := range p.Model.NumConstraints() {
		c, start := p.Model.Constraint(i), len(vars.items)
		for x := range presolve.CallVars(c) {
			add(x)
		}
		if c.Mode != model.Enforced {
			add(c.Control)
		}
		if scope := vars.items[start:]; slices.ContainsFunc(scope, func(x engine.Var) bool { return x != scope[0] }) {
			vars.starts = append(vars.starts, int32(len(vars.items)))
		} else {
			vars.items = vars.items[:start]
		}
	}
	return graph{vars, transpose(&vars, int(p.End/2))}
}

func transpose(vars *lists[engine.Var], n int) lists[int32] {
	t := lists[int32]{make([]int32, n+1), make([]int32, len(vars.items))}
	for _, x := range vars.items {
		t.starts[x>>1]++
	}
	for i := range n {
		t.starts[i+1] += t.starts[i]
	}
	for c := range vars.count() {
		for _, x := range vars.of(c) {
			t.starts[x>>1]--
			t.items[t.starts[x>>1]] = c
		}
	}
	return t
}

// neighbour returns a variable that shares a constraint with x, or else x. Of two
// constraints it takes the shorter, which ties its variables more closely.
func (g *graph) neighbour(x engine.Var, rng *rand.Rand) engine.Var {
	constraints := g.constraints.of(int32(x >> 1))
	if len(constraints) == 0 {
		return x
	}
	scope, other := g.variables.of(pick(rng, constraints)), g.variables.of(pick(rng, constraints))
	if len(other) < len(scope) {
		scope = other
	}
	return pick(rng, scope)
}

func pick[T any](rng *rand.Rand, items []T) T { return items[rng.IntN(len(items))] }
