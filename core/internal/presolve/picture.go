package presolve

import (
	"encoding/binary"
	"slices"

	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/core/internal/presolve/automorphism"
	"example.com/portfolio/internal/model"
)

type (
	vertex = automorphism.Vertex
	label  = automorphism.Label
)

// picture is a graph of which every symmetry is one of the problem.
//
// A numeric root x has two vertices, its sides x − min and max − x, so that a
// symmetry may shift and mirror it. A nominal root has one, and each value of its
// family has another.
type picture struct {
	automorphism.Graph
	*Problem
	families []*family
	first    []vertex           // of each open root
	roots    []Var              // by vertex; these vertices come first
	values   []vertex           // of all the families
	owners   map[vertex]*family // of those values
	constant vertex             // what constants are attached to
	colours  map[shade]automorphism.Colour
	scalings map[[2]int64]int32
	// weight counts the constants that were read, which make no edges.
	weight int
}

// shade is all that sets a vertex apart, other than its edges.
type shade struct {
	kind   vertexKind
	number int64
	data   string
}

type vertexKind uint8

const (
	uniqueVertex vertexKind = iota
	sideVertex
	nominalVertex
	familyVertex
	valueVertex
	clauseVertex
	inequalityVertex
	equationVertex
	halfVertex // of an equation
	pointVertex
	memberVertex
	sameNameVertex
	callVertex
	entryVertex
)

// The roles of edges. The operands of calls have those from operandRole on.
const (
	whenRole int32 = iota + 1
	elseRole
	termRole
	operandRole
)

// mostEdges bounds the size of a picture, and so the time to draw it.
const mostEdges = 400_000

// draw returns the picture of a simplified problem, or nil if that is too large.
// Its first vertices are those of the given roots, which are all that are open.
func (p *Problem) draw(order []side) *picture {
	g := &picture{
		Problem: p, families: p.families(), first: make([]vertex, p.NumVars()),
		colours: map[shade]automorphism.Colour{}, scalings: map[[2]int64]int32{}, owners: map[vertex]*family{},
	}
	g.Reserve(min(2*p.size(), mostEdges))
	for _, s := range order {
		g.drawRoot(s.root)
	}
	g.constant = g.unique()
	for _, s := range order {
		if f := g.families[s.root]; f != nil && !g.isFull() {
			g.drawNames(s.root, f)
		} else if f == nil && !p.within(s.root, -viewLimit, viewLimit) {
			g.pin(s.root)
		}
	}
	g.pin(p.Breaking.Var())
	if p.Model.Goal != model.Satisfy {
		g.pin(Of(p.Model.Objective))
	}
	for _, c := range p.Clauses {
		v := g.guarded(shade{kind: clauseVertex}, c.Guard)
		for _, l := range c.Lits {
			g.Join(v, g.literal(l), label{Role: termRole})
		}
	}
	for i := 0; i < len(p.Members) && !g.isFull(); i++ {
		m := p.Members[i]
		g.drawMember(m.Guard, m.Var, m.Set.Intersect(p.domains[m.Var]))
	}
	for i := 0; i < len(p.Linears) && !g.isFull(); i++ {
		g.drawLinear(&p.Linears[i])
	}
	for i := 0; i < len(p.Calls) && !g.isFull(); i++ {
		g.drawCall(p.Model.Constraint(int(p.Calls[i])))
	}
	if g.isFull() {
		return nil
	}
	return g
}

func (g *picture) isFull() bool { return g.Size()+g.weight/8 > mostEdges }

func (g *picture) add(s shade) vertex {
	colour, known := g.colours[s]
	if !known {
		colour = automorphism.Colour(len(g.colours))
		g.colours[s] = colour
	}
	return g.Add(colour)
}

func (g *picture) unique() vertex {
	return g.add(shade{kind: uniqueVertex, number: int64(len(g.colours))})
}

// pin keeps every symmetry from changing the value of x, which is numeric.
func (g *picture) pin(x Var) {
	if root := g.View(x).Root; g.isOpen(root) {
		g.Join(g.unique(), g.first[root], label{})
	}
}

// literal returns the side whose value is the truth of l.
func (g *picture) literal(l Lit) vertex { return g.first[l.Var()] + vertex(l&1) }

// side returns the side that grows with coef · root, and the value of root where that side is 0.
func (g *picture) side(coef int64, root Var) (v vertex, origin int64) {
	if coef < 0 {
		return g.first[root] + 1, g.domains[root].Max()
	}
	return g.first[root], g.domains[root].Min()
}

