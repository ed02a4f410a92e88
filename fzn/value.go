package fzn

import (
	"slices"

	"example.com/portfolio/internal/model"
)

// kind is the type of a value.
type kind uint8

const (
	undefined kind = iota
	intConstant
	boolConstant
	intVariable
	boolVariable
	floatConstant
	floatVariable
	setConstant
	floatSet
	arrayValue
)

// String names the kind for a message.
func (k kind) String() string {
	return [...]string{
		undefined: "nothing", intConstant: "an integer", boolConstant: "a Boolean",
		intVariable: "an integer variable", boolVariable: "a Boolean variable",
		floatConstant: "a float", floatVariable: "a float variable",
		setConstant: "a set", floatSet: "a set of floats", arrayValue: "an array",
	}[k]
}

func (k kind) isVariable() bool { return k == intVariable || k == boolVariable || k == floatVariable }

func (k kind) isFloat() bool { return k == floatConstant || k == floatVariable }

// isDiscrete reports whether k is an integer or a Boolean, of either kind.
func (k kind) isDiscrete() bool { return k.variable().isVariable() && !k.isFloat() }

// variable returns the kind of variable in whose place k may stand, or else k.
func (k kind) variable() kind {
	switch k {
	case intConstant:
		return intVariable
	case boolConstant:
		return boolVariable
	case floatConstant:
		return floatVariable
	}
	return k
}

// floating returns the kind of floats in whose place k may stand, or else k.
func (k kind) floating() kind {
	switch k {
	case intConstant:
		return floatConstant
	case setConstant:
		return floatSet
	}
	return k
}

// value is what an expression stands for. n is the constant itself (of a float,
// its code), the model.Var, or an index into the builder's sets or arrays.
type value struct {
	n    int64
	kind kind
}

func boolValue(b bool) value {
	if b {
		return value{1, boolConstant}
	}
	return value{0, boolConstant}
}

func floatValue(f float64) value { return value{model.FloatCode(f), floatConstant} }

// asFloat returns the float in whose place an integer constant may stand, or else v.
func (v value) asFloat() value {
	if v.kind == intConstant {
		return floatValue(float64(v.n))
	}
	return v
}

// floatCodes turns integers into the codes of floats.
func floatCodes(numbers []int64) []int64 {
	for i, n := range numbers {
		numbers[i] = model.FloatCode(float64(n))
	}
	return numbers
}

// array is a list of values, which lies in the model's pools so that any number of
// constraints can share it.
type array struct {
	// element is a kind of variable if any element is one, and undefined if there is none.
	element kind
	length  int
	numbers model.Arg // the n of each element, unless they are variables
	vars    model.Arg // made on demand for an array of constants
	named   bool
}

// arrayMaker gathers the elements of one array at a time.
type arrayMaker struct {
	element  kind
	declared int // the length, or 0 if it is not known
	numbers  []int64
	vars     []model.Var
}

// push adds an element to the array in the making.
func (b *builder) push(at position, v value) {
	a := &b.maker
	if v.kind != a.element {
		if a.element.isFloat() {
			v = v.asFloat()
		}
		b.widenElement(at, v.kind)
	}
	if length := len(a.vars) + len(a.numbers); length == maxArrayLength {
		b.refuseLength(at)
	} else if length == a.declared && length > 0 {
		b.lex.failAt(at, "the array has more than the %d elements that it is declared with", length)
	}
	if a.element.isVariable() {
		a.vars = append(roomFor(a.vars, a.declared), b.varOf(v))
	} else {
		a.numbers = append(roomFor(a.numbers, a.declared), v.n)
	}
}

// roomFor makes a full slice larger in few steps, which leave little garbage: towards
// its declared length, but not at once, since that may be untrue.
func roomFor[T any](items []T, declared int) []T {
	if len(items) < cap(items) {
		return items
	}
	if declared > len(items) {
		return slices.Grow(items, min(declared-len(items), 15*len(items)+1024))
	}
	return slices.Grow(items, len(items)+16)
}

func (b *builder) refuseLength(at position) {
	b.lex.failAt(at, "an array or a set is longer than the limit of %d elements", maxArrayLength)
}

// widenElement makes the array in the making fit to hold an element of kind k.
func (b *builder) widenElement(at position, k kind) {
	a := &b.maker
	if a.element == intConstant && k.isFloat() {
		a.element, a.numbers = floatConstant, floatCodes(a.numbers)
	}
	switch {
	case k == a.element:
	case k == arrayValue:
		b.lex.failAt(at, "an array cannot hold an array")
	case a.element == undefined, a.element.floating() == k:
		a.element = k
	case k.floating() == a.element:
	case a.element.variable() != k.variable():
		b.lex.failAt(at, "an array cannot hold both %s and %s", a.element, k)
	case k.isVariable():
		a.vars = b.appendConstants(a.vars, a.element, a.numbers)
		a.element, a.numbers = k, a.numbers[:0]
	}
}

