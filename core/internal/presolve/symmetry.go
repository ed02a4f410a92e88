package presolve

import (
	"maps"
	"slices"

	"example.com/portfolio/core/internal/presolve/automorphism"
	"example.com/portfolio/internal/model"
)

// The limits of symmetry breaking.
const (
	leastSymmetryWork = 1_000_000 // steps of the search for symmetries
	workPerEdge       = 40        // and more for each edge,
	mostSymmetryWork  = 8_000_000 // up to this
	longestOrder      = 50        // comparisons for one symmetry
	mostComparisons   = 20_000    // for all of them
)

// side is a root, and the end of its domain that is preferred.
type side struct {
	root Var
	high bool
}

// breaker keeps, of the solutions that symmetries map to each other, the first in
// one dictionary order (Crawford, Ginsberg, Luks and Roy, KR 1996).
type breaker struct {
	*picture
	high     []bool // by root
	members  map[*family][]vertex
	literals map[operand]Var
}

// operand is a side of a root, or else the statement that the root is not value.
type operand struct {
	side
	isName bool
	value  int64
}

// breakSymmetries finds symmetries of the whole problem. That includes whatever the
// model does to break them itself, which therefore cannot be contradicted.
func (p *Problem) breakSymmetries() {
	if p.size() > mostEdges {
		return
	}
	order := p.searchOrder()
	g := p.draw(order)
	if g == nil {
		return
	}
	b := breaker{picture: g, high: make([]bool, p.NumVars()), members: map[*family][]vertex{}, literals: map[operand]Var{}}
	base := slices.Clone(g.values)
	for _, s := range order {
		base, b.high[s.root] = append(base, g.first[s.root]), s.high
		if f := g.families[s.root]; f != nil {
			b.members[f] = append(b.members[f], g.first[s.root])
		}
	}
	symmetries := g.Generators(base, min(leastSymmetryWork+workPerEdge*g.Size(), mostSymmetryWork))
	b.moveWitness(symmetries)
	// The last to be found move the earliest variables.
	room := mostComparisons
	for _, symmetry := range slices.Backward(symmetries) {
		if room <= 0 {
			break
		}
		pairs := b.comparisons(symmetry)
		if room -= len(pairs); len(pairs) > 0 {
			b.addOrder(pairs)
		}
	}
}

// addOrder puts a solution no later than its image. The comparisons follow one of
// Breaking with 1, which settles the order if Breaking is false.
func (b *breaker) addOrder(pairs [][2]operand) {
	xs, ys := []model.Var{b.breaking().Var().Model()}, []model.Var{b.newRoot(model.Range(1, 1)).Model()}
	for _, pair := range pairs {
		xs, ys = append(xs, b.variable(pair[0]).Model()), append(ys, b.variable(pair[1]).Model())
	}
	b.derive("portfolio_lex_lesseq", xs, ys)
}

// searchOrder lists the open roots as the model's search meets them, each with the
// end that it tries first, so that the solution which it would find is the one kept.
func (p *Problem) searchOrder() []side {
	var order []side
	listed := make([]bool, p.NumVars())
	list := func(x Var, high bool) {
		if v := p.View(x); p.isOpen(v.Root) && !listed[v.Root] {
			order, listed[v.Root] = append(order, side{v.Root, high != (v.Scale < 0)}), true
		}
	}
	for _, phase := range p.Model.Search.Phases {
		for _, x := range phase.Vars {
			list(Of(x), phase.Branch == model.IndomainMax || phase.Branch == model.IndomainReverseSplit || phase.Branch == model.OutdomainMin)
		}
	}
	for x := range p.openRoots() {
		list(x, false)
	}
	return order
}

// moved returns the first vertices of the roots that a symmetry changes, in order.
func (b *breaker) moved(symmetry automorphism.Permutation) []vertex {
	var firsts []vertex
	var renamed *family
	for _, v := range slices.Sorted(maps.Keys(symmetry)) {
		if int(v) < len(b.roots) {
			firsts = append(firsts, b.first[b.roots[v]])
		} else if f := b.owners[v]; f != nil && f != renamed {
			firsts, renamed = append(firsts, b.members[f]...), f
		}
	}
	slices.Sort(firsts)
	return slices.Compact(firsts)
}

