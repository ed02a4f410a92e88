package presolve

import (
	"slices"

	"example.com/portfolio/internal/model"
)

// The limits of the search for dominance.
const (
	dominanceWork  = 2_000_000 // entries compared
	mostDominated  = 8         // by one variable
	largestColumns = 500_000   // entries in all
)

// entry is a coefficient in a row of the form Σ ≤ bound.
type entry struct {
	row  int32
	coef int64
}

// matrix has the variables that occur only as terms of rows and clauses.
type matrix struct {
	eligible []bool
	columns  [][]entry
	rows     [][]Var
}

// orderDominated finds x and y such that moving a unit from y to x breaks no
// constraint, as when x is the lighter and dearer item of a knapsack. Some best
// solution then has x at its greatest or y at its least. That holds of all such
// pairs at once, since each move strictly lowers the sum of all rows.
func (p *Problem) orderDominated() {
	if p.size() > largestColumns {
		return
	}
	r := p.loosen()
	m := p.matrixOf(r)
	var pairs [][2]Var
	work := dominanceWork
	for x := range p.openRoots() {
		before := len(pairs)
		for _, y := range m.rivals(x) {
			if work < 0 || len(pairs) == before+mostDominated {
				break
			}
			if dominates(m.columns[x], m.columns[y], &work) {
				pairs = append(pairs, [2]Var{x, y})
			}
		}
	}
	p.shiftWitness(pairs)
	r.redefine(p.witness)
	ends := map[side]Lit{}
	for _, pair := range pairs {
		p.addClause(p.breaking().Not(), p.atEnd(side{pair[0], true}, ends), p.atEnd(side{pair[1], false}, ends))
	}
}

func (p *Problem) matrixOf(r *loosened) *matrix {
	m := &matrix{eligible: make([]bool, p.NumVars()), columns: make([][]entry, p.NumVars())}
	for x := range p.openRoots() {
		m.eligible[x] = !r.defined[x] && len(p.domains[x]) == 1 && max(r.wanted[x.Lit()], r.wanted[x.Lit().Not()]) < frozen
	}
	exclude := func(g Guard) { m.eligible[g.When.Var()], m.eligible[g.Else.Var()] = false, false }
	for _, member := range p.Members {
		exclude(member.Guard)
	}
	for i := range r.linears {
		l := &r.linears[i]
		if exclude(l.Guard); !p.isSmall(l) {
			for _, t := range l.Terms {
				m.eligible[p.View(t.Var).Root] = false
			}
		}
	}
	for _, c := range r.clauses {
		exclude(c.Guard)
	}
	for _, l := range r.linears {
		if l.When != False || l.Equality {
			m.addRow(l.Terms, 1)
		}
		if l.Else != False || l.Equality {
			m.addRow(l.Terms, -1)
		}
	}
	var terms []Term
	for _, c := range r.clauses {
		terms = terms[:0]
		for _, l := range c.Lits {
			terms = append(terms, Term{1 - 2*l.valueFor(true), l.Var()})
		}
		if c.When != False {
			m.addRow(terms, 1)
		}
		if c.Else != False {
			m.addRow(terms, -1)
		}
	}
	return m
}

func (m *matrix) addRow(terms []Term, sign int64) {
	var members []Var
	row := int32(len(m.rows))
	for _, t := range terms {
		switch column := m.columns[t.Var]; {
		case !m.eligible[t.Var]:
		case len(column) > 0 && column[len(column)-1].row == row:
			column[len(column)-1].coef += sign * t.Coef
		default:
			m.columns[t.Var], members = append(column, entry{row, sign * t.Coef}), append(members, t.Var)
		}
	}
	if len(members) > 0 {
		m.rows = append(m.rows, members)
	}
}

// rivals returns the shortest of the rows that x burdens. All that it dominates are in it.
func (m *matrix) rivals(x Var) []Var {
	var shortest []Var
	for _, e := range m.columns[x] {
		if e.coef > 0 && (shortest == nil || len(m.rows[e.row]) < len(shortest)) {
			shortest = m.rows[e.row]
		}
	}
	return shortest
}

// dominates reports whether the column x is nowhere greater than y, and somewhere less.
func dominates(x, y []entry, work *int) bool {
	less := false
	for len(x) > 0 || len(y) > 0 {
		*work--
		var a, b int64
		inX, inY := len(y) == 0 || len(x) > 0 && x[0].row <= y[0].row, len(x) == 0 || len(y) > 0 && y[0].row <= x[0].row
		if inX {
			a, x = x[0].coef, x[1:]
		}
		if inY {
			b, y = y[0].coef, y[1:]
		}
		if a > b {
			return false
		}
		less = less || a < b
	}
	return less
}

// atEnd returns a literal for a root's being at one end of its domain.
func (p *Problem) atEnd(s side, known map[side]Lit) Lit {
	l, ok := known[s]
	if ok {
		return l
	}
	d := p.domains[s.root]
	bound := d.Min()
	if s.high {
		bound = d.Max() - 1
	}
	if l = s.root.Lit().Not(); !p.isBool(s.root) {
		l = p.newRoot(model.Range(0, 1)).Lit()
		p.Linears = append(p.Linears, Linear{Guard: Guard{l, l.Not()}, Terms: []Term{{1, s.root}}, Bound: bound, normal: true})
		if p.witness != nil {
			p.witness = append(p.witness, l.valueFor(p.witness[s.root] <= bound))
		}
	}
	if s.high {
		l = l.Not()
	}
	known[s] = l
	return l
}

// shiftWitness makes the moves that the pairs allow, until none is left.
func (p *Problem) shiftWitness(pairs [][2]Var) {
	room := func(pair [2]Var) int64 {
		return min(p.domains[pair[0]].Max()-p.witness[pair[0]], p.witness[pair[1]]-p.domains[pair[1]].Min())
	}
	for p.witness != nil {
		i := slices.IndexFunc(pairs, func(pair [2]Var) bool { return room(pair) > 0 })
		if i < 0 {
			return
		}
		units := room(pairs[i])
		p.witness[pairs[i][0]] += units
		p.witness[pairs[i][1]] -= units
	}
}
