package graph

import "example.com/portfolio/core/internal/engine"

// Separate looks for subtour cuts. It grows a set by the node most tied to it, tries
// each set on the way, and starts another when nothing leaves.
func (p *subtours) Separate(s *engine.Domains, at engine.Point, q *engine.Inequality, emit func()) {
	const maxNodes, margin = 400, 0.05
	n := len(p.next)
	if n > maxNodes {
		return
	}
	s.Spend(3 * n * n)
	// flow has both directions of each arc, and then each node's tie to the set.
	p.flow = append(p.flow[:0], make([]float64, n*n+n)...)
	flow, ties := p.flow[:n*n], p.flow[n*n:]
	for from := range node(n) {
		for to := range node(n) {
			if l, ok := p.arc(s, from, to); ok && from != to {
				flow[int(from)*n+int(to)] += at.Truth(l)
				flow[int(to)*n+int(from)] += at.Truth(l)
			}
		}
	}
	visits := func(i node) float64 { return 1 - at.Truth(p.skipped[i]) }
	mostVisited := func(inside bool) node { return p.best(func(i node) bool { return p.inside[i] == inside }, visits) }
	clear(p.entered)
	clear(p.inside)
	leaving, size := 0.0, 0
	for range n - 1 {
		next := p.best(func(i node) bool { return !p.entered[i] }, func(i node) float64 { return ties[i] + visits(i)/1000 })
		p.entered[next], p.inside[next] = true, true
		leaving, size = leaving+visits(next)-ties[next], size+1
		for i := range ties {
			ties[i] += flow[int(next)*n+i]
		}
		if leaving > 1-margin {
			continue
		}
		if in, out := mostVisited(true), mostVisited(false); leaving < visits(in)+visits(out)-1-margin {
			p.subtourCut(s, q, 2*size <= n, in, out)
			emit()
		} else if leaving > margin {
			continue
		}
		clear(p.inside)
		clear(ties)
		leaving, size = 0, 0
	}
	clear(p.inside)
}

// best returns the node of the highest score among the given ones.
func (t *tour) best(among func(node) bool, score func(node) float64) node {
	best, highest := noNode, 0.0
	for i := range node(len(t.next)) {
		if !among(i) {
			continue
		}
		if v := score(i); best == noNode || v > highest {
			best, highest = i, v
		}
	}
	return best
}

// subtourCut says that some arc leaves one side, the inside or the rest, unless a node
// of each side is skipped.
func (p *subtours) subtourCut(s *engine.Domains, q *engine.Inequality, inside bool, in, out node) {
	q.Bound = -1
	q.AddBool(-1, p.skipped[in])
	q.AddBool(-1, p.skipped[out])
	for from := range node(len(p.next)) {
		if p.inside[from] != inside {
			continue
		}
		q.Bound++
		for to := range node(len(p.next)) {
			if l, ok := p.arc(s, from, to); ok && p.inside[to] == inside {
				q.AddBool(1, l)
			}
		}
	}
}