func (g *picture) drawRoot(x Var) {
	g.first[x] = vertex(len(g.roots))
	if g.families[x] != nil {
		g.add(shade{kind: nominalVertex})
		g.roots = append(g.roots, x)
		return
	}
	d := g.domains[x]
	var rising, falling []byte
	for i := 0; len(d) > 1 && i < len(d); i++ {
		up, down := d[i], d[len(d)-1-i]
		rising, falling = appendInts(rising, up.Min-d.Min(), up.Max-d.Min()), appendInts(falling, d.Max()-down.Max, d.Max()-down.Min)
	}
	g.weight += len(d)
	g.Join(g.add(shade{sideVertex, d.Max() - d.Min(), string(rising)}), g.add(shade{sideVertex, d.Max() - d.Min(), string(falling)}), label{})
	g.roots = append(g.roots, x, x)
}

func appendInts(data []byte, values ...int64) []byte {
	for _, v := range values {
		data = binary.AppendVarint(data, v)
	}
	return data
}

func appendSet(data []byte, set model.Set, origin int64) []byte {
	data = appendInts(data, int64(len(set)))
	for _, part := range set {
		data = appendInts(data, part.Min-origin, part.Max-origin)
	}
	return data
}

func (f *family) vertexOf(value int64) vertex { return f.centre + 1 + vertex(value-f.lo) }

func (f *family) valueOf(v vertex) int64 { return f.lo + int64(v-f.centre-1) }

// drawNames joins x to its family, and to the values that it lacks.
func (g *picture) drawNames(x Var, f *family) {
	if f.centre == 0 {
		f.centre = g.add(shade{kind: familyVertex})
		for range f.hi - f.lo + 1 {
			v := g.add(shade{kind: valueVertex})
			g.values, g.owners[v] = append(g.values, v), f
			g.Join(f.centre, v, label{})
		}
	}
	g.Join(f.centre, g.first[x], label{})
	for value := range g.domains[x].Complement().Intersect(model.Range(f.lo, f.hi)).Values() {
		g.Join(g.first[x], f.vertexOf(value), label{})
	}
}

// guarded adds the vertex of a constraint.
func (g *picture) guarded(s shade, guard Guard) vertex {
	switch {
	case guard.When == True:
		s.data += "+"
	case guard.Else == True:
		s.data += "-"
	default:
		s.data += "?"
	}
	v := g.add(s)
	if guard.When > False {
		g.Join(v, g.literal(guard.When), label{Role: whenRole})
	}
	if guard.Else > False {
		g.Join(v, g.literal(guard.Else), label{Role: elseRole})
	}
	return v
}

// drawMember draws x ∈ set, for a subset of the domain.
func (g *picture) drawMember(guard Guard, x Var, set model.Set) {
	low, d := g.first[x], g.domains[x]
	switch f := g.families[x]; {
	case f != nil:
		v := g.guarded(shade{kind: memberVertex}, guard)
		g.Join(v, low, label{})
		for value := range set.Values() {
			g.Join(v, f.vertexOf(value), label{})
		}
	case set.Size() == 1:
		v := g.guarded(shade{kind: pointVertex}, guard)
		g.Join(v, low, label{Role: termRole, Value: set.Min() - d.Min()})
		g.Join(v, low+1, label{Role: termRole, Value: d.Max() - set.Min()})
	default:
		g.Join(g.guarded(shade{memberVertex, 0, string(appendSet(nil, set, d.Min()))}, guard), low, label{})
	}
}

func (g *picture) drawLinear(l *Linear) {
	switch {
	case l.comparesNames() && len(l.Terms) == 1:
		x := l.Terms[0].Var
		g.drawMember(l.Guard, x, g.domains[x].Intersect(model.Range(l.Bound, l.Bound)))
	case l.comparesNames() && g.families[l.Terms[0].Var] != nil:
		v := g.guarded(shade{kind: sameNameVertex}, l.Guard)
		g.Join(v, g.first[l.Terms[0].Var], label{})
		g.Join(v, g.first[l.Terms[1].Var], label{})
	case !g.isSmall(l) || arith.Abs(l.Bound) >= 1<<62:
		g.pin(l.When.Var())
		g.pin(l.Else.Var())
		for _, t := range l.Terms {
			g.pin(t.Var)
		}
	case l.Equality:
		v := g.guarded(shade{kind: equationVertex}, l.Guard)
		g.Join(v, g.drawRow(halfVertex, True, l.Terms, 1, l.Bound), label{})
		g.Join(v, g.drawRow(halfVertex, True, l.Terms, -1, -l.Bound), label{})
	default:
		if l.When != False {
			g.drawRow(inequalityVertex, l.When, l.Terms, 1, l.Bound)
		}
		if l.Else != False {
			g.drawRow(inequalityVertex, l.Else, l.Terms, -1, -l.Bound-1)
		}
	}
}

