package automorphism

import "slices"

// search compares two refinements, and stops as soon as they agree on all that is
// not yet told apart (Darga, Sakallah and Markov, "Faster symmetry discovery using
// sparsity of symmetries", DAC 2008).
type search struct {
	colours     []Colour
	left, right *partition
	orbits      []Vertex // a forest, whose trees are the orbits found so far
	differing   []Vertex // those whose cells are not the same on both sides
	differs     []bool
}

// Generators returns symmetries that move vertices of the base, within about the
// given number of steps. For each of the base it fixes those before it, and tries
// the images in the order of their numbers; so where any two rows may be
// exchanged, it finds the exchanges of neighbours.
func (g *Graph) Generators(base []Vertex, work int) []Permutation {
	if len(base) == 0 || g.isRigid(base) {
		return nil
	}
	type level struct {
		vertex Vertex
		splits int
	}
	var levels []level
	left := newPartition(g, work)
	for _, v := range base {
		if !left.isAlone(v) && left.work > 0 {
			levels = append(levels, level{v, len(left.splits)})
			left.isolate(v)
		}
	}
	if len(levels) == 0 {
		return nil
	}
	n := len(g.colours)
	s := search{colours: g.colours, left: left, right: left.clone(), orbits: make([]Vertex, n), differs: make([]bool, n)}
	for v := range s.orbits {
		s.orbits[v] = Vertex(v)
	}
	var found []Permutation
	for _, l := range slices.Backward(levels) {
		if left.work < 0 {
			break
		}
		s.undo(l.splits)
		found = s.completeOrbit(l.vertex, found)
	}
	return found
}

func (s *search) undo(splits int) {
	s.left.undo(splits)
	s.right.undo(splits)
}

func (s *search) orbit(v Vertex) Vertex {
	for s.orbits[v] != v {
		s.orbits[v] = s.orbits[s.orbits[v]]
		v = s.orbits[v]
	}
	return v
}

// completeOrbit appends symmetries that take v to the other orbits in its cell.
func (s *search) completeOrbit(v Vertex, found []Permutation) []Permutation {
	members := s.left.members(s.left.cellOf[v])
	s.left.work -= len(members)
	images := slices.DeleteFunc(slices.Clone(members), func(w Vertex) bool { return s.orbit(w) == s.orbit(v) })
	slices.Sort(images)
	for _, w := range images {
		if s.left.work < 0 || s.orbit(w) == s.orbit(v) {
			continue
		}
		splits := len(s.left.splits)
		if p := s.extend(v, w); p != nil && s.isSymmetry(p) {
			found = append(found, p)
			for _, u := range s.differing {
				s.orbits[s.orbit(u)] = s.orbit(p[u])
			}
		}
		for _, u := range s.differing {
			s.differs[u] = false
		}
		s.differing = s.differing[:0]
		s.undo(splits)
	}
	return found
}

// extend guesses a permutation that takes v to w, or returns nil.
func (s *search) extend(v, w Vertex) Permutation {
	if !s.match(v, w) {
		return nil
	}
	for i := 0; i < len(s.differing); i++ {
		for u := s.differing[i]; !s.left.isAlone(u); {
			c := s.left.cellOf[u]
			if !s.match(leastOnlyIn(s.left, s.right, c), leastOnlyIn(s.right, s.left, c)) {
				return nil
			}
		}
	}
	p := make(Permutation, len(s.differing))
	for _, u := range s.differing {
		p[u] = s.right.order[s.left.cellOf[u]]
	}
	return p
}

// leastOnlyIn returns the least vertex that is in the cell c of p, and not in that of q.
func leastOnlyIn(p, q *partition, c cell) Vertex {
	least := Vertex(len(p.order))
	for _, v := range p.members(c) {
		if q.cellOf[v] != c {
			least = min(least, v)
		}
	}
	p.work -= int(p.size[c])
	return least
}

// match isolates v on the left and w on the right, and reports whether both sides split alike.
func (s *search) match(v, w Vertex) bool {
	before := len(s.left.splits)
	s.left.isolate(v)
	s.right.isolate(w)
	if s.left.work < 0 || !slices.Equal(s.left.splits[before:], s.right.splits[before:]) {
		return false
	}
	for _, c := range s.left.splits[before:] {
		for _, side := range [...]*partition{s.left, s.right} {
			for _, u := range side.members(c) {
				if !s.differs[u] && s.left.cellOf[u] != s.right.cellOf[u] {
					s.differs[u], s.differing = true, append(s.differing, u)
				}
			}
		}
	}
	return true
}

// isSymmetry checks, trusting no hash, that p keeps every colour and edge.
func (s *search) isSymmetry(p Permutation) bool {
	var mapped, wanted []arc
	for _, u := range s.differing {
		mapped, wanted = s.left.sorted(mapped[:0], u, p), s.left.sorted(wanted[:0], p[u], nil)
		s.left.work -= 8 * (1 + len(mapped))
		if s.colours[u] != s.colours[p[u]] || !slices.Equal(mapped, wanted) {
			return false
		}
	}
	return true
}
