package relax

import (
	"cmp"
	"slices"

	"example.com/portfolio/core/internal/engine"
)

// A network is relaxed by one unit of flow, which is its convex hull: each arc has a column,
// what enters a node leaves it, and each label is the sum of its arcs.

// entriesPerArc is one for each end, and one for the label.
const entriesPerArc = 3

// addNetworks adds the smallest first, up to the given number of entries.
func (b *relationBuilder) addNetworks(budget int) {
	networks := b.s.Networks()
	slices.SortStableFunc(networks, func(m, n engine.Network) int { return cmp.Compare(arcsIn(m), arcsIn(n)) })
	for _, n := range networks {
		if budget -= entriesPerArc * arcsIn(n); budget < 0 {
			return
		}
		b.addFlow(n.Layers())
		b.s.Spend(8 * entriesPerArc * arcsIn(n))
	}
}

func arcsIn(n engine.Network) (arcs int) {
	for _, layer := range n.Layers() {
		arcs += len(layer.Arcs)
	}
	return arcs
}

// markLabels marks the columns that label arcs.
func (x *linearProgram) markLabels(s *engine.Analysis, marks []bool) {
	for _, n := range s.Networks() {
		for _, layer := range n.Layers() {
			for _, l := range layer.Labels {
				if label, _ := x.literalFor(s, l); label >= 0 {
					marks[label.column()] = true
				}
			}
			s.Spend(len(layer.Labels))
		}
	}
}

func (b *relationBuilder) addFlow(layers []engine.Layer) {
	entering := [][]literal{{always}}
	for _, layer := range layers {
		flows := b.addArcs(layer)
		leaving := groupFlows(layer, flows, func(a engine.Arc) int32 { return a.From })
		for node := range min(len(entering), len(leaving)) {
			b.equate(entering[node], leaving[node])
		}
		entering = groupFlows(layer, flows, func(a engine.Arc) int32 { return a.To })
	}
}

// addArcs returns a column for each arc of a layer, and ties them to the labels that have one.
func (b *relationBuilder) addArcs(layer engine.Layer) []literal {
	uses, flows := make([]int, len(layer.Labels)), make([]literal, len(layer.Arcs))
	for _, a := range layer.Arcs {
		uses[a.Label]++
	}
	for k, a := range layer.Arcs {
		// A label that has just this arc serves as its column.
		if label, named := b.literalFor(b.s, layer.Labels[a.Label]); named && (label == never || uses[a.Label] == 1) {
			flows[k] = label
		} else {
			flows[k] = b.newGhost()
		}
	}
	for place, arcs := range groupFlows(layer, flows, func(a engine.Arc) int32 { return a.Label }) {
		if label, named := b.literalFor(b.s, layer.Labels[place]); named {
			b.equate(arcs, []literal{label})
		}
	}
	return flows
}

func groupFlows(layer engine.Layer, flows []literal, key func(engine.Arc) int32) (groups [][]literal) {
	for k, a := range layer.Arcs {
		for int(key(a)) >= len(groups) {
			groups = append(groups, nil)
		}
		groups[key(a)] = append(groups[key(a)], flows[k])
	}
	return groups
}

// equate adds that as many of some literals are true as of others.
func (b *relationBuilder) equate(some, others []literal) {
	for _, l := range some {
		b.sum.addLiteral(1, l)
	}
	for _, l := range others {
		b.sum.addLiteral(-1, l)
	}
	b.addEquation()
}
