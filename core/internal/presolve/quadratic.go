package presolve

import (
	"maps"
	"math/big"
	"slices"

	"example.com/portfolio/core/internal/arith"
)

// quadratic is a row with its products multiplied out and its squares completed:
// Σ weight · base² + Σ rest ≤ 0, or = 0. Bounds reasoning sees no least value in
// x² + xy + y² − 9x, but it does in (2x + y − 9)² + 3(y + 3)² − 108.
type quadratic struct {
	squares  []weightedSquare
	rest     []bigTerm
	equality bool
}

type weightedSquare struct {
	weight *big.Int
	base   []bigTerm
	pivot  Var // in the base, with a positive coefficient, and in no later one
}

// bigTerm is coef · x. Variable 0 makes it a constant.
type bigTerm struct {
	coef *big.Int
	x    Var
}

// affine has the coefficient of each root.
type affine map[Var]*big.Rat

func (a affine) add(x Var, coef *big.Rat) {
	if had := a[x]; had != nil {
		coef = new(big.Rat).Add(had, coef)
	}
	if a[x] = coef; coef.Sign() == 0 {
		delete(a, x)
	}
}

func (a affine) roots() []Var { return slices.Sorted(maps.Keys(a)) }

// denominator returns the least positive multiple of common that makes a whole.
func (a affine) denominator(common *big.Int) *big.Int {
	for _, coef := range a {
		common = multipleOf(common, coef.Denom())
	}
	return common
}

func (a affine) scaled(by *big.Int) (terms []bigTerm) {
	for _, x := range a.roots() {
		terms = append(terms, bigTerm{times(a[x], new(big.Rat).SetInt(by)).Num(), x})
	}
	return terms
}

func multipleOf(a, b *big.Int) *big.Int {
	return arith.Product(a, new(big.Int).Quo(b, new(big.Int).GCD(nil, nil, a, b)))
}

func times(a, b *big.Rat) *big.Rat { return new(big.Rat).Mul(a, b) }

// form is Σ form[x][y] · x · y, and symmetric.
type form map[Var]affine

func (f form) addProduct(coef *big.Rat, a, b affine) {
	half := times(coef, big.NewRat(1, 2))
	for x, u := range a {
		for y, v := range b {
			for _, pair := range [...][2]Var{{x, y}, {y, x}} {
				if f[pair[0]] == nil {
					f[pair[0]] = affine{}
				}
				f[pair[0]].add(pair[1], times(half, times(u, v)))
			}
		}
	}
}

const (
	wideFactor      = 1 << 10 // the range of a factor from which a product is multiplied out
	mostQuadratic   = 24      // variables in the products of a row
	mostExpansion   = 256     // steps to expand one variable
	mostMultiplying = 1 << 18 // products of coefficients, in all
)

// expander writes variables in terms of those that nothing defines.
type expander struct {
	p           *Problem
	factors     map[Var][2]Var
	definitions map[Var]*Linear // of the last variable of each, so that none is circular
	work        int
}

// quadratics returns the rows that gain by having their squares completed.
func (p *Problem) quadratics() (found []quadratic) {
	e := expander{p: p, factors: p.wideProducts(), definitions: map[Var]*Linear{}}
	if len(e.factors) == 0 || !p.opts.Squares {
		return nil
	}
	var rows []*Linear
	for i := range p.Linears {
		switch l := &p.Linears[i]; {
		case !l.normal || len(l.Terms) == 0 || l.When != True && (l.Else != True || l.Equality):
		case slices.ContainsFunc(l.Terms, e.isProduct):
			rows = append(rows, l)
		case l.Equality:
			e.definitions[l.Terms[len(l.Terms)-1].Var] = l
		}
	}
	for _, l := range rows {
		if q, ok := e.restate(l); ok {
			found = append(found, q)
		}
	}
	return found
}

// wideProducts returns the factors of each root that is a product with a wide one.
func (p *Problem) wideProducts() map[Var][2]Var {
	factors := map[Var][2]Var{}
	for _, i := range p.Calls {
		c := p.Model.Constraint(int(i))
		name := c.Predicate.Definition().Name
		if name != "int_times" && (name != "int_pow" || p.span(Of(c.Var(1))) != point(2)) {
			continue
		}
		x, y, z := Of(c.Var(0)), Of(c.Var(1)), p.View(Of(c.Var(2)))
		if name == "int_pow" {
			y = x
		}
		if z.Scale == 1 && z.Offset == 0 && (p.isWide(x) || p.isWide(y)) {
			factors[z.Root] = [2]Var{x, y}
		}
	}
	return factors
}

