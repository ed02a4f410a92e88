package neighbourhood

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"example.com/portfolio/core/internal/engine"
)

// selection is a set of variables to free, under construction.
type selection struct {
	*Structure
	store    *engine.Store
	rng      *rand.Rand
	solution Solution

	advisers Advisers

	states  []state // by Var/2
	scope   *scope
	group   *group // the one whose layout is followed
	aligned bool   // an index is freed in all arrays that have it
	freed   []engine.Var
	wanted  int
	indices []int // scratch
}

type state uint8

const (
	outside state = iota
	kept
	freed
)

// shape frees some related variables. It is called until there are enough.
type shape func(*selection)

// fill frees the given number of the scope's variables.
func (s *selection) fill(sc *scope, grow shape, wanted int) {
	if s.scope != nil {
		s.mark(outside)
	}
	s.scope, s.wanted, s.freed = sc, wanted, s.freed[:0]
	s.mark(kept)
	s.group, s.aligned = pick(s.rng, sc.groups), s.rng.IntN(4) > 0
	const patience = 8
	for idle := 0; !s.full() && idle < patience; idle++ {
		before := len(s.freed)
		if grow(s); len(s.freed) > before {
			idle = 0
		} else if idle >= patience/2 {
			s.group = pick(s.rng, sc.groups)
		}
	}
	for !s.full() {
		s.free(pick(s.rng, sc.variables))
	}
}

func (s *selection) mark(st state) {
	s.store.Spend(len(s.scope.variables) >> 2)
	for _, x := range s.scope.variables {
		s.states[x>>1] = st
	}
}

func (s *selection) full() bool { return len(s.freed) >= s.wanted }

func (s *selection) keeps(x engine.Var) bool { return s.states[x>>1] == kept }

func (s *selection) free(x engine.Var) {
	s.store.Spend(1)
	if s.keeps(x) {
		s.states[x>>1], s.freed = freed, append(s.freed, x.Abs())
	}
}

// freeCell frees a cell of the group and, as a rule, what other arrays say of the
// same thing: their cell of that index, or their row.
func (s *selection) freeCell(i int) {
	if s.full() {
		return
	}
	s.free(s.group.cells[i].Var)
	if !s.aligned {
		return
	}
	for _, g := range s.scope.groups {
		if width := len(g.cells) / len(s.group.cells); len(g.cells)%len(s.group.cells) == 0 {
			for _, e := range g.cells[i*width:][:width] {
				s.free(e.Var)
			}
		}
	}
}

// portion returns a number of cells that takes the selection all or part of the way.
func (s *selection) portion() int {
	cells := s.wanted * len(s.group.cells) / len(s.scope.variables)
	return min(cells/(1+s.rng.IntN(3))+1, len(s.group.cells))
}

func (s *selection) anyCell() int { return s.rng.IntN(len(s.group.cells)) }

// scattered frees cells at random.
func (s *selection) scattered() {
	s.group = pick(s.rng, s.scope.groups)
	s.freeCell(s.anyCell())
}

// segment frees consecutive cells.
func (s *selection) segment() {
	first := s.anyCell()
	for i := range s.portion() {
		s.freeCell((first + i) % len(s.group.cells))
	}
}

// lines takes the array for a matrix, and frees rows, columns or a block of it.
// FlatZinc keeps no dimensions, so the width is a guess.
func (s *selection) lines() {
	n, widths := len(s.group.cells), s.indices[:0]
	for w := 2; w*w <= n; w++ {
		if n%w == 0 {
			widths = append(widths, w, n/w)
		}
	}
	if s.indices = widths; len(widths) == 0 {
		s.segment()
		return
	}
	width := pick(s.rng, widths)
	height, share := n/width, float64(s.wanted)/float64(len(s.scope.variables))
	rows, columns := 1, width
	switch s.rng.IntN(4) {
	case 0:
		rows, columns = height, 1
	case 1:
		rows, columns = height, int(share*float64(width))+1
	case 2:
		rows, columns = int(math.Sqrt(share)*float64(height))+1, int(math.Sqrt(share)*float64(width))+1
	}
	for range height + width {
		top, left := s.rng.IntN(height), s.rng.IntN(width)
		for i := 0; i < rows*columns && !s.full(); i++ {
			s.freeCell((top+i/columns)%height*width + (left+i%columns)%width)
		}
	}
}

// sameValue frees the cells that share a value, such as the items of one bin.
func (s *selection) sameValue() {
	cells, first := s.group.cells, s.anyCell()
	s.store.Spend(len(cells) >> 1)
	value := s.solution.at(cells[first])
	for _, i := range s.shuffledCells(func(i int) bool { return s.solution.at(cells[i]) == value }) {
		s.freeCell(i)
	}
}

