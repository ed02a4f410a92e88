package fzn

import "example.com/portfolio/internal/model"

// textParser reads the items of FlatZinc text.
type textParser struct {
	*builder
	*lexer
	declared []byte // the name in the declaration that is being read
	domain   model.Set
}

func readText(b *builder) {
	p := textParser{builder: b, lexer: b.lex}
	if p.token == endToken {
		p.fail("the file is empty; to make FlatZinc, " + adviceToRecompile)
	}
	for !p.acceptWord("solve") {
		switch {
		case p.acceptWord("constraint"):
			p.constraint()
		case p.acceptWord("array"):
			p.arrayDeclaration()
		case p.acceptWord("predicate"):
			p.expect(nameToken)
			p.require('(')
			p.skipGroup()
		case p.token == endToken:
			p.fail("the file ends before its solve item")
		default:
			p.declaration()
		}
		p.expect(';')
	}
	p.solve()
	p.expect(';')
	if p.token != endToken {
		p.fail("%s follows the solve item, which must be the last"+adviceForModel, p.lexer.describe())
	}
}

func (p *textParser) name() name { return name{p.text(), p.number} }

func (p *textParser) constraint() {
	p.require(nameToken)
	p.beginCall()
	p.setCallee(p.position(), p.text())
	p.next()
	p.expect('(')
	for first := true; p.more(first, ')'); first = false {
		p.addArgument(p.position(), p.expression())
	}
	for p.accept(annotationToken) {
		if p.sources != nil {
			p.noteOnCall(p.annotation(0))
			continue
		}
		p.call.wantsDomain = p.call.wantsDomain || p.token == nameToken && asksForDomain(p.text())
		p.skipAnnotation()
	}
	p.endCall()
}

func (p *textParser) declaration() {
	d := p.typeAndName()
	isOutput, introduced := false, false
	for p.accept(annotationToken) {
		isOutput = isOutput || p.atWord("output_var")
		introduced = introduced || p.sources != nil && p.atWord("var_is_introduced")
		p.skipAnnotation()
	}
	var v value
	if p.hasValue(&d) {
		v = p.assign(&d, p.expression())
	} else if v = p.newVariable(&d); introduced {
		p.sources.introduced[model.Var(v.n)] = true
	}
	p.define(d.at, d.name, v)
	if isOutput {
		p.addOutput(d.at, d.name, v, nil)
	}
}

func (p *textParser) arrayDeclaration() {
	p.expect('[')
	at := p.position()
	if p.token != intToken || p.number != 1 {
		p.fail("an array's indices must be 1..n, but begin with %s"+adviceForModel, p.lexer.describe())
	}
	p.next()
	p.expect(rangeToken)
	length := max(0, p.expectInt())
	if length > maxArrayLength {
		p.refuseLength(at)
	}
	p.expect(']')
	p.expectWord("of")
	d := p.typeAndName()
	var shape []model.Interval
	for p.accept(annotationToken) {
		if p.atWord("output_array") {
			shape = p.shapeOf(p.annotation(0))
		} else {
			p.skipAnnotation()
		}
	}
	var v value
	if p.maker.declared = int(length); p.hasValue(&d) {
		if p.token != '[' {
			p.imply(d.at, length)
		}
		if v = p.expression(); d.kind == floatConstant {
			v = p.asFloats(v)
		}
		p.assignArray(&d, length, v)
	} else {
		v = p.freshArray(&d, length)
	}
	p.maker.declared = 0
	p.defineArray(d.at, d.name, v)
	if shape != nil {
		p.addOutput(d.at, d.name, v, shape)
	}
}

// hasValue moves past the "=" of a declaration, which a parameter must have.
func (p *textParser) hasValue(d *declaration) bool {
	if !d.isVar && p.token != '=' {
		p.failAt(d.at, "the parameter %s has no value"+adviceForModel, quote(d.name.text))
	}
	return p.accept('=')
}

// typeAndName reads the likes of "var 1..5: x".
func (p *textParser) typeAndName() declaration {
	d := declaration{isVar: p.acceptWord("var")}
	if p.acceptWord("set") {
		p.expectWord("of")
		if element, _ := p.baseType(); element == floatConstant {
			d.kind = floatSet
		} else {
			d.kind = setConstant
		}
	} else {
		d.kind, d.domain = p.baseType()
	}
	p.expect(':')
	p.require(nameToken)
	p.declared = append(p.declared[:0], p.text()...)
	d.at, d.name = p.position(), name{p.declared, p.number}
	if p.atWord("true") || p.atWord("false") {
		p.unexpected("a name")
	}
	p.checkSupported(&d)
	p.next()
	return d
}

