package fzn

import (
	"bytes"
	"encoding/json"
	"slices"

	"example.com/portfolio/internal/model"
)

// jsonParser reads FlatZinc's JSON format.
type jsonParser struct {
	*builder
	*lexer
	key, declared []byte
	domain        model.Set
	shapes        map[int64][]model.Interval // by array
	aliases       []jsonAlias
}

// jsonAlias is a variable whose "rhs" names one that is declared later.
type jsonAlias struct {
	variable value
	target   annotation
}

// jsonSections are in the order in which they depend on each other, and in which
// MiniZinc writes them.
var jsonSections = []string{"variables", "arrays", "constraints", "output", "solve"}

func readJSON(b *builder) {
	p := jsonParser{builder: b, lexer: b.lex, shapes: map[int64][]model.Interval{}}
	start, whole := p.position(), p.lexer
	// A section that comes before those that it needs is set aside until the end.
	seen, early, done := make([]bool, len(jsonSections)), make([]*lexer, len(jsonSections)), 0
	p.object(func(at position, key []byte) {
		switch i := slices.Index(jsonSections, string(key)); {
		case string(key) == "version":
			p.version()
		case i < 0:
			p.skip()
		case seen[i]:
			p.failAt(at, "the key %s occurs twice", quote(key))
		case i == done:
			seen[i] = true
			p.section(jsonSections[i])
			done++
		default:
			seen[i], early[i] = true, p.setAside(p.skip)
		}
	})
	p.require(endToken)
	if !seen[len(seen)-1] {
		p.failAt(start, `the key "solve" is missing`+adviceForData)
	}
	for i, section := range early {
		if section != nil {
			p.lexer, b.lex = section, section
			p.section(jsonSections[i])
		}
	}
	b.lex = whole
}

func (p *jsonParser) section(key string) {
	switch key {
	case "variables":
		p.object(p.variable)
		p.resolveAliases()
	case "arrays":
		p.object(p.array)
	case "constraints":
		p.each('[', ']', p.constraint)
	case "output":
		p.each('[', ']', p.output)
	case "solve":
		p.solve()
	}
}

// object calls member at each value. The key is valid until a nested object is read.
func (p *jsonParser) object(member func(at position, key []byte)) {
	p.expect('{')
	for first := true; p.more(first, '}'); first = false {
		at := p.position()
		p.key = append(p.key[:0], p.content()...)
		p.next()
		p.expect(':')
		member(at, p.key)
	}
}

// content returns the text of a string token, which is valid until the next token.
func (p *jsonParser) content() []byte {
	p.require(stringToken)
	text := p.text()
	if !slices.Contains(text, '\\') {
		return text[1 : len(text)-1]
	}
	var unescaped string
	if err := json.Unmarshal(text, &unescaped); err != nil {
		p.fail("the string %s is not valid JSON: %v", p.lexer.describe(), err)
	}
	return []byte(unescaped)
}

func (p *jsonParser) skip() {
	switch p.token {
	case '{', '[':
		p.skipGroup()
	case stringToken, intToken, floatToken, nameToken:
		p.next()
	default:
		p.unexpected("a value")
	}
}

func (p *jsonParser) version() {
	if p.token == stringToken {
		if version := p.content(); !bytes.HasPrefix(version, []byte("1.")) {
			p.fail(`version %s of FlatZinc's JSON format is not known; "1.0" is`, quote(version))
		}
	}
	p.skip()
}

// declare returns key as a name that stays valid through its declaration.
func (p *jsonParser) declare(key []byte) name {
	p.declared = append(p.declared[:0], key...)
	return nameOf(p.declared)
}

