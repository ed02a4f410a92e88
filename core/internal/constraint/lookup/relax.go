package lookup

import (
	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
)

// Tuples gives the table to the relaxation, which has a column for each row.
func (p *rowSupports) Tuples() (lits []engine.Lit, cells []int32, width int) {
	return p.lits, p.cells, p.width
}

// network keeps a diagram for the relaxation, which sends a flow through it. It propagates nothing.
type network struct{ layers []engine.Layer }

// postNetwork leaves out a diagram that has too many arcs for a relaxation.
func postNetwork(b *build.Builder, d diagram, labels [][]engine.Lit) {
	const mostArcs = 100_000
	if len(d) < 2 || d.size() > mostArcs {
		return
	}
	layers := make([]engine.Layer, len(d))
	for i, arcs := range d {
		layers[i] = engine.Layer{Labels: labels[i], Arcs: make([]engine.Arc, len(arcs))}
		for k, a := range arcs {
			layers[i].Arcs[k] = engine.Arc{From: int32(a.from), To: int32(a.to), Label: int32(a.on)}
		}
	}
	b.Post(&network{layers}, engine.Cheap)
}

func (p *network) Propagate(*engine.Propagation) bool { return true }
func (p *network) Fork() engine.Propagator            { return p }
func (p *network) Layers() []engine.Layer             { return p.layers }
