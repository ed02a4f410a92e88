// Package network evaluates complete assignments of a model, and small changes to them.
//
// Most variables of FlatZinc are functions of others. The network computes those, so a
// local search moves only the rest, the decisions, and sees each move's whole effect
// (Björdal and others, "A constraint-based local search backend for MiniZinc", 2015).
//
// It only suggests solutions, which the engine then confirms. So its sums may wrap.
package network

import (
	"cmp"
	"slices"

	"example.com/portfolio/core/internal/presolve"
	"example.com/portfolio/internal/model"
)

// NodeID is the index of a node.
type NodeID int32

const (
	noNode NodeID    = -1
	noVar  model.Var = -1
)

// Network is a model's constraints in the order of their dependencies. It never
// changes, so all workers share one.
type Network struct {
	model     *model.Model
	nodes     []node
	variables []variable
	decisions []model.Var
	depth     int32 // of the deepest node
}

// node is a constraint, or a part of one. If it has an output, it gives that the value which suits it
// best, and is violated only if the output's domain lacks the right one.
type node struct {
	linear // if rule is nil
	rule   rule
	inputs []model.Var // those that are not fixed
	output model.Var
	depth  int32
	source int32 // the index of the constraint
}

type variable struct {
	domain     model.Set
	definition NodeID
	watches    []watch
	// byValue has the nodes that only ask whether the variable has one value, in the
	// order of those, so that a move wakes few of them.
	byValue []valueWatch
	family  *family
}

// watch wakes a node and adds to its sum.
type watch struct {
	node NodeID
	coef int64
}

type valueWatch struct {
	watch
	value int64
}

// New builds the network of m, whose variables take values from the given domains.
// None of those is empty.
func New(m *model.Model, domain func(model.Var) model.Set) *Network {
	n := &Network{model: m, nodes: make([]node, 0, m.NumConstraints()), variables: make([]variable, m.NumVars())}
	for x := range n.variables {
		n.variables[x] = variable{domain: domain(model.Var(x)), definition: noNode}
	}
	for i := range m.NumConstraints() {
		n.addNodes(i)
	}
	n.define()
	for i := range n.nodes {
		n.connect(NodeID(i))
	}
	for x := range n.variables {
		slices.SortStableFunc(n.variables[x].byValue, func(a, b valueWatch) int { return cmp.Compare(a.value, b.value) })
		if n.isDecision(model.Var(x)) {
			n.decisions = append(n.decisions, model.Var(x))
		}
	}
	n.findFamilies()
	return n
}

// NumNodes returns the number of nodes.
func (n *Network) NumNodes() int { return len(n.nodes) }

// Decisions returns the variables that moves change.
func (n *Network) Decisions() []model.Var { return n.decisions }

// Domain returns the values of x.
func (n *Network) Domain(x model.Var) model.Set { return n.variables[x].domain }

func (n *Network) isFixed(x model.Var) bool { return n.span(x) == 0 }

func (n *Network) span(x model.Var) int64 { return n.Domain(x).Max() - n.Domain(x).Min() }

func (n *Network) isDecision(x model.Var) bool {
	return n.variables[x].definition == noNode && !n.isFixed(x)
}

func (n *Network) addNodes(source int) {
	c := n.model.Constraint(source)
	add := func(nd node) {
		for _, t := range nd.terms {
			nd.inputs = append(nd.inputs, t.x)
		}
		if c.Mode != model.Enforced && !n.isFixed(c.Control) {
			nd.inputs = append(nd.inputs, c.Control)
		}
		nd.output, nd.source = noVar, int32(source)
		n.nodes = append(n.nodes, nd)
	}
	if l, ok := n.newLinear(c); ok {
		add(node{linear: l})
	} else if all, ok := n.tallies(c); ok {
		for _, l := range all {
			add(node{linear: l})
		}
	} else {
		add(node{rule: n.newRule(c), inputs: slices.DeleteFunc(slices.Collect(presolve.CallVars(c)), n.isFixed)})
	}
}

// connect makes a node's inputs wake it.
func (n *Network) connect(id NodeID) {
	nd := &n.nodes[id]
	for i, x := range nd.inputs {
		switch v := &n.variables[x]; {
		case x == nd.output:
		case i >= len(nd.terms):
			v.watches = append(v.watches, watch{id, 0})
		case i < int(nd.indicators):
			v.byValue = append(v.byValue, valueWatch{watch{id, nd.terms[i].coef}, nd.sought})
		default:
			v.watches = append(v.watches, watch{id, nd.terms[i].coef})
		}
	}
	nd.inputs = slices.DeleteFunc(nd.inputs, func(x model.Var) bool { return x == nd.output })
}

// nearest returns the value of the domain that is closest to v.
func nearest(domain model.Set, v int64) int64 {
	if len(domain) == 1 || v <= domain.Min() || v >= domain.Max() {
		return max(domain.Min(), min(v, domain.Max()))
	}
	rest := domain.From(v)
	if above := rest.Min(); above > v {
		if below := domain[len(domain)-len(rest)-1].Max; v-below < above-v {
			return below
		}
		return above
	}
	return v
}

// distance is |a − b|, and is positive even if that wraps.
func distance(a, b int64) int64 {
	if a == b {
		return 0
	}
	return max(a-b, b-a, 1)
}

func truth(holds bool) int64 {
	if holds {
		return 1
	}
	return 0
}
