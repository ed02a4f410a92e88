package exact

import "math/big"

// moduli are those in which sums of squares and of cubes most often miss a residue.
var moduli = [...]int64{2, 3, 4, 5, 7, 8, 9, 11, 13, 16}

// stepsPerOperation is how much cheaper residues are than numbers of any size.
const stepsPerOperation = 16

// definition makes a column the sum of earlier ones, or their product.
type definition struct {
	terms   []Term
	factors []Var
}

// unknowns is a set of the columns that nothing defines, each by its rank.
type unknowns uint64

// residues searches for values modulo m that every definition and every narrow range allows.
type residues struct {
	*System
	m       int64
	allowed []uint16   // by column: a bit for each residue
	columns []int      // those that matter, in order
	feeders []unknowns // by column
	values  []int64    // by column
	coefs   [][]int64  // by column, those of its sum
	steps   int64      // left, before the search gives up
}

// hasResidues fails, and reports false, if the equations have no solution in some small modulus.
func (s *System) hasResidues() bool {
	steps := s.work * stepsPerOperation / int64(len(moduli)+2)
	for _, m := range moduli {
		r := residues{System: s, m: m, values: make([]int64, len(s.definitions)), steps: steps}
		under := r.allow()
		if !r.gather() {
			continue
		}
		possible, _ := r.search(0)
		if s.work -= (steps - r.steps) / stepsPerOperation; !possible {
			s.fail(under)
			return false
		}
	}
	return true
}

func (r *residues) all() uint16 { return 1<<r.m - 1 }

func (r *residues) reduce(v *big.Int) int64 { return new(big.Int).Mod(v, big.NewInt(r.m)).Int64() }

// allow reads the ranges, and returns the splits that the narrow ones rest on.
func (r *residues) allow() (under cases) {
	r.allowed = make([]uint16, len(r.definitions))
	r.work -= int64(len(r.allowed))
	for column := range r.allowed {
		x := Var(2 * column)
		width := r.width(x)
		if width == nil || width.Cmp(big.NewInt(r.m-1)) >= 0 {
			r.allowed[column] = r.all()
			continue
		}
		for i := range width.Int64() + 1 {
			r.allowed[column] |= 1 << ((r.reduce(r.Min(x)) + i) % r.m)
		}
		under |= r.under(x)
	}
	return under
}

func (d definition) operands() []Var {
	xs := d.factors
	for _, t := range d.terms {
		xs = append(xs, t.Var)
	}
	return xs
}

// gather finds the columns that a narrow one depends on. It reports false if there are too many.
func (r *residues) gather() bool {
	matters := make([]bool, len(r.definitions))
	for column := len(matters) - 1; column >= 0; column-- {
		if matters[column] = matters[column] || r.allowed[column] != r.all(); matters[column] {
			for _, x := range r.definitions[column].operands() {
				matters[x.column()] = true
			}
		}
	}
	r.feeders, r.coefs = make([]unknowns, len(matters)), make([][]int64, len(matters))
	next := unknowns(1)
	for column, d := range r.definitions {
		if !matters[column] {
			continue
		}
		r.columns = append(r.columns, column)
		for _, x := range d.operands() {
			r.feeders[column] |= r.feeders[x.column()]
		}
		for _, t := range d.terms {
			r.coefs[column] = append(r.coefs[column], r.reduce(t.Coef))
		}
		if r.work -= int64(len(d.terms)); d.isFree() {
			if next == 0 {
				return false
			}
			r.feeders[column], next = next, next<<1
		}
	}
	return true
}

func (d definition) isFree() bool { return d.terms == nil && d.factors == nil }

func (r *residues) value(x Var) int64 {
	if x&1 != 0 {
		return r.m - r.values[x.column()]
	}
	return r.values[x.column()]
}

func (r *residues) evaluate(column int) (v int64) {
	d := &r.definitions[column]
	r.steps -= 1 + int64(len(d.terms))
	if d.factors != nil {
		v = r.value(d.factors[0]) * r.value(d.factors[1])
	}
	for i, t := range d.terms {
		v += r.coefs[column][i] * r.value(t.Var)
	}
	return v % r.m
}

// search gives residues to the columns from the i-th on. It reports whether that may be possible,
// and if not, which earlier unknowns are to blame, so that the search can jump back over the others.
func (r *residues) search(i int) (possible bool, blamed unknowns) {
	if i == len(r.columns) || r.steps <= 0 {
		return true, 0
	}
	column := r.columns[i]
	if !r.definitions[column].isFree() {
		if r.values[column] = r.evaluate(column); r.allowed[column]>>r.values[column]&1 == 0 {
			return false, r.feeders[column]
		}
		return r.search(i + 1)
	}
	for v := range r.m {
		if r.allowed[column]>>v&1 == 0 {
			continue
		}
		r.values[column] = v
		possible, by := r.search(i + 1)
		if possible || by&r.feeders[column] == 0 {
			return possible, by
		}
		blamed |= by &^ r.feeders[column]
	}
	return false, blamed
}
