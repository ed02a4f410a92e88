package model

// The values of these arrays are indices, so each comes with its first index.
var graphGlobals = []Predicate{
	{
		// (f, g, fBase, gBase): f[i] = j exactly if g[j] = i, and every value of
		// either array is an index of the other.
		Name: "portfolio_inverse", Params: []Param{VarInts, VarInts, ParInt, ParInt},
		Validate: allOf(sameLengths(0, 1), validBases(2, 3)), Holds: areInverse,
	},
	{
		// (next, base): following next visits all nodes in one cycle. No node is
		// its own successor, so a single node has no circuit. An empty array has.
		Name: "portfolio_circuit", Params: []Param{VarInts, ParInt}, Validate: validBases(1),
		Holds: func(c Constraint, v []int64) bool {
			visited, ok := subcircuitLength(c, v)
			return ok && visited == len(c.Vars(0))
		},
	},
	{
		// (next, base): the nodes that are not their own successors, of which
		// there may be none, form one cycle.
		Name: "portfolio_subcircuit", Params: []Param{VarInts, ParInt}, Validate: validBases(1),
		Holds: func(c Constraint, v []int64) bool {
			_, ok := subcircuitLength(c, v)
			return ok
		},
	},
}

// areInverse looks one way only: an injection between equally long arrays is onto.
func areInverse(c Constraint, v []int64) bool {
	g, fBase, gBase := c.Vars(1), c.Int(2), c.Int(3)
	for i, x := range c.Vars(0) {
		j, ok := position(v[x], gBase, len(g))
		if !ok || v[g[j]] != fBase+int64(i) {
			return false
		}
	}
	return true
}

// subcircuitLength counts the nodes that are not their own successors, and
// reports whether they form one cycle.
func subcircuitLength(c Constraint, v []int64) (visited int, ok bool) {
	next, base, start := c.Vars(0), c.Int(1), 0
	for i, x := range next {
		j, ok := position(v[x], base, len(next))
		if !ok {
			return 0, false
		}
		if j != i {
			visited++
			start = i
		}
	}
	node := start
	for steps := 1; steps <= visited; steps++ {
		if node = int(v[next[node]] - base); node == start {
			return visited, steps == visited
		}
	}
	return visited, visited == 0
}
