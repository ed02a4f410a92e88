package opb

import (
	"math"
	"math/bits"
	"slices"

	"example.com/portfolio/internal/model"
)

// translateFunction reports false if c is no arithmetic and no element constraint.
func (t *translator) translateFunction(name string, c model.Constraint) bool {
	arg := func(i int) View { return t.view(c.Var(i)) }
	switch name {
	case "array_bool_xor":
		odd := constant(0)
		for _, x := range t.views(c.Vars(0)) {
			odd = truth(t.same(x, odd).Not())
		}
		t.clause(t.atLeast(odd, 1))
	case "int_abs":
		t.maximum(arg(1), []View{arg(0), arg(0).neg()})
		t.clause(t.atLeast(arg(1), 0))
	case "int_max":
		t.maximum(arg(2), []View{arg(0), arg(1)})
	case "int_min":
		t.maximum(arg(2).neg(), []View{arg(0).neg(), arg(1).neg()})
	case "array_int_maximum":
		t.maximum(arg(0), t.views(c.Vars(1)))
	case "array_int_minimum":
		xs := t.views(c.Vars(1))
		for i := range xs {
			xs[i] = xs[i].neg()
		}
		t.maximum(arg(0).neg(), xs)
	case "int_times":
		t.times(arg(0), arg(1), arg(2))
	case "int_div":
		most := min(magnitude(arg(0)), magnitude(arg(1)))
		t.divide(arg(0), arg(1), arg(2), t.newInt(max(-most, min(arg(0).Min(), 0)), min(most, max(arg(0).Max(), 0))))
	case "int_mod":
		t.divide(arg(0), arg(1), t.signedLike(magnitude(arg(0)), arg(0), arg(1)), arg(2))
	case "int_pow":
		t.power(arg(0), arg(1), arg(2))
	case "array_int_element", "array_bool_element":
		var cells []int64
		for i, v := range c.Ints(1) {
			cells = append(cells, int64(i+1), v)
		}
		t.table([]View{arg(0), arg(2)}, cells)
	case "array_var_int_element", "array_var_bool_element":
		t.element(arg(0), t.views(c.Vars(1)), arg(2))
	default:
		return false
	}
	return true
}

func magnitude(v View) int64 { return max(v.Max(), -v.Min()) }

// signedLike returns a new variable within ±most, which is not negative unless a factor may be.
func (t *translator) signedLike(most int64, factors ...View) View {
	if slices.ContainsFunc(factors, func(v View) bool { return v.Min() < 0 }) {
		return t.newInt(-most, most)
	}
	return t.newInt(0, most)
}

func (t *translator) maximum(z View, xs []View) {
	reached := make([]Row, len(xs))
	for i, x := range xs {
		t.lessEq(True, difference(x, z), 0)
		reached[i] = t.row(True, difference(z, x), 0)
	}
	if t.size(z) > t.few {
		t.either(nil, reached...)
		return
	}
	for v := range t.values(z) {
		clause := []Atom{t.atLeast(z, v).Not()}
		for _, x := range xs {
			clause = append(clause, t.atLeast(x, v))
		}
		t.clause(clause...)
	}
}

// times states z = x·y: for each value of the smaller factor or, if those are many, each of its bits.
func (t *translator) times(x, y, z View) {
	if t.size(y) < t.size(x) {
		x, y = y, x
	}
	if t.size(x) <= t.few {
		for v := range t.values(x) {
			if y.Min() >= 0 {
				t.lessEq(t.atLeast(x, v), sum{{v, y}, {-1, z}}, 0)
				t.lessEq(t.atMost(x, v), sum{{-v, y}, {1, z}}, 0)
			} else {
				t.equal(t.is(x, v), sum{{v, y}, {-1, z}}, 0)
			}
		}
		return
	}
	digits, product := sum{{-1, x}}, sum{{-1, z}, {x.Min(), y}}
	for k := range bits.Len64(uint64(x.Width())) {
		bit, part := truth(t.newBool()), t.newInt(min(y.Min(), 0), max(y.Max(), 0))
		t.times(bit, y, part)
		digits, product = append(digits, term{1 << k, bit}), append(product, term{1 << k, part})
	}
	t.equal(True, digits, -x.Min())
	t.equal(True, product, 0)
}

// divide states x = q·y + r, where r has the sign of x and a lesser magnitude than y.
func (t *translator) divide(x, y, q, r View) {
	if y.Width() == 0 {
		t.equal(True, sum{{y.Min(), q}, {1, r}, {-1, x}}, 0)
	} else {
		product := t.signedLike(magnitude(x), x)
		t.times(q, y, product)
		t.equal(True, sum{{1, product}, {1, r}, {-1, x}}, 0)
	}
	t.clause(t.atMost(x, -1), t.atLeast(r, 0))
	t.clause(t.atLeast(x, 1), t.atMost(r, 0))
	for _, signed := range []View{r, r.neg()} {
		t.lessEq(t.atLeast(y, 0), difference(signed, y), -1)
		t.lessEq(t.atMost(y, 0), difference(signed, y.neg()), -1)
	}
}

// power states z = x^y. The k-th factor is x if y ≥ k, and else 1. More factors than z has
// bits can only be −1, 0 or 1, and for −1 the parity of y decides.
func (t *translator) power(x, y, z View) {
	most, product := max(magnitude(z), 1), constant(1)
	factors := int64(bits.Len64(uint64(most)))
	for k := int64(1); k <= min(y.Max(), factors); k++ {
		factor := t.newInt(min(x.Min(), 1), max(x.Max(), 1))
		t.equal(t.atLeast(y, k), difference(factor, x), 0)
		t.equal(t.atMost(y, k-1), sum{{1, factor}}, 1)
		reach := int64(math.Min(float64(magnitude(product))*float64(magnitude(factor))*2, 2*limit))
		next := t.signedLike(min(reach, most), x)
		t.times(product, factor, next)
		product = next
	}
	half, odd := t.newInt(y.Min()>>1, y.Max()>>1), truth(t.newBool())
	t.equal(True, sum{{2, half}, {1, odd}, {-1, y}}, 0)
	minusOne, negative := t.is(x, -1), t.atMost(y, -1)
	t.equal(minusOne, sum{{1, z}, {2, odd}}, 1)
	t.equal(t.and(minusOne.Not(), negative.Not()), difference(z, product), 0)
	t.within(t.atLeast(y, factors+1), x, model.Range(-1, 1))
	t.clause(negative.Not(), t.is(x, 0).Not())
	t.clause(negative.Not(), t.is(x, 1).Not(), t.is(z, 1))
	t.clause(negative.Not(), t.is(x, 1), minusOne, t.is(z, 0))
}

func (t *translator) element(index View, xs []View, z View) {
	t.within(True, index, model.Range(1, int64(len(xs))))
	for i, x := range xs {
		t.equal(t.is(index, int64(i+1)), difference(x, z), 0)
	}
}
