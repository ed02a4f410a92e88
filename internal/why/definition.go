package why

import (
	"fmt"
	"math"
	"slices"

	"example.com/portfolio/internal/model"
)

// exposeBounds returns the model with constraints in place of those domains that cut into what
// a definition gives. MiniZinc folds "total ≤ 5" into the domain of a variable that is defined,
// whatever its flags, and the definition alone would get the blame.
func exposeBounds(m *model.Model) *model.Model {
	exposed := m.Clone()
	for _, s := range m.Sources {
		if s.Declared == "" {
			continue
		}
		c, domain := exposed.Constraint(s.First), exposed.Domain(s.Defined)
		if c.Mode != model.Enforced || !mayDefine(exposed, c, s.Defined) {
			continue
		}
		r, ok := image(exposed, c, s.Defined)
		if values := model.Range(integer(r.lo), integer(r.hi)); ok && r.hi-r.lo < exact && !domain.Includes(values) {
			exposed.Widen(s.Defined, values)
			name := fmt.Sprintf("%s in %.60s, by its declaration or by a constraint on it alone", s.Declared, domain)
			exposed.Sources = append(exposed.Sources, model.Source{First: exposed.NumConstraints(), End: exposed.NumConstraints() + 1, Name: name})
			exposed.Post("set_in", 0, exposed.VarsArg(s.Defined), exposed.SetArg(domain))
		}
	}
	return exposed
}

// definitions returns, by variable, the constraints that really do no more than define
// it. The compiler's word is not enough: it folds x·y ≤ 5 into the domain of the product,
// and an element forbids the indices outside its array.
func definitions(m *model.Model) map[model.Var]int {
	claimed, disputed := map[model.Var]int{}, map[model.Var]bool{}
	for _, s := range m.Sources {
		if s.IsDefinition && s.End == s.First+1 {
			_, twice := claimed[s.Defined]
			claimed[s.Defined], disputed[s.Defined] = s.First, twice || !isTotal(m, m.Constraint(s.First), s.Defined)
		}
	}
	// A definition that leads back to itself is a constraint.
	found, open := map[model.Var]int{}, map[model.Var]bool{}
	var visit func(x model.Var) (acyclic bool)
	visit = func(x model.Var) bool {
		i, ok := claimed[x]
		if !ok || disputed[x] || open[x] {
			return !open[x]
		}
		open[x] = true
		acyclic := true
		for y := range variables(m.Constraint(i)) {
			acyclic = (y == x || visit(y)) && acyclic
		}
		if delete(open, x); acyclic {
			found[x] = i
		}
		delete(claimed, x)
		return true
	}
	for _, s := range m.Sources {
		visit(s.Defined)
	}
	return found
}

// mayDefine reports whether x occurs once in c, and the other variables have values to work from.
func mayDefine(m *model.Model, c model.Constraint, x model.Var) bool {
	occurrences := 0
	for y := range variables(c) {
		if len(m.Domain(y)) == 0 {
			return false
		}
		if y == x {
			occurrences++
		}
	}
	return occurrences == 1
}

// isTotal reports whether c leaves x a value, whatever the other variables are.
func isTotal(m *model.Model, c model.Constraint, x model.Var) bool {
	if !mayDefine(m, c, x) {
		return false
	}
	if c.Mode != model.Enforced {
		return c.Control == x && m.Domain(x).Size() == 2
	}
	r, ok := image(m, c, x)
	return ok && m.Domain(x).Includes(model.Range(integer(r.lo), integer(r.hi)))
}

// span is a range of values. Its ends are infinite where floats would round them.
type span struct{ lo, hi float64 }

const exact = 1 << 53

func hull(values ...float64) span {
	s := span{slices.Min(values), slices.Max(values)}
	if !(s.lo > -exact) {
		s.lo = math.Inf(-1)
	}
	if !(s.hi < exact) {
		s.hi = math.Inf(1)
	}
	return s
}

func integer(f float64) int64 {
	switch {
	case f <= -exact:
		return model.NoMin
	case f >= exact:
		return model.NoMax
	}
	return int64(f)
}