// drawRow draws when ⇒ sign · Σ terms ≤ bound, as a positive sum of sides.
func (g *picture) drawRow(kind vertexKind, when Lit, terms []Term, sign, bound int64) vertex {
	for _, t := range terms {
		_, origin := g.side(sign*t.Coef, t.Var)
		bound -= sign * t.Coef * origin
	}
	row := g.guarded(shade{kind: kind, number: bound}, Guard{when, False})
	for _, t := range terms {
		v, _ := g.side(sign*t.Coef, t.Var)
		g.Join(row, v, label{Role: termRole, Value: arith.Abs(t.Coef)})
	}
	return row
}

func (g *picture) drawCall(c model.Constraint) {
	params, shape := c.Predicate.Definition().Params, layouts[c.Predicate.Definition().Name]
	var f *family
	if named := g.namedArgument(c); named >= 0 {
		f = g.families[g.View(Of(c.Vars(named)[0])).Root]
	}
	var data []byte
	var placed []int
	for arg, param := range params {
		switch {
		case slices.Contains(shape.rows, arg), f != nil && (arg == shape.names.table || arg == shape.names.keys):
		case param.HoldsVars():
			placed = append(placed, arg)
		case param == model.ParSet:
			data = appendSet(data, c.Set(arg), 0)
		default:
			data = appendInts(appendInts(data, int64(len(c.Ints(arg)))), c.Ints(arg)...)
		}
	}
	g.weight += len(data)
	call := g.add(shade{callVertex, int64(c.Predicate), string(data)})
	for _, arg := range placed {
		for i := range c.Vars(arg) {
			place := i*len(params) + arg
			if shape.commutes && arg == 1 {
				place = 0
			}
			g.drawOperand(call, c, arg, i, place)
		}
	}
	for i := 0; len(shape.rows) > 0 && i < len(c.Vars(shape.rows[0])); i++ {
		row := call
		if len(shape.rows) > 1 {
			row = g.add(shade{kind: entryVertex})
			g.Join(call, row, label{})
		}
		for _, arg := range shape.rows {
			g.drawOperand(row, c, arg, i, arg)
		}
	}
	if f != nil && shape.names.table >= 0 {
		g.drawTable(call, c, shape.names, f)
	}
}

// drawTable ties each entry of a call's table to its value.
func (g *picture) drawTable(call vertex, c model.Constraint, names *naming, f *family) {
	key := func(i int) (vertex, bool) {
		value := names.key(c, i)
		return f.vertexOf(value), value >= f.lo && value <= f.hi
	}
	if !c.Predicate.Definition().Params[names.table].HoldsVars() {
		g.weight += len(c.Ints(names.table))
		for i, entry := range c.Ints(names.table) {
			if value, ok := key(i); ok {
				g.Join(call, value, label{Role: termRole, Value: entry})
			}
		}
		return
	}
	for i := range c.Vars(names.table) {
		entry := g.add(shade{kind: entryVertex, number: 1})
		g.Join(call, entry, label{})
		g.drawOperand(entry, c, names.table, i, names.table)
		if value, ok := key(i); ok {
			g.Join(entry, value, label{})
		}
	}
}

// drawOperand joins v to element i of an argument, by an edge that tells the
// operand's place and how its value follows from the vertex at the other end.
func (g *picture) drawOperand(v vertex, c model.Constraint, arg, i, place int) {
	role := operandRole + int32(place)
	if !c.Predicate.Definition().Params[arg].HoldsVars() {
		g.Join(v, g.constant, label{Role: role, Value: c.Ints(arg)[i]})
		return
	}
	view := g.View(Of(c.Vars(arg)[i]))
	if value, fixed := g.fixed(view.Root); fixed {
		g.Join(v, g.constant, label{Role: role, Value: view.Scale*value + view.Offset})
		return
	}
	if g.families[view.Root] != nil {
		g.Join(v, g.first[view.Root], label{Role: role})
		return
	}
	if scale := arith.Abs(view.Scale); scale != 1 {
		key := [2]int64{int64(place), scale}
		if g.scalings[key] == 0 {
			g.scalings[key] = -1 - int32(len(g.scalings))
		}
		role = g.scalings[key]
	}
	to, origin := g.side(view.Scale, view.Root)
	g.Join(v, to, label{Role: role, Value: view.Scale*origin + view.Offset})
}