func (p *jsonParser) variable(at position, key []byte) {
	d := declaration{at: at, name: p.declare(key), isVar: true, domain: allIntegers}
	var rhs *annotation
	introduced := false
	var floatsAt *position // of a domain that holds floats
	hasIntegers := false
	p.object(func(_ position, key []byte) {
		switch string(key) {
		case "type":
			d.kind = p.variableType()
			p.checkSupported(&d)
		case "domain":
			start := p.position()
			set, isFloat := p.rangesOf(d.kind == floatConstant)
			if p.domain = append(p.domain[:0], set...); isFloat {
				floatsAt = new(start)
			}
			d.domain, hasIntegers = p.domain, !isFloat
		case "rhs":
			rhs = new(p.annotation(0))
		case "introduced":
			introduced = p.atWord("true")
			p.skip()
		default:
			p.skip()
		}
	})
	if d.kind == undefined {
		p.failAt(at, `the variable %s has no "type"`, quote(d.name.text))
	}
	if d.kind == floatConstant && hasIntegers {
		floatRanges(d.domain)
	} else if d.kind != floatConstant && floatsAt != nil {
		p.failAt(*floatsAt, "the domain of %s holds floats, but it is %s", quote(d.name.text), d.describe())
	}
	var v value
	if rhs != nil && rhs.value.kind != undefined {
		v = p.assign(&d, rhs.value)
	} else if v = p.newVariable(&d); rhs != nil {
		p.aliases = append(p.aliases, jsonAlias{v, *rhs})
	} else if introduced && p.sources != nil {
		p.sources.introduced[model.Var(v.n)] = true
	}
	if d.kind == boolConstant && !d.domain.Includes(model.Set{{Min: 0, Max: 1}}) {
		p.model.Restrict(model.Var(v.n), d.domain)
	}
	p.define(at, d.name, v)
}

func (p *jsonParser) variableType() kind {
	k, ok := variableTypes[string(p.content())]
	if !ok {
		p.unexpected(`"int", "bool" or "float"`)
	}
	p.next()
	return k
}

var variableTypes = map[string]kind{"int": intConstant, "bool": boolConstant, "float": floatConstant, "set of int": setConstant}

var equalities = map[kind]string{intVariable: "int_eq", boolVariable: "bool_eq", floatVariable: "float_eq"}

func (p *jsonParser) resolveAliases() {
	for _, alias := range p.aliases {
		at, equality := alias.target.at, equalities[alias.variable.kind]
		p.beginCall()
		p.setCallee(at, []byte(equality))
		p.addArgument(at, alias.variable)
		p.addArgument(at, p.resolve(at, nameOf([]byte(alias.target.name))))
		p.endCall()
	}
}

// set reads a list of pairs. The set is valid until the next one.
func (p *jsonParser) set() (s model.Set, isFloat bool) { return p.rangesOf(false) }

// rangesOf is set, where it may be known that the numbers are floats.
func (p *jsonParser) rangesOf(isFloat bool) (model.Set, bool) {
	p.each('[', ']', func() {
		p.expect('[')
		lo := p.literal()
		p.expect(',')
		hi := p.literal()
		p.expect(']')
		p.includeValues(lo, hi, &isFloat)
	})
	return p.finishSet(), isFloat
}

// literal reads a number or a Boolean.
func (p *jsonParser) literal() value {
	switch {
	case p.token == intToken || p.token == floatToken:
		return p.expectNumber()
	case p.acceptWord("true"):
		return boolValue(true)
	case !p.acceptWord("false"):
		p.unexpected("a value")
	}
	return boolValue(false)
}

// scalar reads any expression but a list.
func (p *jsonParser) scalar() (v value) {
	switch at := p.position(); p.token {
	case stringToken:
		v = p.resolve(at, nameOf(p.content()))
		p.next()
	case '{':
		p.object(func(_ position, key []byte) {
			if string(key) == "set" {
				v = p.setValue(p.set())
			} else {
				p.skip()
			}
		})
		if v.kind == undefined {
			p.failAt(at, `an object in this place must have the key "set"`)
		}
	default:
		v = p.literal()
	}
	return v
}

func (p *jsonParser) expression() value {
	if !p.accept('[') {
		return p.scalar()
	}
	for first := true; p.more(first, ']'); first = false {
		p.push(p.position(), p.scalar())
	}
	return p.finishArray()
}

