package engine

// Network is a propagator whose solutions are the paths through a layered graph.
type Network interface {
	// Layers returns the layers in order. The first starts, and the last ends, at node 0 alone.
	Layers() []Layer
}

// Layer is the arcs from one set of nodes to the next, which are numbered apart. Just one of its
// labels is true, and the path takes an arc that has that label.
type Layer struct {
	Labels []Lit
	Arcs   []Arc
}

// Arc has the places of its nodes and of its label.
type Arc struct{ From, To, Label int32 }

// Networks returns the propagators that are.
func (s *Analysis) Networks() []Network { return propagatorsThatAre[Network](s) }
