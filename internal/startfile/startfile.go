// Package startfile reads back a solution that was printed earlier: by this solver, or by
// MiniZinc in its default, dzn or JSON form.
package startfile

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"
	"text/scanner"

	"example.com/portfolio/internal/textfile"
)

// maxSize is the limit on a file, once unpacked.
const maxSize = 1 << 30

// Assignment is the values of one variable or array, row after row.
type Assignment struct {
	Name   string
	Line   int
	Values []Value
	// Row is the length of the last dimension, or 0 if the file shows only one.
	Row int
	// Skipped says that it holds sets, floats, records or the like, and no values are given.
	Skipped bool
}

// Value is a number, or the name of an enum's member.
type Value struct {
	Number int64
	Member string
	Absent bool
}

// Read returns the last whole solution in a file.
func Read(path string) ([]Assignment, error) {
	text, err := textfile.ReadFile(path, maxSize)
	if err != nil {
		return nil, err
	}
	return Parse(text, path)
}

// Parse is Read for text, which is called name in errors.
func Parse(text []byte, name string) ([]Assignment, error) {
	p := parser{name: name}
	p.Init(bytes.NewReader(lastSolution(text)))
	p.Mode = scanner.ScanIdents | scanner.ScanInts | scanner.ScanFloats | scanner.ScanStrings | scanner.ScanComments | scanner.SkipComments
	p.Whitespace |= 1<<'\f' | 1<<'\v' | 1<<0x1a
	p.Error = func(*scanner.Scanner, string) {} // what is wrong shows as a token that does not fit
	p.next()
	isJSON := p.accept('{')
	var all []Assignment
	for p.err == nil && p.token != scanner.EOF && (!isJSON || p.token != '}') {
		all = append(all, p.assignment(isJSON))
	}
	if p.err == nil && len(all) == 0 {
		return nil, fmt.Errorf("%s holds no solution", name)
	}
	return all, p.err
}

// lastSolution blanks all but the text before the last line of dashes, back to the one before
// that, and the status lines in it. Lines keep their numbers.
func lastSolution(text []byte) []byte {
	lines := bytes.Split(text, []byte("\n"))
	from, to := 0, -1
	for i, line := range lines {
		line = bytes.TrimSpace(line)
		if string(line) == "----------" {
			from, to = to+1, i
		} else if bytes.HasPrefix(line, []byte("=====")) {
			lines[i] = nil
		}
	}
	if to >= 0 {
		clear(lines[:from])
		lines = lines[:to]
	}
	return bytes.Join(lines, []byte("\n"))
}

type parser struct {
	scanner.Scanner
	name  string
	token rune
	text  string
	err   error
}

func (p *parser) next() {
	for p.token = p.Scan(); p.token == '%'; p.token = p.Scan() {
		for p.Peek() != '\n' && p.Peek() != scanner.EOF {
			p.Next()
		}
	}
	switch p.text = p.TokenText(); p.token {
	case '\'': // a quoted identifier
		for p.token == '\'' && p.Peek() != scanner.EOF && p.Peek() != '\n' {
			c := p.Next()
			if p.text += string(c); c == '\'' {
				p.token = scanner.Ident
			}
		}
	case '\u00a0':
		p.next()
	}
}

func (p *parser) accept(token rune) bool {
	if p.token != token {
		return false
	}
	p.next()
	return true
}

func (p *parser) fail(wanted string) {
	found := strconv.Quote(p.text)
	if p.token == scanner.EOF {
		found = "the end"
	}
	if p.err == nil {
		p.err = fmt.Errorf("%s:%d: expected %s, found %.60s; a start is a solution as \"name = value;\" or JSON, "+
			"and where the model has an output item, --save FILE writes one", p.name, max(p.Line, p.Pos().Line), wanted, found)
	}
}

func (p *parser) assignment(isJSON bool) Assignment {
	a := Assignment{Name: strings.Trim(p.text, `"`), Line: p.Line}
	name, equals, end := rune(scanner.Ident), '=', ';'
	if isJSON {
		name, equals, end = scanner.String, ':', ','
	}
	if !p.accept(name) {
		p.fail("a name")
	} else if !p.accept(equals) {
		p.fail(strconv.Quote(string(equals)))
	} else if p.value(&a, isJSON); !p.accept(end) && p.token != scanner.EOF && p.token != '}' {
		p.fail(strconv.Quote(string(end)))
	}
	if a.Skipped {
		a.Values = nil
	}
	return a
}