func (b *builder) appendConstants(dst []model.Var, k kind, numbers []int64) []model.Var {
	for i, n := range numbers {
		b.pollAt(i)
		dst = append(dst, b.varOf(value{n, k}))
	}
	return dst
}

// finishArray returns the array of the elements pushed since it was last called.
func (b *builder) finishArray() value {
	made := &b.maker
	a := array{element: made.element, length: len(made.vars) + len(made.numbers)}
	if a.element.isVariable() {
		a.vars = b.model.VarsArg(made.vars...)
	} else {
		a.numbers = b.model.IntsArg(made.numbers...)
	}
	made.element, made.vars, made.numbers = undefined, made.vars[:0], made.numbers[:0]
	b.arrays = append(b.arrays, a)
	return value{int64(len(b.arrays) - 1), arrayValue}
}

// varOf returns the variable for a number or a Boolean of either kind.
func (b *builder) varOf(v value) model.Var {
	if v.kind.isVariable() {
		return model.Var(v.n)
	}
	if v.kind == floatConstant {
		return b.model.FloatConstant(v.n)
	}
	return b.model.Constant(v.n)
}

// varsOf returns the variables for an array of numbers or Booleans of either kind.
func (b *builder) varsOf(a *array) model.Arg {
	if a.vars.Len() < a.length {
		a.vars = b.model.VarsArg(b.appendConstants(b.maker.vars, a.element, b.model.Ints(a.numbers))...)
	}
	return a.vars
}

// asFloats returns the array of floats in whose place one of integer constants may stand, or else v.
func (b *builder) asFloats(v value) value {
	if v.kind != arrayValue || b.arrays[v.n].element != intConstant {
		return v
	}
	a := b.arrays[v.n]
	b.imply(b.lex.position(), int64(a.length))
	codes := floatCodes(slices.Clone(b.model.Ints(a.numbers)))
	b.arrays = append(b.arrays, array{element: floatConstant, length: a.length, numbers: b.model.IntsArg(codes...)})
	return value{int64(len(b.arrays) - 1), arrayValue}
}

// elementOf returns the element at a 1-based index.
func (b *builder) elementOf(at position, v value, index int64) value {
	if v.kind != arrayValue {
		b.lex.failAt(at, "only an array has elements, but this is %s", v.kind)
	}
	a := &b.arrays[v.n]
	if index < 1 || index > int64(a.length) {
		b.lex.failAt(at, "the index %d is outside 1..%d", index, a.length)
	}
	if a.element.isVariable() {
		return value{int64(b.model.Vars(a.vars)[index-1]), a.element}
	}
	return value{b.model.Ints(a.numbers)[index-1], a.element}
}

// includeValues adds lo..hi to the set in the making, which holds codes from its first float on.
func (b *builder) includeValues(lo, hi value, isFloat *bool) {
	if !*isFloat && (lo.kind == floatConstant || hi.kind == floatConstant) {
		*isFloat = true
		floatRanges(b.intervals)
	}
	if *isFloat {
		lo, hi = lo.asFloat(), hi.asFloat()
	}
	b.include(lo.n, hi.n)
}

// floatRanges turns ranges of integers into the ranges of floats that have the same ends.
func floatRanges(ranges []model.Interval) {
	for i, r := range ranges {
		ranges[i] = model.Interval{Min: model.FloatCode(float64(r.Min)), Max: model.FloatCode(float64(r.Max))}
	}
}

// include adds lo..hi to the set in the making.
func (b *builder) include(lo, hi int64) {
	if last := len(b.intervals) - 1; last >= 0 && lo <= hi && b.intervals[last].Min < lo && b.intervals[last].Max == lo-1 {
		b.intervals[last].Max = hi
	} else if b.intervals = append(b.intervals, model.Interval{Min: lo, Max: hi}); len(b.intervals) > maxArrayLength {
		b.refuseLength(b.lex.position())
	}
}

// finishSet returns what was included since it was last called. The set is valid
// until the next one is begun.
func (b *builder) finishSet() model.Set {
	s := model.Union(b.intervals)
	b.intervals = b.intervals[:0]
	return s
}

func (b *builder) setValue(s model.Set, isFloat bool) value {
	if isFloat {
		return value{kind: floatSet}
	}
	b.sets = append(b.sets, b.model.SetArg(s))
	return value{int64(len(b.sets) - 1), setConstant}
}

// describe names the type of v for a message.
func (b *builder) describe(v value) string {
	if v.kind != arrayValue {
		return v.kind.String()
	}
	return "an array that holds " + b.arrays[v.n].element.String()
}
