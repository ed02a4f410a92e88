package draw

import (
	"math/rand/v2"
	"slices"

	"example.com/portfolio/internal/model"
)

// drawer grows a spec around hidden values, which satisfy most of its calls.
type drawer struct {
	Spec
	rng         *rand.Rand
	ints, bools []model.Var // those that are not constants
	// room is the factor by which the number of assignments may yet grow.
	room float64
	// centre is where the values of free integers lie, and width how many they have.
	centre, width int64
	length        int     // the longest array
	noise         float64 // the chance that a value is chosen to break its call
	extremes      float64 // the chance of a number or a domain near the limits of 64 bits
	oddities      float64 // the chance of a constant, a repeat or a stray value
	aliases       float64 // the chance of an argument that is a view of an earlier variable
}

func (d *drawer) chance(p float64) bool { return d.rng.Float64() < p }

func (d *drawer) between(lo, hi int64) int64 { return lo + d.rng.Int64N(hi-lo+1) }

func pick[T any](d *drawer, items ...T) T { return items[d.rng.IntN(len(items))] }

func several[T any](n int, one func() T) []T {
	items := make([]T, n)
	for i := range items {
		items[i] = one()
	}
	return items
}

// size returns the length of an array, which now and then is 0 or 1.
func (d *drawer) size() int {
	if d.chance(d.oddities / 2) {
		return d.rng.IntN(2)
	}
	return 2 + d.rng.IntN(d.length-1)
}

func (d *drawer) value(x model.Var) int64 { return d.Vars[x].Hidden }

func (d *drawer) values(xs []model.Var) []int64 {
	values := make([]int64, len(xs))
	for i, x := range xs {
		values[i] = d.value(x)
	}
	return values
}

// huge returns a number next to one at which some arithmetic changes or overflows.
func (d *drawer) huge() int64 {
	return pick[int64](d, 1, -1) * (1<<pick(d, 15, 20, 24, 29, 30, 31, 32, 40, 52, 59, 60, 61, 62) + d.between(-3, 3))
}

func (d *drawer) declare(v Variable) model.Var {
	x := model.Var(len(d.Vars))
	d.Vars = append(d.Vars, v)
	if v.IsBool {
		d.bools = append(d.bools, x)
	} else if v.Domain.Size() > 1 {
		d.ints = append(d.ints, x)
	}
	return x
}

func (d *drawer) constant(v int64) model.Var {
	return d.declare(Variable{Domain: model.Range(v, v), Hidden: v})
}

// domain returns lo..hi, perhaps with holes, and with v in any case.
func (d *drawer) domain(v, lo, hi int64) model.Set {
	if lo > hi || uint64(hi-lo) > 200 || !d.chance(0.25) {
		return model.Union([]model.Interval{{Min: lo, Max: hi}, {Min: v, Max: v}})
	}
	values := []int64{v}
	for u := range model.Range(lo, hi).Values() {
		if d.chance(0.7) {
			values = append(values, u)
		}
	}
	if d.chance(d.oddities) {
		values = append(values, v+pick[int64](d, -1000, -70, 9, 64, 100000))
	}
	return model.SetOf(values...)
}

// freeInt declares a variable that nothing defines.
func (d *drawer) freeInt(v, lo, hi int64) model.Var {
	domain := d.domain(v, lo, hi)
	d.room /= float64(domain.Size())
	if !d.chance(d.extremes / 2) {
		return d.declare(Variable{Domain: domain, Hidden: v})
	}
	x := d.declare(Variable{Domain: d.wideDomain(v), Hidden: v})
	if len(domain) > 1 {
		d.add(NewCall("set_in", Vars(x), Arg{Set: domain}))
	} else {
		d.add(NewCall("int_le", Vars(d.constant(domain.Min())), Vars(x)))
		d.add(NewCall("int_le", Vars(x), Vars(d.constant(domain.Max()))))
	}
	return x
}

func (d *drawer) wideDomain(v int64) model.Set {
	reach := pick[int64](d, 1<<20, 1<<31, 1<<40, 1<<60)
	switch {
	case d.chance(0.5) || v > 1<<62 || v < -1<<62:
		return model.Range(model.NoMin, model.NoMax)
	case d.chance(0.2):
		return model.Range(v-d.between(0, 9), model.NoMax)
	}
	return model.Range(v-reach, v+reach)
}

func (d *drawer) newInt() model.Var {
	lo := d.centre + d.between(-2, 1)
	hi := lo + d.between(1, d.width-1)
	return d.freeInt(d.between(lo, hi), lo, hi)
}

func (d *drawer) newBool(v int64) model.Var {
	return d.declare(Variable{Domain: model.Range(0, 1), IsBool: true, Hidden: v})
}

func (d *drawer) freeBool(v int64) model.Var {
	d.room /= 2
	return d.newBool(v)
}

func (d *drawer) disturb(v int64) int64 {
	if d.chance(d.noise) {
		return v + pick[int64](d, -1, 1)
	}
	return v
}

// result declares a variable that the call being drawn defines.
func (d *drawer) result(v int64) model.Var {
	if d.wantsAlias() {
		return d.view(v)
	}
	if d.chance(2*d.oddities) || v > 1<<62 || v < -1<<62 {
		if x, ok := d.find(d.ints, v); ok {
			return x
		}
		return d.constant(d.disturb(v))
	}
	if d.chance(d.extremes) {
		return d.declare(Variable{Domain: d.wideDomain(v), Hidden: v})
	}
	reach := d.width * pick[int64](d, 1, 1, 2, 10)
	return d.declare(Variable{Domain: d.domain(v, v-d.between(0, reach), v+d.between(0, reach)), Hidden: v})
}