// comparisons returns the first places at which a solution may differ from its
// image, each as what the solution has there and what the image has.
func (b *breaker) comparisons(symmetry automorphism.Permutation) [][2]operand {
	var pairs [][2]operand
	tied := map[[2]operand]bool{}
	compare := func(x, y operand) {
		if x != y && !tied[[2]operand{y, x}] && len(pairs) < longestOrder {
			pairs = append(pairs, [2]operand{x, y})
			tied[[2]operand{x, y}], tied[[2]operand{x.mirrored(), y.mirrored()}] = true, true
		}
	}
	for _, v := range b.moved(symmetry) {
		if len(pairs) == longestOrder {
			break
		}
		x := side{b.roots[v], b.high[b.roots[v]]}
		if b.families[x.root] != nil {
			b.compareNames(x, symmetry, compare)
			continue
		}
		y := b.image(x, symmetry)
		if compare(operand{side: x}, operand{side: y}); x.root == y.root && b.isBool(x.root) {
			break // a Boolean never ties with its negation
		}
	}
	return pairs
}

func (o operand) mirrored() operand {
	o.high = !o.high && !o.isName
	return o
}

// image returns the side that a symmetry puts in the place of a numeric one.
func (b *breaker) image(x side, symmetry automorphism.Permutation) side {
	v := symmetry.Of(b.first[x.root])
	return side{b.roots[v], x.high != (v != b.first[b.roots[v]])}
}

// renamed returns the root, and its value, that a symmetry puts in the place of x = value.
func (b *breaker) renamed(x Var, value int64, symmetry automorphism.Permutation) (Var, int64) {
	y := b.roots[symmetry.Of(b.first[x])]
	return y, b.families[y].valueOf(symmetry.Of(b.families[x].vertexOf(value)))
}

// compareNames compares a nominal root with its image: at once if the values keep
// their names, and else value by value, which comes to the same order.
func (b *breaker) compareNames(x side, symmetry automorphism.Permutation, compare func(x, y operand)) {
	values := slices.Collect(b.domains[x.root].Values())
	if !slices.ContainsFunc(values, func(value int64) bool { _, to := b.renamed(x.root, value, symmetry); return to != value }) {
		compare(operand{side: x}, operand{side: side{b.roots[symmetry.Of(b.first[x.root])], x.high}})
		return
	}
	if x.high {
		slices.Reverse(values)
	}
	for _, value := range values {
		y, to := b.renamed(x.root, value, symmetry)
		compare(operand{side{root: x.root}, true, value}, operand{side{root: y}, true, to})
	}
}

func (b *breaker) view(s side) View {
	if s.high {
		return View{s.root, -1, b.domains[s.root].Max()}
	}
	return View{s.root, 1, -b.domains[s.root].Min()}
}

func (b *breaker) variable(o operand) Var {
	if !o.isName {
		return b.newView(b.view(o.side))
	}
	if _, known := b.literals[o]; !known {
		differs := b.newRoot(model.Range(0, 1))
		b.literals[o] = differs
		b.Linears = append(b.Linears, Linear{
			Guard: Guard{differs.Lit().Not(), differs.Lit()}, Terms: []Term{{1, o.root}}, Bound: o.value, Equality: true, normal: true,
		})
	}
	return b.literals[o]
}

// moveWitness applies symmetries to the witness for as long as one takes it further
// forward in the order.
func (b *breaker) moveWitness(symmetries []automorphism.Permutation) {
	for again := b.witness != nil; again; {
		again = false
		for _, symmetry := range symmetries {
			image, moved := b.imageOfWitness(symmetry), b.moved(symmetry)
			if i := slices.IndexFunc(moved, func(v vertex) bool { return image[b.roots[v]] != b.witness[b.roots[v]] }); i >= 0 {
				if x := b.roots[moved[i]]; (image[x] > b.witness[x]) == b.high[x] {
					b.witness, again = image, true
				}
			}
		}
	}
}

func (b *breaker) imageOfWitness(symmetry automorphism.Permutation) []int64 {
	image := slices.Clone(b.witness)
	for _, v := range b.moved(symmetry) {
		x := b.roots[v]
		if b.families[x] == nil {
			from := b.view(b.image(side{root: x}, symmetry))
			image[x] = b.domains[x].Min() + from.Scale*b.witness[from.Root] + from.Offset
			continue
		}
		for value := range b.domains[x].Values() {
			if y, to := b.renamed(x, value, symmetry); b.witness[y] == to {
				image[x] = value
			}
		}
	}
	return image
}