func (p *textParser) baseType() (kind, model.Set) {
	switch {
	case p.acceptWord("bool"):
		return boolConstant, nil
	case p.acceptWord("int"):
		return intConstant, allIntegers
	case p.acceptWord("float"):
		return floatConstant, allIntegers
	case p.token == intToken || p.token == floatToken || p.token == '{':
		set, isFloat := p.set()
		if p.domain = append(p.domain[:0], set...); isFloat {
			return floatConstant, p.domain
		}
		return intConstant, p.domain
	}
	at, found, advice := p.position(), p.lexer.describe(), ""
	if p.accept(nameToken) {
		if advice = adviceForModel; p.token == '=' {
			advice = adviceForData
		}
	}
	p.failAt(at, "expected a type, a constraint or the solve item, found %s%s", found, advice)
	return undefined, nil
}

// set reads a set literal, which is valid until the next one.
func (p *textParser) set() (s model.Set, isFloat bool) {
	if p.token == '{' {
		p.each('{', '}', func() {
			v := p.expectNumber()
			p.includeValues(v, v, &isFloat)
		})
		return p.finishSet(), isFloat
	}
	return p.ranges(p.expectNumber())
}

// ranges reads what follows the first number in "1..5" or "1..5 union 8..9".
func (p *textParser) ranges(first value) (_ model.Set, isFloat bool) {
	for {
		p.expect(rangeToken)
		p.includeValues(first, p.expectNumber(), &isFloat)
		if !p.acceptWord("union") {
			return p.finishSet(), isFloat
		}
		first = p.expectNumber()
	}
}

func (p *textParser) expression() value {
	if !p.accept('[') {
		return p.scalar()
	}
	for first := true; p.more(first, ']'); first = false {
		p.push(p.position(), p.scalar())
	}
	return p.finishArray()
}

// scalar reads any expression but an array literal.
func (p *textParser) scalar() value {
	switch p.token {
	case nameToken:
		at, v := p.position(), p.symbols.lookup(p.name())
		if v.kind == undefined {
			if v = boolValue(p.atWord("true")); v.n == 0 && !p.atWord("false") {
				p.refuseName(at, string(p.text()))
			}
		}
		if p.next(); p.token == '[' {
			return p.subscript(at, v)
		}
		return v
	case intToken, floatToken:
		v := p.expectNumber()
		if p.token == rangeToken {
			return p.setValue(p.ranges(v))
		}
		return v
	case '{':
		return p.setValue(p.set())
	}
	p.unexpected("a value")
	return value{}
}

// subscript reads the "[3]" after the name of an array.
func (p *textParser) subscript(at position, array value) value {
	p.expect('[')
	index := p.expectInt()
	p.expect(']')
	return p.elementOf(at, array, index)
}

func (p *textParser) solve() {
	for p.accept(annotationToken) {
		p.addSearch(p.annotation(0))
	}
	switch {
	case p.acceptWord("minimize"):
		p.setObjective(p.position(), model.Minimize, p.scalar())
	case p.acceptWord("maximize"):
		p.setObjective(p.position(), model.Maximize, p.scalar())
	case !p.acceptWord("satisfy"):
		p.unexpected(`"satisfy", "minimize" or "maximize"`)
	}
}

func (p *textParser) skipAnnotation() {
	if p.accept(stringToken) {
		return
	}
	if p.expect(nameToken); p.token == '(' {
		p.skipGroup()
	}
}

func (p *textParser) annotation(depth int) annotation {
	a := p.beginAnnotation(depth)
	nested := func() { a.add(p.annotation(depth + 1)) }
	switch {
	case p.token == '[':
		a.isList = true
		p.each('[', ']', nested)
	case p.token == stringToken:
		a.text = unescape(p.text())
		p.next()
	case p.token == nameToken && !p.atWord("true") && !p.atWord("false"):
		a = p.namedAnnotation(a.at, p.name())
		if p.next(); p.token == '(' {
			a.value = value{}
			p.each('(', ')', nested)
		} else if p.token == '[' {
			if a.value.kind == undefined {
				p.refuseName(a.at, a.name)
			}
			a.name, a.value = "", p.subscript(a.at, a.value)
		}
	case p.token == intToken:
		// An empty range keeps its bounds here, since an output array prints them.
		if a.value = (value{p.expectInt(), intConstant}); p.token == rangeToken {
			first := a.value.n
			p.next()
			a.value, a.bounds = value{kind: setConstant}, model.Interval{Min: first, Max: p.expectNumber().n}
		}
	case p.token == '{':
		set, _ := p.set()
		a.setSet(set)
	default:
		a.value = p.scalar()
	}
	return a
}
