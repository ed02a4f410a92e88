package fzn

import (
	"math"

	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/spelling"
)

// builder turns the items of either format into a Problem, and checks their types.
type builder struct {
	lex     *lexer
	problem *Problem
	model   *model.Model

	symbols symbols
	arrays  []array
	sets    []model.Arg
	implied int64

	maker           arrayMaker
	intervals       []model.Interval // of the set in the making
	annotationParts int
	call            call

	goals   []model.Aim // of goal_hierarchy
	sources *sources    // or nil
	// names are those of the variables, made when they are first asked for.
	names        []string
	namedSymbols int
}

func newBuilder(lex *lexer) *builder {
	p := new(Problem)
	return &builder{lex: lex, problem: p, model: model.Open((*model.Handle)(&p.model)), symbols: newSymbols()}
}

// pollAt looks for cancellation now and then in a loop that reads no input.
func (b *builder) pollAt(i int) {
	if i%4096 == 4095 {
		b.lex.poll()
	}
}

// imply accounts for n things that the file asks for without listing them.
func (b *builder) imply(at position, n int64) {
	if b.implied += n; b.implied > maxImplied {
		b.lex.failAt(at, "the file implies more variables, domains or hints than the limit of %d without listing them", maxImplied)
	}
}

// resolve returns the value of a name, which must be declared.
func (b *builder) resolve(at position, n name) value {
	v := b.symbols.lookup(n)
	if v.kind == undefined {
		b.refuseName(at, string(n.text))
	}
	return v
}

func (b *builder) refuseName(at position, text string) {
	var hint string
	if len(text) < 100 {
		hint = spelling.Hint(text, b.symbols.someNames())
	}
	b.lex.failAt(at, "%s is not declared%s", quote(text), hint)
}

func (b *builder) define(at position, n name, v value) {
	if b.symbols.lookup(n).kind != undefined {
		b.lex.failAt(at, "%s is declared twice", quote(n.text))
	}
	b.symbols.define(n, v)
}

// declaration is a name with its type, or for an array with that of its elements.
type declaration struct {
	at     position
	name   name
	kind   kind
	isVar  bool      // kind is that of the variable's values
	domain model.Set // of a number
}

var allIntegers = model.Set{{Min: math.MinInt64, Max: math.MaxInt64}}

// checkSupported refuses the variables that the solver has no use for.
func (b *builder) checkSupported(d *declaration) {
	if d.isVar && (d.kind == setConstant || d.kind == floatSet) {
		b.lex.failAt(d.at, "%s is a set variable"+adviceForSets, quote(d.name.text))
	}
}

// admits reports whether a value of kind k may be assigned to d.
func (d *declaration) admits(k kind) bool {
	return k == d.kind || d.isVar && k == d.kind.variable() || k.floating() == d.kind
}

func (b *builder) newVariable(d *declaration) value {
	if b.model.NumVars() >= maxVariables {
		b.lex.failAt(d.at, "there are more variables than the limit of %d", maxVariables)
	}
	if d.kind == boolConstant {
		return value{int64(b.model.NewBool()), boolVariable}
	}
	if d.kind == floatConstant {
		return value{int64(b.model.NewFloat(d.domain)), floatVariable}
	}
	return value{int64(b.model.NewInt(d.domain)), intVariable}
}

// assign returns what d stands for, given that it equals v.
func (b *builder) assign(d *declaration, v value) value {
	if !d.admits(v.kind) {
		b.lex.failAt(d.at, "%s is declared as %s, but is given %s", quote(d.name.text), d.describe(), b.describe(v))
	}
	if d.kind == floatConstant {
		v = v.asFloat()
	}
	switch {
	case !d.isVar:
		return v
	case v.kind.isVariable():
		b.restrict(d, model.Var(v.n))
		return v
	}
	x := b.newVariable(d)
	b.model.Restrict(model.Var(x.n), model.Set{{Min: v.n, Max: v.n}})
	return x
}

func (d *declaration) describe() string {
	if d.isVar {
		return d.kind.variable().String()
	}
	return d.kind.String()
}

// restrict confines x to the domain of d.
func (b *builder) restrict(d *declaration, x model.Var) {
	if old := b.model.Domain(x); d.kind != boolConstant && !d.domain.Includes(old) {
		b.model.Restrict(x, d.domain)
		b.imply(d.at, int64(max(0, len(b.model.Domain(x))-1)))
	}
}

// assignArray checks that v is an array of length elements of d's type.
func (b *builder) assignArray(d *declaration, length int64, v value) {
	if v.kind != arrayValue || b.arrays[v.n].length > 0 && !d.admits(b.arrays[v.n].element) {
		b.lex.failAt(d.at, "%s is declared as an array that holds %s, but is given %s", quote(d.name.text), d.describe(), b.describe(v))
	}
	a := &b.arrays[v.n]
	if int64(a.length) != length {
		b.lex.failAt(d.at, "%s is declared with %d elements, but is given %d", quote(d.name.text), length, a.length)
	}
	if d.isVar && d.kind != boolConstant && !d.domain.Includes(allIntegers) {
		// A constant that is outside the domain rightly makes the model unsatisfiable.
		for i, x := range b.model.Vars(b.varsOf(a)) {
			b.pollAt(i)
			b.restrict(d, x)
		}
	}
}

// freshArray returns an array of new variables, as old files declare them.
func (b *builder) freshArray(d *declaration, length int64) value {
	b.imply(d.at, length*int64(max(1, len(d.domain))))
	for i := range int(length) {
		b.pollAt(i)
		b.push(d.at, b.newVariable(d))
	}
	return b.finishArray()
}

// defineArray names an array, and passes its structure on to the model.
func (b *builder) defineArray(at position, n name, v value) {
	b.define(at, n, v)
	if a := &b.arrays[v.n]; a.element.isVariable() && !a.named {
		a.named = true
		b.model.Arrays = append(b.model.Arrays, b.model.Vars(a.vars))
	}
}

func (b *builder) setObjective(at position, goal model.Goal, v value) {
	if !v.kind.variable().isVariable() {
		b.lex.failAt(at, "the objective must be a number, but is %s", b.describe(v))
	}
	b.model.Goal, b.model.Objective = goal, b.varOf(v)
}

func (b *builder) finish() *Problem {
	listed := make([]bool, b.model.NumVars())
	for _, o := range b.problem.outputs {
		b.lex.poll()
		for _, x := range o.vars {
			if !listed[x] {
				listed[x] = true
				b.model.Outputs = append(b.model.Outputs, x)
			}
		}
	}
	for x := 0; b.sources != nil && x < len(listed); x++ {
		b.model.Names = append(b.model.Names, b.spellVar(model.Var(x)))
	}
	b.model.SetAims(append(b.model.Aims(), b.goals...)...)
	b.model.NoteEdit()
	return b.problem
}
