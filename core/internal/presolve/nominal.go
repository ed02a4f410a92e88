package presolve

import "example.com/portfolio/internal/model"

// A variable is nominal if its values are only names, as colours and bins are: no
// constraint adds or orders them. Nominal variables that are compared with each
// other form a family, whose values a symmetry may permute.
type family struct {
	lo, hi  int64
	numeric bool
	// centre is joined to the variables and the values, which are the vertices after it.
	centre vertex
}

// mostNames bounds the values of a family.
const mostNames = 256

// families returns the family of each nominal root, and nil for other variables.
func (p *Problem) families() []*family {
	leaders, numeric := make([]Var, p.NumVars()), make([]bool, p.NumVars())
	for x := range leaders {
		leaders[x] = Var(x)
	}
	leader := func(x Var) Var {
		for leaders[x] != x {
			leaders[x] = leaders[leaders[x]]
			x = leaders[x]
		}
		return x
	}
	if p.Model.Goal != model.Satisfy {
		numeric[p.View(Of(p.Model.Objective)).Root] = true
	}
	for i := range p.Linears {
		if l := &p.Linears[i]; !l.comparesNames() {
			for _, t := range l.Terms {
				numeric[p.View(t.Var).Root] = true
			}
		} else if len(l.Terms) == 2 {
			leaders[leader(l.Terms[0].Var)] = leader(l.Terms[1].Var)
		}
	}
	for _, i := range p.Calls {
		c := p.Model.Constraint(int(i))
		named := p.namedArgument(c)
		for arg, param := range c.Predicate.Definition().Params {
			if !param.HoldsVars() {
				continue
			}
			for _, x := range c.Vars(arg) {
				if root := p.View(Of(x)).Root; arg == named {
					leaders[leader(root)] = leader(p.View(Of(c.Vars(arg)[0])).Root)
				} else {
					numeric[root] = true
				}
			}
		}
	}
	families := make([]*family, p.NumVars())
	for x := range p.openRoots() {
		d, f := p.domains[x], families[leader(x)]
		if f == nil {
			f = &family{lo: d.Min(), hi: d.Max()}
		}
		f.lo, f.hi = min(f.lo, d.Min()), max(f.hi, d.Max())
		f.numeric = f.numeric || numeric[x] || p.isBool(x) || !p.within(x, -viewLimit, viewLimit) || f.hi-f.lo >= mostNames
		families[x], families[leader(x)] = f, f
	}
	for x, f := range families {
		if f != nil && f.numeric {
			families[x] = nil
		}
	}
	return families
}

// comparesNames reports whether the condition is x = c or x = y.
func (l *Linear) comparesNames() bool {
	return l.normal && l.Equality && len(l.Terms) > 0 && l.Terms[0].Coef == 1 &&
		(len(l.Terms) == 1 || len(l.Terms) == 2 && l.Terms[1].Coef == -1 && l.Bound == 0)
}

// namedArgument returns the argument of c whose values are only names to it, or −1.
func (p *Problem) namedArgument(c model.Constraint) int {
	names := layouts[c.Predicate.Definition().Name].names
	if names == nil || len(c.Vars(names.arg)) == 0 {
		return -1
	}
	for _, x := range c.Vars(names.arg) {
		v := p.View(Of(x))
		if _, fixed := p.fixed(v.Root); fixed || v.Scale != 1 || v.Offset != 0 {
			return -1
		}
	}
	return names.arg
}

// layout says which changes to its arguments leave the meaning of a call alone.
type layout struct {
	commutes bool  // the first two may be exchanged
	rows     []int // these arrays may be reordered, all in one way
	names    *naming
}

// naming describes an argument whose values may be renamed.
type naming struct {
	arg int
	// table is an array with an entry for each value, and key gives the value of
	// an entry, reading no other argument than keys. Either is −1 if there is none.
	table, keys int
	key         func(c model.Constraint, entry int) int64
}

var indexed = layout{names: &naming{0, 1, -1, func(_ model.Constraint, i int) int64 { return int64(i + 1) }}}

// layouts leaves out the predicates for which the place of every argument matters.
var layouts = map[string]layout{
	"int_times":                      {commutes: true},
	"int_max":                        {commutes: true},
	"int_min":                        {commutes: true},
	"array_int_maximum":              {rows: []int{1}},
	"array_int_minimum":              {rows: []int{1}},
	"array_bool_xor":                 {rows: []int{0}},
	"array_int_element":              indexed,
	"array_bool_element":             indexed,
	"array_var_int_element":          indexed,
	"array_var_bool_element":         indexed,
	"portfolio_all_different":        {rows: []int{0}, names: &naming{arg: 0, table: -1, keys: -1}},
	"portfolio_all_different_except": {rows: []int{0}},
	"portfolio_count":                {rows: []int{0}},
	"portfolio_global_cardinality": {
		rows: []int{0}, names: &naming{0, 2, 1, func(c model.Constraint, i int) int64 { return c.Ints(1)[i] }},
	},
	"portfolio_bin_packing_load": {
		rows: []int{1, 2}, names: &naming{1, 0, 3, func(c model.Constraint, i int) int64 { return c.Int(3) + int64(i) }},
	},
	"portfolio_cumulative":         {rows: []int{0, 1, 2}},
	"portfolio_disjunctive":        {rows: []int{0, 1}},
	"portfolio_disjunctive_strict": {rows: []int{0, 1}},
	"portfolio_diffn":              {rows: []int{0, 1, 2, 3}},
	"portfolio_diffn_nonstrict":    {rows: []int{0, 1, 2, 3}},
}