// image returns a range that holds what c makes of x, if it knows c as a total function.
func image(m *model.Model, c model.Constraint, x model.Var) (_ span, ok bool) {
	of := func(y model.Var) span { return hull(float64(m.Domain(y).Min()), float64(m.Domain(y).Max())) }
	predicate := c.Predicate.Definition()
	switch name := predicate.Name; name {
	case "int_lin_eq":
		return linearImage(c, x, of)
	case "array_int_maximum", "array_int_minimum":
		return extremeImage(name == "array_int_maximum", c.Vars(1), of), c.Var(0) == x && len(c.Vars(1)) > 0
	case "array_int_element", "array_bool_element", "array_var_int_element", "array_var_bool_element":
		return elementImage(m, c, x, of)
	case "bool2int", "int_eq", "bool_eq":
		return of(c.Var(0) + c.Var(1) - x), true
	case "bool_not":
		return span{0, 1}, true
	case "int_abs":
		a := of(c.Var(0))
		return hull(max(a.lo, -a.hi, 0), max(-a.lo, a.hi)), c.Var(1) == x
	case "int_max", "int_min":
		return extremeImage(name == "int_max", []model.Var{c.Var(0), c.Var(1)}, of), c.Var(2) == x
	case "int_plus", "int_times", "int_div", "int_mod":
		r, ok := arithmeticImage(name, of(c.Var(0)), of(c.Var(1)))
		if name == "int_times" && c.Var(0) == c.Var(1) {
			r.lo = max(r.lo, 0)
		}
		return r, ok && c.Var(2) == x
	}
	return span{}, false
}

func linearImage(c model.Constraint, x model.Var, of func(model.Var) span) (span, bool) {
	sum, own := hull(float64(c.Int(2))), 0.0
	for i, y := range c.Vars(1) {
		if coef := float64(c.Ints(0)[i]); y == x {
			own = coef
		} else if coef != 0 {
			term := hull(-coef*of(y).lo, -coef*of(y).hi)
			sum = hull(sum.lo+term.lo, sum.hi+term.hi)
		}
	}
	return hull(own*sum.lo, own*sum.hi), math.Abs(own) == 1
}

func extremeImage(greatest bool, xs []model.Var, of func(model.Var) span) (r span) {
	pick := math.Min
	if greatest {
		pick = math.Max
	}
	for i, y := range xs {
		if i == 0 {
			r = of(y)
		}
		r = span{pick(r.lo, of(y).lo), pick(r.hi, of(y).hi)}
	}
	return r
}

// elementImage checks the values itself, since the result's domain often has holes.
func elementImage(m *model.Model, c model.Constraint, x model.Var, of func(model.Var) span) (span, bool) {
	holdsVars, indices := c.Predicate.Definition().Params[1].HoldsVars(), m.Domain(c.Var(0))
	var length int
	if holdsVars {
		length = len(c.Vars(1))
	} else {
		length = len(c.Ints(1))
	}
	if c.Var(2) != x || !model.Range(1, int64(length)).Includes(indices) {
		return span{}, false
	}
	for i := range indices.Values() {
		if holdsVars && !m.Domain(x).Includes(m.Domain(c.Vars(1)[i-1])) || !holdsVars && !m.Domain(x).Contains(c.Ints(1)[i-1]) {
			return span{}, false
		}
	}
	return span{of(x).lo, of(x).lo}, true
}

func arithmeticImage(name string, a, b span) (_ span, ok bool) {
	switch divides := b.lo > 0 || b.hi < 0; name {
	case "int_plus":
		return hull(a.lo+b.lo, a.hi+b.hi), true
	case "int_times":
		return hull(a.lo*b.lo, a.lo*b.hi, a.hi*b.lo, a.hi*b.hi), true
	case "int_div":
		return hull(a.lo/b.lo, a.lo/b.hi, a.hi/b.lo, a.hi/b.hi), divides
	default:
		most := max(-b.lo, b.hi) - 1
		return hull(max(min(a.lo, 0), -most), min(max(a.hi, 0), most)), divides
	}
}
