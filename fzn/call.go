package fzn

import (
	"strings"

	"example.com/portfolio/internal/model"
)

// call is the constraint that is being read.
type call struct {
	at          position
	callee      *callee
	args        []argument
	wantsDomain bool

	callees      map[string]*callee
	stored       []model.Arg
	arrays, sets int // how many the builder had before the call
}

type argument struct {
	value
	at position
}

// callee is a predicate's name, with what it meant in its last call.
type callee struct {
	name      string
	predicate model.PredicateID
	mode      model.Mode
	arity     int
}

// maxArguments is above the arity of any predicate.
const maxArguments = 32

func (b *builder) beginCall() {
	c := &b.call
	c.args, c.wantsDomain, c.arrays, c.sets = c.args[:0], false, len(b.arrays), len(b.sets)
	if b.sources != nil {
		b.sources.beginCall()
	}
}

// setCallee names the predicate of the call.
func (b *builder) setCallee(at position, text []byte) {
	c := &b.call
	if c.at = at; c.callee != nil && c.callee.name == string(text) {
		return
	}
	if c.callee = c.callees[string(text)]; c.callee != nil {
		return
	}
	called := string(text)
	if _, _, ok := model.ParseName(called); !ok && called != assumeCall {
		b.refuseCallee(called)
	}
	if c.callees == nil {
		c.callees = map[string]*callee{}
	}
	c.callee = &callee{name: called, arity: -1}
	c.callees[called] = c.callee
}

func (b *builder) refuseCallee(called string) {
	if b.symbols.lookup(nameOf([]byte(called))).kind != undefined {
		b.lex.failAt(b.call.at, "expected the name of a predicate, found %s"+adviceForModel, quote(called))
	}
	b.lex.failAt(b.call.at, "unknown constraint %s%s", quote(called), adviceForConstraint(called))
}

func (b *builder) addArgument(at position, v value) {
	if len(b.call.args) == maxArguments {
		b.lex.failAt(at, "no constraint takes this many arguments")
	}
	b.call.args = append(b.call.args, argument{v, at})
}

// endCall adds the constraint to the model.
func (b *builder) endCall() {
	c := &b.call
	if len(c.args) != c.callee.arity {
		if c.callee.name == assumeCall {
			b.addAssumptions()
			return
		}
		b.resolveArity()
	}
	predicate, mode, arity := c.callee.predicate.Definition(), c.callee.mode, c.callee.arity
	c.stored = c.stored[:0]
	for i, param := range predicate.Params {
		c.stored = append(c.stored, b.store(i, param))
	}
	var control model.Var
	if mode != model.Enforced {
		b.checkArgument(arity-1, model.VarBool, c.args[arity-1].kind.variable() == boolVariable)
		control = b.varOf(c.args[arity-1].value)
	}
	if err := b.model.Add(c.callee.predicate, mode, control, c.stored...); err != nil {
		b.lex.failAt(c.at, "%s: %v", c.callee.name, err)
	}
	if c.wantsDomain {
		b.model.AskForDomain()
	}
	if b.sources != nil {
		b.addSource()
	}
	b.arrays, b.sets = b.arrays[:c.arrays], b.sets[:c.sets]
	b.lex.poll()
}

// resolveArity looks the callee up again, since its mode may depend on its arity.
func (b *builder) resolveArity() {
	c := &b.call
	predicate, mode, ok := model.Lookup(c.callee.name, len(c.args))
	if !ok {
		if predicate.Definition().BareReified && mode == model.Enforced {
			mode = model.Reified
		}
		types := signature(predicate.Definition(), mode)
		b.lex.failAt(c.at, "%s takes the arguments (%s), but is given %d", c.callee.name, types, len(c.args))
	}
	c.callee.predicate, c.callee.mode, c.callee.arity = predicate, mode, len(c.args)
}

// store returns argument i as the model keeps it.
func (b *builder) store(i int, param model.Param) model.Arg {
	v, wanted := b.call.args[i].value, intConstant
	if param.HoldsBools() {
		wanted = boolConstant
	} else if param.HoldsFloats() {
		v, wanted = b.asFloats(v.asFloat()), floatConstant
	}
	fits := func(k kind) bool { return k == wanted || param.HoldsVars() && k == wanted.variable() }
	switch {
	case param == model.ParSet:
		b.checkArgument(i, param, v.kind == setConstant)
		return b.sets[v.n]
	case param.IsArray():
		b.checkArgument(i, param, v.kind == arrayValue && (b.arrays[v.n].length == 0 || fits(b.arrays[v.n].element)))
		if param.HoldsVars() {
			return b.varsOf(&b.arrays[v.n])
		}
		return b.arrays[v.n].numbers
	}
	b.checkArgument(i, param, fits(v.kind))
	if param.HoldsVars() {
		return b.model.VarsArg(b.varOf(v))
	}
	return b.model.IntsArg(v.n)
}

func (b *builder) checkArgument(i int, param model.Param, fits bool) {
	if !fits {
		b.refuseArgument(i, param)
	}
}

func (b *builder) refuseArgument(i int, param model.Param) {
	arg := b.call.args[i]
	b.lex.failAt(arg.at, "argument %d of %s must have the type %s, but is %s", i+1, b.call.callee.name, param, b.describe(arg.value))
}

func signature(p *model.Predicate, mode model.Mode) string {
	var types []string
	for _, param := range p.Params {
		types = append(types, param.String())
	}
	if mode != model.Enforced {
		types = append(types, model.VarBool.String())
	}
	return strings.Join(types, ", ")
}