// value reads a scalar or an array of any shape.
func (p *parser) value(a *Assignment, isJSON bool) {
	if p.token == scanner.Ident && strings.HasPrefix(p.text, "array") && p.Peek() == '(' {
		p.arrayCall(a)
		return
	}
	for depth := 0; p.err == nil; {
		switch before := len(a.Values); {
		case p.accept('['):
			depth++
		case depth > 0 && (p.token == '|' || p.token == ']'):
			if a.Row == 0 && (p.token == '|' || depth > 1) {
				a.Row = before
			}
			if p.token == ']' {
				depth--
			}
			p.next()
		case depth > 0 && p.accept(','):
		default:
			if p.scalar(a, isJSON); depth > 0 && p.accept(':') {
				a.Values = a.Values[:before] // that was the label of a row, a column or an element
			}
		}
		if depth == 0 {
			return
		}
	}
}

// arrayCall reads the likes of array2d(1..2, 1..3, [...]).
func (p *parser) arrayCall(a *Assignment) {
	var ranges []string
	for p.next(); p.token != '[' && p.token != ';' && p.token != scanner.EOF; p.next() {
		if p.token == '(' || p.token == ',' {
			ranges = append(ranges, "")
		} else if len(ranges) > 0 {
			ranges[len(ranges)-1] += p.text
		}
	}
	if p.token != '[' {
		p.fail(`"["`)
		return
	}
	if p.value(a, false); !p.accept(')') {
		p.fail(`")"`)
	}
	var first, last int
	if len(ranges) > 2 {
		if n, _ := fmt.Sscanf(ranges[len(ranges)-2], "%d..%d", &first, &last); n == 2 {
			a.Row = max(last-first+1, 0)
		}
	}
}

func (p *parser) scalar(a *Assignment, isJSON bool) {
	sign := ""
	if p.accept('-') {
		sign = "-"
	} else {
		p.accept('+')
	}
	var v Value
	switch text := p.text; {
	case p.token == scanner.Int:
		var err error
		if v.Number, err = strconv.ParseInt(sign+text, 10, 64); err != nil {
			p.fail("a decimal integer of 64 bits")
		}
		p.next()
	case p.token == scanner.Float && isWhole(text) && p.Peek() != '.':
		v.Number, _ = strconv.ParseInt(sign+text[:strings.IndexByte(text, '.')], 10, 64)
		p.next()
	case p.token == scanner.Float: // or a range, which is scanned as two
		for a.Skipped = true; p.token == scanner.Float || strings.Contains("- . union", p.text) && p.token != scanner.EOF || p.token == scanner.Int; {
			p.next()
		}
	case p.accept(scanner.String):
		v = word(strings.Trim(text, `"`))
	case p.accept(scanner.Ident):
		if v = word(text); p.token == '(' { // a constructor's member
			v.Member += p.group()
		}
		for p.accept('.') {
			a.Skipped = true
			p.accept(scanner.Ident)
		}
	case p.token == '{' || p.token == '(':
		group := p.group()
		member, isMember := strings.CutPrefix(group, `{"e":"`)
		v.Member, _, _ = strings.Cut(member, `"`)
		a.Skipped = a.Skipped || p.token != ':' && (!isJSON || !isMember || strings.Contains(member, `"c":`))
	case p.accept('<') && p.accept('>'):
		v.Absent = true
	default:
		p.fail("a value")
	}
	a.Values = append(a.Values, v)
}

// isWhole reports whether a float is an integer as a spreadsheet writes it.
func isWhole(text string) bool {
	whole, fraction, _ := strings.Cut(text, ".")
	_, err := strconv.ParseInt(whole, 10, 64)
	return err == nil && fraction != "" && strings.Trim(fraction, "0") == ""
}

func word(text string) Value {
	if n, err := strconv.ParseInt(text, 10, 64); err == nil {
		return Value{Number: n}
	}
	switch text {
	case "true":
		return Value{Number: 1}
	case "false":
		return Value{}
	case "null", "_":
		return Value{Absent: true}
	}
	return Value{Member: text}
}

// group reads a bracket and what it encloses, and returns that without spaces.
func (p *parser) group() string {
	var text strings.Builder
	for depth := 0; p.err == nil; {
		switch p.token {
		case '(', '{', '[':
			depth++
		case ')', '}', ']':
			depth--
		case ';', scanner.EOF:
			p.fail("a closing bracket")
		}
		text.WriteString(p.text)
		if p.next(); depth == 0 {
			break
		}
	}
	return text.String()
}
