package automorphism

import (
	"cmp"
	"slices"
)

// cell names a part of a partition by the place of its first member.
type cell int32

// partition is an ordered partition of the vertices. How it is refined depends on
// the places of cells and never on the numbers of vertices, so a symmetry maps
// each cell of one refinement to the cell at the same place in another.
type partition struct {
	*refiner
	order  []Vertex
	place  []int32 // of each vertex in order
	cellOf []cell
	size   []int32 // of each cell
	splits []cell  // in the order of their making
}

// refiner is what partitions of one graph share.
type refiner struct {
	adjacency
	work     int // that is left
	queue    []cell
	queued   []bool
	weights  []uint64 // of a vertex's arcs into the cell at hand
	reached  []Vertex
	isMet    []bool
	hits     []int32 // the members of a cell that were reached
	hitCells []cell
}

// newPartition returns the coarsest equitable partition that respects the colours.
func newPartition(g *Graph, work int) *partition {
	n := len(g.colours)
	p := &partition{
		refiner: &refiner{
			adjacency: g.adjacency(), work: work,
			queued: make([]bool, n), weights: make([]uint64, n), isMet: make([]bool, n), hits: make([]int32, n),
		},
		order: make([]Vertex, n), place: make([]int32, n), cellOf: make([]cell, n), size: make([]int32, n),
	}
	starts := make([]cell, slices.Max(g.colours)+2)
	for _, c := range g.colours {
		starts[c+1]++
	}
	for c := range starts[1:] {
		starts[c+1] += starts[c]
	}
	for v, colour := range g.colours {
		c := starts[colour]
		p.cellOf[v] = c
		p.put(Vertex(v), int32(c)+p.size[c])
		p.size[c]++
		p.enqueue(c)
	}
	p.refine()
	return p
}

func (p *partition) clone() *partition {
	return &partition{p.refiner, slices.Clone(p.order), slices.Clone(p.place), slices.Clone(p.cellOf), slices.Clone(p.size), slices.Clone(p.splits)}
}

func (p *partition) members(c cell) []Vertex { return p.order[c : int32(c)+p.size[c]] }

func (p *partition) isAlone(v Vertex) bool { return p.size[p.cellOf[v]] == 1 }

func (p *partition) put(v Vertex, at int32) { p.order[at], p.place[v] = v, at }

func (p *partition) move(v Vertex, to int32) {
	p.put(p.order[to], p.place[v])
	p.put(v, to)
}

func (p *partition) enqueue(c cell) {
	if !p.queued[c] {
		p.queued[c], p.queue = true, append(p.queue, c)
	}
}

// cut makes a cell of the members of c from the given place on.
func (p *partition) cut(c, tail cell) {
	p.size[tail] = p.size[c] - int32(tail-c)
	p.size[c] = int32(tail - c)
	for _, v := range p.members(tail) {
		p.cellOf[v] = tail
	}
	p.splits = append(p.splits, tail)
}

// undo takes back all but the first splits.
func (p *partition) undo(splits int) {
	for _, tail := range slices.Backward(p.splits[splits:]) {
		c := p.cellOf[p.order[tail-1]]
		for _, v := range p.members(tail) {
			p.cellOf[v] = c
		}
		p.size[c] += p.size[tail]
	}
	p.splits = p.splits[:splits]
}

// isolate gives v, which is not alone, a cell of its own.
func (p *partition) isolate(v Vertex) {
	c := p.cellOf[v]
	last := c + cell(p.size[c]) - 1
	p.move(v, int32(last))
	p.cut(c, last)
	p.enqueue(last)
	p.refine()
}

// refine splits cells until the members of each have like arcs into every other.
func (p *partition) refine() {
	for head := 0; head < len(p.queue); head++ {
		c := p.queue[head]
		if p.queued[c] = false; p.work < 0 {
			continue
		}
		p.reach(c)
		for _, hit := range p.hitCells {
			p.split(hit)
		}
		for _, v := range p.reached {
			p.weights[v], p.isMet[v] = 0, false
		}
	}
	p.queue = p.queue[:0]
}

// reach weighs the neighbours of c, and moves them to the ends of their cells.
func (p *partition) reach(c cell) {
	p.reached, p.hitCells = p.reached[:0], p.hitCells[:0]
	for _, u := range p.members(c) {
		arcs := p.of(u)
		p.work -= 1 + len(arcs)
		for _, a := range arcs {
			if p.isAlone(a.to) {
				continue
			}
			if p.weights[a.to] += a.weight(); !p.isMet[a.to] {
				p.isMet[a.to], p.reached = true, append(p.reached, a.to)
			}
		}
	}
	p.work -= 4 * len(p.reached)
	for _, v := range p.reached {
		hit := p.cellOf[v]
		if p.hits[hit]++; p.hits[hit] == 1 {
			p.hitCells = append(p.hitCells, hit)
		}
		p.move(v, int32(hit)+p.size[hit]-p.hits[hit])
	}
	slices.Sort(p.hitCells)
}

// split parts the members of c by their weights. As in Hopcroft's algorithm, the
// largest part need not be queued: what it would tell follows from the others.
func (p *partition) split(c cell) {
	end := c + cell(p.size[c])
	first := end - cell(p.hits[c])
	p.hits[c] = 0
	slices.SortFunc(p.order[first:end], func(u, v Vertex) int { return cmp.Compare(p.weights[u], p.weights[v]) })
	before := len(p.splits)
	for at := end - 1; at >= first; at-- {
		v := p.order[at]
		p.place[v] = int32(at)
		if at > c && (at == first || p.weights[v] != p.weights[p.order[at-1]]) {
			p.cut(c, at)
		}
	}
	largest := c
	for _, part := range p.splits[before:] {
		if !p.queued[c] && p.size[part] > p.size[largest] {
			largest = part
		}
	}
	if largest != c {
		p.enqueue(c)
	}
	for _, part := range p.splits[before:] {
		if part != largest {
			p.enqueue(part)
		}
	}
}
