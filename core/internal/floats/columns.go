package floats

import (
	"math"
	"math/big"

	"example.com/portfolio/core/internal/floats/reals"
	"example.com/portfolio/internal/model"
)

// newFloat adds a float of the translator's own, with a lower bound or nil. Those are numbered
// below zero, since neither model has them.
func (t *translator) newFloat(lo *big.Rat) model.Var {
	t.ownFloats = append(t.ownFloats, reals.Variable{Lo: lo})
	return model.Var(-len(t.ownFloats))
}

func (t *translator) isFloat(x model.Var) bool {
	return x < 0 || int(x) < t.Source.NumVars() && t.Source.IsFloat(x)
}

// declared returns the bounds of a variable's domain, or nil for those that it lacks.
func (t *translator) declared(x model.Var) (lo, hi *big.Rat) {
	switch {
	case x < 0:
		return t.ownFloats[-x-1].Lo, t.ownFloats[-x-1].Hi
	case t.isFloat(x):
		d := t.Source.Domain(x)
		return readBounds(model.Interval{Min: d.Min(), Max: d.Max()})
	}
	d := t.Integers.Domain(x)
	if len(d) > 0 && d.Min() > -model.NoMax {
		lo = whole(d.Min())
	}
	if len(d) > 0 && d.Max() < model.NoMax {
		hi = whole(d.Max())
	}
	return lo, hi
}

// column returns the column that equals x, an integer or a float.
func (t *translator) column(x model.Var) reals.Column {
	if j, ok := t.columns[x]; ok {
		return j
	}
	r, isExact := t.exact[x]
	if isExact && r.den == t.one && r.num != t.one && r.scale.Cmp(whole(1)) == 0 {
		return t.column(r.num)
	}
	lo, hi := t.declared(x)
	j := t.System.Add(reals.Variable{Lo: lo, Hi: hi, IsInteger: !t.isFloat(x)})
	t.columns[x], t.owners = j, append(t.owners, x)
	if isExact {
		// x · den = scale · num
		scaled := j
		if r.den != t.one {
			scaled = t.column(t.newFloat(nil))
			t.System.Curves = append(t.System.Curves, reals.Curve{X: j, Y: t.column(r.den), Z: scaled})
		}
		t.System.Rows = append(t.System.Rows, &reals.Row{
			Terms:    []reals.Term{{Coef: reals.NumberOf(whole(-1)), Column: scaled}, {Coef: reals.NumberOf(r.scale), Column: t.column(r.num)}},
			Relation: reals.Equal, Bound: reals.NumberOf(whole(0)), Guard: reals.None,
		})
	}
	return j
}

func (t *translator) addCurve(f *reals.Function, x, z model.Var) {
	t.System.Curves = append(t.System.Curves, reals.Curve{F: f, X: t.column(x), Y: reals.None, Z: t.column(z)})
}

// addRow adds Σ terms op 0 to the system, under a guard that is not Reified.
//
// Literals that were rounded may be off by a little, so unless the row is strict, it is
// given that much room. Otherwise equations that agree in the model might not agree here.
func (t *translator) addRow(g guard, op operator, terms []term) {
	coefs, bound, room := map[reals.Column]*big.Rat{}, new(big.Rat), 0.0
	var order []reals.Column
	for _, u := range terms {
		coef, x, size := u.coef.Rat, u.x, 1.0
		if r, ok := t.exact[x]; ok && r.den == t.one {
			coef, x = product(coef, r.scale), r.num
		}
		if x == t.one {
			bound.Sub(bound, coef)
		} else if j := t.column(x); coefs[j] == nil {
			coefs[j], order, size = coef, append(order, j), t.System.Box[j].Magnitude()
		} else {
			coefs[j] = new(big.Rat).Add(coefs[j], coef)
		}
		if (u.coef.isRounded || t.isRounded[u.x]) && coef.Sign() != 0 && size > 0 {
			room += float64(reals.Around(coef).Magnitude() * size * 4 * printingError)
		}
	}
	add := func(sign int64, relation reals.Relation, slack *big.Rat) {
		row := &reals.Row{Relation: relation, Bound: reals.NumberOf(slack.Add(slack, product(bound, whole(sign)))), Guard: reals.None}
		for _, j := range order {
			if coefs[j].Sign() != 0 {
				row.Terms = append(row.Terms, reals.Term{Coef: reals.NumberOf(product(coefs[j], whole(sign))), Column: j})
			}
		}
		if g.mode != model.Enforced {
			row.Guard = t.column(g.control)
		}
		t.System.Rows = append(t.System.Rows, row)
	}
	if op == less || room == 0 {
		add(1, [...]reals.Relation{atMost: reals.AtMost, less: reals.Below, equal: reals.Equal}[op], new(big.Rat))
		return
	}
	room = min(room, float64(t.Source.Tolerance()*max(1, math.Abs(reals.Around(bound).Lo))/1024), math.MaxFloat32)
	if add(1, reals.AtMost, new(big.Rat).SetFloat64(room)); op == equal {
		add(-1, reals.AtMost, new(big.Rat).SetFloat64(room))
	}
}

// choice records that a term equals one of some others, which bounds it.
type choice struct {
	result  term
	options []term
}

// boundChoices narrows the system's box by what its rows say only under guards.
func (t *translator) boundChoices() (moved bool) {
	box := func(u term) reals.Interval {
		if r, ok := t.exact[u.x]; ok && r.den == t.one {
			return t.span(r.num).Times(reals.Around(product(u.coef.Rat, r.scale)))
		}
		if j, ok := t.columns[u.x]; ok {
			return t.System.Box[j].Times(reals.Around(u.coef.Rat))
		} else if u.x == t.one {
			return reals.Around(u.coef.Rat)
		}
		return reals.All()
	}
	for _, c := range t.choices {
		j, ok := t.columns[c.result.x]
		if !ok || len(c.options) == 0 {
			continue
		}
		hull := box(c.options[0])
		for _, u := range c.options {
			hull = hull.Hull(box(u))
		}
		// The margin covers the room that rounded literals are given.
		margin := float64(t.Source.Tolerance() * max(1, min(hull.Magnitude(), math.MaxFloat32)) / 512)
		had := t.System.Box[j]
		t.System.Box[j] = had.Meet(hull.Plus(reals.Interval{Lo: -margin, Hi: margin}).Times(reals.Around(c.result.coef.Rat)))
		moved = moved || !had.IsFinite() && t.System.Box[j].IsFinite()
	}
	return moved
}