func (p *jsonParser) array(at position, key []byte) {
	n := p.declare(key)
	var v value
	var shape []model.Interval
	p.object(func(_ position, key []byte) {
		switch string(key) {
		case "a":
			p.require('[')
			v = p.expression()
		case "ann":
			for _, a := range p.annotation(0).parts {
				if a.name == "output_array" {
					shape = p.shapeOf(a)
				}
			}
		default:
			p.skip()
		}
	})
	if v.kind == undefined {
		p.failAt(at, `the array %s has no key "a"`, quote(n.text))
	}
	if p.defineArray(at, n, v); shape != nil {
		p.shapes[v.n] = shape
	}
}

func (p *jsonParser) constraint() {
	at, named := p.position(), false
	p.beginCall()
	p.object(func(_ position, key []byte) {
		switch string(key) {
		case "id":
			p.setCallee(p.position(), p.content())
			p.next()
			named = true
		case "args":
			p.each('[', ']', func() { p.addArgument(p.position(), p.expression()) })
		case "defines":
			if p.sources == nil {
				p.skip()
			} else {
				p.sources.defines = p.annotation(0).value
			}
		case "ann":
			p.each('[', ']', func() {
				if p.sources != nil {
					p.noteOnCall(p.annotation(0))
					return
				}
				p.call.wantsDomain = p.call.wantsDomain || p.token == stringToken && asksForDomain(p.content())
				p.skip()
			})
		default:
			p.skip()
		}
	})
	if !named {
		p.failAt(at, `the constraint has no "id"`)
	}
	p.endCall()
}

func (p *jsonParser) output() {
	at, n := p.position(), nameOf(p.content())
	v := p.resolve(at, n)
	if len(n.text) == 0 || slices.ContainsFunc(n.text, func(c byte) bool { return classes[c] < digit }) {
		p.fail("%s is not a name that MiniZinc can read in a solution", quote(n.text))
	}
	var shape []model.Interval
	if v.kind == arrayValue {
		shape = p.shapes[v.n]
	}
	p.addOutput(at, n, v, shape)
	p.next()
}

var goals = map[string]model.Goal{"satisfy": model.Satisfy, "minimize": model.Minimize, "maximize": model.Maximize}

func (p *jsonParser) solve() {
	var objective argument
	at, goal, hasMethod := p.position(), model.Satisfy, false
	p.object(func(_ position, key []byte) {
		switch string(key) {
		case "method":
			if goal, hasMethod = goals[string(p.content())]; !hasMethod {
				p.unexpected(`"satisfy", "minimize" or "maximize"`)
			}
			p.next()
		case "objective":
			objective = argument{at: p.position(), value: p.scalar()}
		case "ann":
			p.addSearch(p.annotation(0))
		default:
			p.skip()
		}
	})
	switch {
	case !hasMethod:
		p.failAt(at, `"solve" has no "method"`)
	case goal != model.Satisfy && objective.kind == undefined:
		p.failAt(at, `"solve" has no "objective"`)
	case goal != model.Satisfy:
		p.setObjective(objective.at, goal, objective.value)
	}
}

func (p *jsonParser) annotation(depth int) annotation {
	a := p.beginAnnotation(depth)
	switch p.token {
	case '[':
		a.isList = true
		p.each('[', ']', func() { a.add(p.annotation(depth + 1)) })
	case stringToken:
		a = p.namedAnnotation(a.at, nameOf(p.content()))
		p.next()
	case '{':
		p.object(func(_ position, key []byte) {
			switch string(key) {
			case "id":
				a.name = string(p.content())
				p.next()
			case "string":
				a.text = string(p.content())
				p.next()
			case "args":
				p.each('[', ']', func() { a.add(p.annotation(depth + 1)) })
			case "set":
				set, _ := p.set()
				a.setSet(set)
			default:
				p.skip()
			}
		})
	default:
		a.value = p.literal()
	}
	return a
}