func (s *selection) shuffledCells(wanted func(i int) bool) []int {
	cells := s.indices[:0]
	for i := range s.group.cells {
		if wanted(i) {
			cells = append(cells, i)
		}
	}
	s.rng.Shuffle(len(cells), func(i, j int) { cells[i], cells[j] = cells[j], cells[i] })
	s.indices = cells
	return cells
}

// window frees cells with neighbouring values, such as the tasks of a span of time.
func (s *selection) window() {
	cells := s.group.cells
	s.store.Spend(8 * len(cells))
	order := s.shuffledCells(func(int) bool { return true })
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(s.solution.at(cells[i]), s.solution.at(cells[j])) })
	length := s.portion()
	first := max(0, min(s.anyCell()-length/2, len(cells)-length))
	for _, i := range order[first:][:length] {
		s.freeCell(i)
	}
}

// chain reads values as indices, from 1, and frees a stretch of a route.
func (s *selection) chain() {
	cells, i := s.group.cells, s.anyCell()
	for range s.portion() {
		s.freeCell(i)
		next := s.solution.at(cells[i]) - 1
		if next < 0 || next >= int64(len(cells)) {
			return
		}
		i = int(next)
	}
}

// constrained frees the variables of one constraint on a variable of the scope.
func (s *selection) constrained() {
	constraints := s.graph.constraints.of(int32(pick(s.rng, s.scope.variables) >> 1))
	if len(constraints) == 0 {
		return
	}
	scope := s.graph.variables.of(pick(s.rng, constraints))
	first := s.rng.IntN(len(scope))
	for i := 0; i < len(scope) && !s.full(); i++ {
		s.walkFrom(scope[(first+i)%len(scope)])
	}
}

// connected grows the selection along the constraint graph.
func (s *selection) connected() {
	if len(s.freed) == 0 {
		s.free(pick(s.rng, s.scope.variables))
		return
	}
	s.walkFrom(pick(s.rng, s.freed))
}

// walkFrom frees the first kept variable on a random walk.
func (s *selection) walkFrom(x engine.Var) {
	const longestWalk = 12
	for i := 0; i < longestWalk && !s.keeps(x); i++ {
		s.store.Spend(4)
		x = s.graph.neighbour(x, s.rng)
	}
	s.free(x)
}

// costly frees variables around a term of the cost that is away from its best.
func (s *selection) costly() {
	const tries = 16
	for range tries {
		t := pick(s.rng, s.program.CostTerms)
		x := t.Expr.Var
		if t.Coef < 0 {
			x = x.Neg()
		}
		if s.solution.of(x) == s.store.RootMin(x) {
			continue
		}
		first := len(s.freed)
		for n := s.wanted/(2+s.rng.IntN(6)) + 1; n > 0 && !s.full(); n-- {
			if near := s.freed[first:]; len(near) > 0 && s.rng.IntN(2) == 0 {
				s.walkFrom(pick(s.rng, near))
			} else {
				s.walkFrom(x)
			}
		}
		return
	}
}

// unlikeRelaxation frees variables on which the relaxation disagrees with the solution
// (Danna, Rothberg and Le Pape, "Exploring relaxation induced neighborhoods", 2005).
func (s *selection) unlikeRelaxation() {
	const tolerance = 0.1
	s.disputed(func(x engine.Var) bool {
		v, ok := s.advisers.Relaxed(x)
		return ok && math.Abs(v-float64(s.solution.of(x))) > tolerance
	})
}

// unlikeRival frees variables on which another solution disagrees (Rothberg, "An
// evolutionary algorithm for polishing mixed integer programming solutions", 2007).
func (s *selection) unlikeRival() {
	rival := s.advisers.Rival()
	s.disputed(func(x engine.Var) bool { return rival != nil && rival.of(x) != s.solution.of(x) })
}

// disputed frees a run of the variables in dispute, and then their neighbours.
func (s *selection) disputed(inDispute func(engine.Var) bool) {
	if len(s.freed) == 0 {
		xs := s.scope.variables
		first := s.rng.IntN(len(xs))
		s.store.Spend(len(xs) >> 1)
		for i := 0; i < len(xs) && !s.full(); i++ {
			if x := xs[(first+i)%len(xs)]; inDispute(x) {
				s.free(x)
			}
		}
	}
	if !s.full() {
		s.connected()
	}
}

// annotated frees what relax_and_reconstruct says, with its own probability.
func (s *selection) annotated(sc *scope) {
	s.fill(sc, nil, 0)
	for _, relaxation := range s.program.Model.Search.Relax {
		for _, x := range relaxation.Vars {
			if s.rng.Int64N(100) >= relaxation.KeepPercent {
				s.free(s.program.Builder.Underlying(x).Var)
			}
		}
	}
}