func (e *expander) isProduct(t Term) bool {
	_, is := e.factors[t.Var]
	return is
}

// expand returns an affine expression that equals x in every solution.
func (e *expander) expand(x Var) affine {
	sum, steps := affine{}, 0
	var add func(coef *big.Rat, x Var)
	add = func(coef *big.Rat, x Var) {
		v := e.p.View(x)
		sum.add(0, times(coef, big.NewRat(v.Offset, 1)))
		coef = times(coef, big.NewRat(v.Scale, 1))
		l := e.definitions[v.Root]
		if value, fixed := e.p.fixed(v.Root); fixed {
			sum.add(0, times(coef, big.NewRat(value, 1)))
		} else if l == nil || steps+len(l.Terms) > mostExpansion {
			sum.add(v.Root, coef)
		} else {
			last := len(l.Terms) - 1
			steps += len(l.Terms)
			add(times(coef, big.NewRat(l.Bound, l.Terms[last].Coef)), 0)
			for _, t := range l.Terms[:last] {
				add(times(coef, big.NewRat(-t.Coef, l.Terms[last].Coef)), t.Var)
			}
		}
	}
	add(big.NewRat(1, 1), x)
	e.work += steps + 1
	return sum
}

// restate reports false if the row has no such form, or has it already.
func (e *expander) restate(l *Linear) (quadratic, bool) {
	sign, constant := int64(1), big.NewRat(-l.Bound, 1)
	if l.When != True {
		sign, constant = -1, big.NewRat(l.Bound+1, 1)
	}
	f, linear, unit := form{}, affine{0: constant}, affine{0: big.NewRat(1, 1)}
	products, mixes := 0, false
	for _, t := range l.Terms {
		coef := big.NewRat(sign*t.Coef, 1)
		if !e.isProduct(t) {
			for x, share := range e.expand(t.Var) {
				linear.add(x, times(coef, share))
			}
			continue
		}
		xy := e.factors[t.Var]
		a, b := e.expand(xy[0]), e.expand(xy[1])
		if e.work += len(a) * len(b); e.work > mostMultiplying {
			return quadratic{}, false
		}
		f.addProduct(coef, a, b)
		if len(f) > mostQuadratic+1 {
			return quadratic{}, false
		}
		products, mixes = products+1, mixes || e.p.View(xy[0]) != e.p.View(xy[1])
	}
	for x := range linear {
		mixes = mixes || x != 0 && f[x] != nil
	}
	e.work += len(f) * len(f) * len(f)
	f.addProduct(big.NewRat(1, 1), linear, unit)
	q, ok := f.complete()
	q.equality = l.Equality
	return q, ok && len(q.squares) > 0 && (mixes || len(q.squares) < products)
}

// complete takes out one square after another, as Lagrange did. It reports false if
// a product is left in which neither factor has a square.
func (f form) complete() (q quadratic, ok bool) {
	var weights []*big.Rat
	for _, x := range slices.Sorted(maps.Keys(f)) {
		if x == 0 || f[x][x] == nil {
			continue
		}
		// The terms in x are (Σ f[x][y] · y)² / f[x][x].
		base, weight := affine{}, f[x][x]
		for y, coef := range f[x] {
			base[y] = new(big.Rat).Quo(coef, weight)
		}
		f.addProduct(new(big.Rat).Neg(weight), base, base)
		scale := base.denominator(big.NewInt(1))
		q.squares = append(q.squares, weightedSquare{base: base.scaled(scale), pivot: x})
		weights = append(weights, times(weight, new(big.Rat).SetFrac(big.NewInt(1), arith.Product(scale, scale))))
	}
	rest := affine{}
	for x, row := range f {
		for y, coef := range row {
			if x != 0 && y != 0 {
				return quadratic{}, false
			}
			rest.add(max(x, y), coef)
		}
	}
	common := rest.denominator(big.NewInt(1))
	for _, weight := range weights {
		common = multipleOf(common, weight.Denom())
	}
	for i, weight := range weights {
		q.squares[i].weight = times(weight, new(big.Rat).SetInt(common)).Num()
	}
	q.rest = rest.scaled(common)
	return q, true
}
