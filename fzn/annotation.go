package fzn

import (
	"example.com/portfolio/internal/model"
)

// annotation is a call, a list, a literal or a name, which may be both an atom
// and something declared.
type annotation struct {
	at      position
	name    string
	text    string // of a string
	value   value
	bounds  model.Interval // of a set
	parts   []annotation   // the arguments, or the elements that are not scalars
	scalars []value        // the integers and Booleans of a list, which may be very many
	isList  bool
}

// add appends an argument or an element. Annotations change no answer, so a list
// may mix integers and Booleans.
func (a *annotation) add(part annotation) {
	switch v := part.value; {
	case !a.isList || !v.kind.isDiscrete():
		a.parts = append(a.parts, part)
	case v.kind.isVariable():
		a.scalars = append(a.scalars, value{v.n, intVariable})
	default:
		a.scalars = append(a.scalars, value{v.n, intConstant})
	}
}

// beginAnnotation returns an empty annotation at the current token.
func (b *builder) beginAnnotation(depth int) annotation {
	b.lex.checkNesting(depth)
	if depth == 0 {
		b.annotationParts = 0
	}
	if b.annotationParts++; b.annotationParts > maxAnnotationParts {
		b.lex.fail("an annotation has more parts than the limit of %d", maxAnnotationParts)
	}
	return annotation{at: b.lex.position()}
}

func (b *builder) namedAnnotation(at position, n name) annotation {
	a := annotation{at: at, value: b.symbols.lookup(n)}
	if n.serial == notIntroduced || a.value.kind == undefined {
		a.name = string(n.text)
	}
	if a.value.kind == setConstant {
		a.setSet(b.model.Set(b.sets[a.value.n]))
	}
	return a
}

func (a *annotation) setSet(s model.Set) {
	a.value, a.bounds = value{kind: setConstant}, model.Interval{Min: 1, Max: 0}
	if len(s) > 0 {
		a.bounds = model.Interval{Min: s.Min(), Max: s.Max()}
	}
}

func asksForDomain(atom []byte) bool {
	return string(atom) == "domain" || string(atom) == "domain_propagation"
}

// shapeOf returns the index ranges of output_array([ranges]).
func (b *builder) shapeOf(a annotation) (shape []model.Interval) {
	if len(a.parts) != 1 || len(a.parts[0].parts) == 0 || len(a.parts[0].scalars) > 0 {
		b.lex.failAt(a.at, "output_array takes a list of index ranges")
	}
	for _, part := range a.parts[0].parts {
		if part.value.kind != setConstant {
			b.lex.failAt(part.at, "expected an index range such as 1..5")
		}
		shape = append(shape, part.bounds)
	}
	return shape
}

// addSearch adds an annotation of the solve item, and warns of one that it does
// not know, by name or by number of arguments.
func (b *builder) addSearch(a annotation) {
	search, args := &b.model.Search, a.parts
	switch restart, isRestart := model.ParseRestartKind(a.name); {
	case a.isList, a.name == "seq_search", a.name == "warm_start_array":
		for _, part := range args {
			b.addSearch(part)
		}
	case (a.name == "int_search" || a.name == "bool_search") && len(args) >= 3:
		phase := b.phaseOf(args[1:])
		if phase.Vars = b.varsIn(args[0]); len(phase.Vars) > 0 {
			search.Phases = append(search.Phases, phase)
		}
	case a.name == "float_search" && len(args) >= 4:
		phase := b.phaseOf(args[2:])
		if phase.Vars, phase.Precision = b.floatVarsIn(args[0]), b.floatIn(args[1]); len(phase.Vars) > 0 {
			search.Phases = append(search.Phases, phase)
		}
	case isRestart:
		b.setRestart(restart, a)
	case len(args) > 0 && b.holdsFloats(args[0]):
		b.ignore(a, " on floats")
	case a.name == "warm_start" && len(args) == 2:
		b.addHints(args[0], args[1])
	case a.name == "relax_and_reconstruct" && (len(args) == 2 || len(args) == 3):
		percent := min(max(b.intIn(args[1]), 0), 100)
		search.Relax = append(search.Relax, model.Relaxation{Vars: b.varsIn(args[0]), KeepPercent: percent})
		if len(args) == 3 {
			b.addHints(args[0], args[2])
		}
	default:
		b.addPlan(a)
	}
}