// find returns one of xs whose hidden value is v.
func (d *drawer) find(xs []model.Var, v int64) (model.Var, bool) {
	start := d.rng.IntN(len(xs) + 1)
	for i := range xs {
		if x := xs[(start+i)%len(xs)]; d.value(x) == v {
			return x, true
		}
	}
	return 0, false
}

func (d *drawer) wantsAlias() bool { return len(d.ints) > 0 && d.chance(d.aliases) }

// view declares a variable of value v that is a linear function of another.
func (d *drawer) view(v int64) model.Var {
	x, scale := pick(d, d.ints...), pick[int64](d, 1, 1, 1, -1, -1, 2, -2, 3)
	base, reach := d.value(x), 3*d.width
	if v > 1<<60 || v < -1<<60 || base > 1<<60 || base < -1<<60 {
		return d.constant(v)
	}
	y := d.declare(Variable{Domain: d.domain(v, v-reach, v+reach), Hidden: v})
	if scale == 1 && base == v {
		d.add(NewCall("int_eq", Vars(x), Vars(y)))
	} else {
		d.add(NewCall("int_lin_eq", Ints(scale, -1), Vars(x, y), Ints(scale*base-v)))
	}
	return y
}

// holding returns a variable whose hidden value is v, and whose others mostly lie in lo..hi.
func (d *drawer) holding(v, lo, hi int64) model.Var {
	if v = d.disturb(v); d.wantsAlias() {
		return d.view(v)
	} else if d.chance(d.oddities) {
		return d.constant(v)
	}
	if d.chance(d.oddities) {
		lo, hi = lo-1, hi+1
	}
	crowded := d.room < float64(hi-lo+1)
	if x, ok := d.find(d.ints, v); ok && (crowded || d.chance(0.3)) {
		return x
	}
	switch {
	case len(d.ints) > 0 && (crowded && d.chance(0.6) || d.chance(d.oddities)):
		return d.view(v)
	case crowded && d.room >= 2:
		return d.freeInt(v, v-1, v)
	case crowded:
		return d.constant(v)
	}
	return d.freeInt(v, lo, hi)
}

func (d *drawer) allHolding(values []int64, lo, hi int64) []model.Var {
	xs := make([]model.Var, len(values))
	for i, v := range values {
		xs[i] = d.holding(v, lo, hi)
	}
	return xs
}

// boolHolding returns a Boolean whose hidden value is v. A defined one takes no room.
func (d *drawer) boolHolding(v int64, defined bool) model.Var {
	v = d.disturb(v) & 1
	x, found := d.find(d.bools, v)
	switch {
	case d.chance(d.oddities / 2):
		return d.constant(v)
	case defined && !d.chance(0.2):
		return d.newBool(v)
	case found && (d.room < 2 || d.chance(0.5)):
		return x
	}
	return d.freeBool(v)
}

func (d *drawer) anyBool() model.Var {
	switch {
	case d.chance(d.oddities / 2):
		return d.constant(d.between(0, 1))
	case len(d.bools) == 0 || d.room >= 2 && d.chance(1/float64(len(d.bools))):
		return d.freeBool(d.between(0, 1))
	}
	return pick(d, d.bools...)
}

func (d *drawer) anyInt() model.Var {
	switch {
	case d.wantsAlias():
		return d.view(d.centre + d.between(-2, d.width))
	case d.chance(d.oddities):
		return d.constant(d.centre + d.between(-2, d.width))
	case len(d.ints) == 0 || d.room >= float64(d.width) && d.chance(1.5/float64(len(d.ints))):
		return d.newInt()
	case len(d.bools) > 0 && d.chance(0.1):
		return d.asInt(pick(d, d.bools...))
	case d.chance(d.oddities / 2):
		return d.view(d.centre + d.between(0, d.width))
	}
	return pick(d, d.ints...)
}

func (d *drawer) asInt(b model.Var) model.Var {
	x := d.declare(Variable{Domain: model.Range(0, 1), Hidden: d.value(b)})
	d.add(NewCall("bool2int", Vars(b), Vars(x)))
	return x
}

// mostlyDistinct draws n variables, and tries again for most of those that repeat.
func (d *drawer) mostlyDistinct(n int, one func() model.Var) []model.Var {
	xs := make([]model.Var, 0, n)
	for tries := 0; len(xs) < n; tries++ {
		if x := one(); !slices.Contains(xs, x) || tries > 3*n || d.chance(d.oddities) {
			xs = append(xs, x)
		}
	}
	return xs
}

func (d *drawer) anyInts(n int) []model.Var { return d.mostlyDistinct(n, d.anyInt) }

func (d *drawer) anyBools(n int) []model.Var { return d.mostlyDistinct(n, d.anyBool) }

// setNear returns a few values around v.
func (d *drawer) setNear(v int64) model.Set {
	if d.chance(0.3) {
		return model.Range(v-d.between(-1, 3), v+d.between(-1, 3))
	}
	return model.SetOf(several(d.rng.IntN(6), func() int64 { return v + d.between(-3, 3) })...)
}
