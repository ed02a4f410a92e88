package network

import (
	"slices"

	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/internal/model"
)

// define chooses the node that computes each variable, if any, and the nodes' depths.
func (n *Network) define() {
	for i := range n.nodes {
		n.offer(NodeID(i), n.result(NodeID(i)))
	}
	searched := make([]bool, len(n.variables))
	for _, phase := range n.model.Search.Phases {
		for _, x := range phase.Vars {
			searched[x] = true
		}
	}
	for i := range n.nodes {
		if nd := &n.nodes[i]; nd.rule == nil && nd.relation == equal && nd.control == noVar && nd.output == noVar && nd.indicators == 0 {
			n.offer(NodeID(i), n.subject(nd, searched))
		}
	}
	// A circle is cut where it is entered, and the author's decisions are the best places.
	o := ordering{n, make([]visit, len(n.nodes))}
	for x, v := range n.variables {
		if searched[x] && v.definition != noNode {
			o.place(v.definition)
		}
	}
	for i := range n.nodes {
		o.place(NodeID(i))
	}
}

// offer lets a node compute x, unless another does, or it also reads x.
func (n *Network) offer(id NodeID, x model.Var) {
	if x == noVar || !n.isDecision(x) {
		return
	}
	nd := &n.nodes[id]
	if first := slices.Index(nd.inputs, x); !slices.Contains(nd.inputs[first+1:], x) {
		nd.output, n.variables[x].definition = x, id
	}
}

// result returns the variable that a constraint defines by its very form.
func (n *Network) result(id NodeID) model.Var {
	nd := &n.nodes[id]
	c := n.model.Constraint(int(nd.source))
	if f, ok := nd.rule.(function); ok {
		return f.result()
	}
	switch name := c.Predicate.Definition().Name; {
	case nd.rule != nil:
		return noVar
	case nd.indicators > 0 && int(nd.indicators) < len(nd.terms):
		return nd.terms[nd.indicators].x
	case name == "bool2int" && n.isDecision(c.Var(1)), name == "bool_not" && n.isDecision(c.Var(1)):
		return c.Var(1)
	}
	return nd.control
}

// subject returns the variable for which an equation is best solved: the objective, or
// else one that is wide enough to make up for any other term.
func (n *Network) subject(nd *node, searched []bool) model.Var {
	var widest int64
	for _, t := range nd.terms {
		widest = max(widest, arith.SatMul(distance(t.coef, 0), n.span(t.x)))
	}
	best := noVar
	for _, t := range nd.terms {
		switch x := t.x; {
		case distance(t.coef, 0) != 1 || !n.isDecision(x):
		case n.model.Goal != model.Satisfy && x == n.model.Objective:
			return x
		case n.span(x) == 1 && len(nd.terms) > 2, searched[x] && n.span(x) < widest:
		case best == noVar, searched[best] && !searched[x], searched[best] == searched[x] && x > best:
			best = x // MiniZinc declares what it introduces last
		}
	}
	return best
}

// ordering puts each node deeper than those that compute its inputs.
type ordering struct {
	*Network
	visits []visit
}

type visit uint8

const (
	unseen visit = iota
	entered
	placed
)

func (o ordering) place(id NodeID) {
	if o.visits[id] != unseen {
		return
	}
	o.visits[id] = entered
	nd := &o.nodes[id]
	for _, x := range nd.inputs {
		v := &o.variables[x]
		if v.definition == noNode || v.definition == id {
			continue
		}
		if o.visits[v.definition] == entered {
			o.nodes[v.definition].output, v.definition = noVar, noNode
			continue
		}
		if o.place(v.definition); v.definition != noNode {
			nd.depth = max(nd.depth, o.nodes[v.definition].depth+1)
		}
	}
	o.visits[id], o.depth = placed, max(o.depth, nd.depth)
}