func (b *builder) setRestart(kind model.RestartKind, a annotation) {
	restart, args := model.Restart{Kind: kind}, a.parts
	switch {
	case kind == model.RestartNone:
	case kind == model.RestartGeometric && len(args) == 2:
		restart.Base, restart.Scale = max(1, b.floatIn(args[0])), max(1, b.intIn(args[1]))
	case kind != model.RestartGeometric && len(args) == 1:
		restart.Scale = max(1, b.intIn(args[0]))
	default:
		b.ignore(a, "")
		return
	}
	b.model.Search.Restart = restart
}

func (b *builder) addHints(vars, values annotation) {
	xs, hinted := b.varsIn(vars), b.arrayIn(values)
	if hinted.element.isVariable() {
		b.lex.failAt(values.at, "the values of a warm start must be constants")
	}
	n := min(len(xs), hinted.length)
	if !values.isList {
		b.imply(values.at, int64(n))
	}
	for i, v := range b.model.Ints(hinted.numbers)[:n] {
		b.model.Search.Hints = append(b.model.Search.Hints, model.Hint{Var: xs[i], Value: v})
	}
}

func (b *builder) varsIn(a annotation) []model.Var { return b.model.Vars(b.varsOf(b.arrayIn(a))) }

// holdsFloats reports whether a is an array of floats, inline or named.
func (b *builder) holdsFloats(a annotation) bool {
	if a.isList {
		return len(a.parts) > 0 && a.parts[0].value.kind.isFloat()
	}
	return a.value.kind == arrayValue && b.arrays[a.value.n].element.isFloat()
}

// floatVarsIn returns the float variables of an array, inline or named.
func (b *builder) floatVarsIn(a annotation) (vars []model.Var) {
	if !a.isList {
		v := b.valueIn(a)
		if v.kind != arrayValue {
			b.lex.failAt(a.at, "expected an array, found %s", v.kind)
		}
		if found := &b.arrays[v.n]; found.element == floatVariable {
			return b.model.Vars(found.vars)
		}
	}
	for _, part := range a.parts {
		if v := b.valueIn(part); v.kind == floatVariable {
			vars = append(vars, model.Var(v.n))
		}
	}
	return vars
}

// arrayIn returns an array of integers or Booleans, inline or named.
func (b *builder) arrayIn(a annotation) *array {
	var v value
	if a.isList {
		if len(a.parts) > 0 {
			b.lex.failAt(a.parts[0].at, "expected an integer or a Boolean, found %s", b.valueIn(a.parts[0]).kind)
		}
		for i, element := range a.scalars {
			b.pollAt(i)
			b.push(a.at, element)
		}
		v = b.finishArray()
	} else if v = b.valueIn(a); v.kind != arrayValue {
		b.lex.failAt(a.at, "expected an array, found %s", v.kind)
	}
	found := &b.arrays[v.n]
	if found.length > 0 && !found.element.isDiscrete() {
		b.lex.failAt(a.at, "expected an array of integers or Booleans, found %s", b.describe(v))
	}
	return found
}

// valueIn returns the value of an argument that cannot be an atom.
func (b *builder) valueIn(a annotation) value {
	if a.value.kind == undefined && a.name != "" && a.parts == nil {
		b.refuseName(a.at, a.name)
	} else if a.value.kind == undefined {
		b.lex.failAt(a.at, "expected a variable or a constant")
	}
	return a.value
}

func (b *builder) intIn(a annotation) int64 {
	if v := b.valueIn(a); v.kind != intConstant {
		b.lex.failAt(a.at, "expected an integer, found %s", v.kind)
	}
	return a.value.n
}

func (b *builder) floatIn(a annotation) float64 {
	if a.value.kind != floatConstant {
		return float64(b.intIn(a))
	}
	return model.FloatOf(a.value.n)
}
