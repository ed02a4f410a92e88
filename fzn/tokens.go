package fzn

import (
	"strconv"
	"strings"
)

// describe names the token for a message.
func (l *lexer) describe() string {
	if l.token == endToken {
		return "the end of the file"
	}
	return quote(strings.Trim(string(l.text()), `"`))
}

// quote makes a piece of the input safe and short enough for a message.
func quote[T string | []byte](text T) string {
	const longest = 60
	if len(text) > longest {
		return strconv.Quote(string(text[:longest]) + "…")
	}
	return strconv.Quote(string(text))
}

func (l *lexer) unexpected(wanted string) { l.fail("expected %s, found %s", wanted, l.describe()) }

// accept moves past the token if it is t.
func (l *lexer) accept(t token) bool {
	if l.token != t {
		return false
	}
	l.next()
	return true
}

// expect moves past the token, which must be t.
func (l *lexer) expect(t token) {
	l.require(t)
	l.next()
}

func (l *lexer) require(t token) {
	if l.token != t {
		l.unexpected(t.String())
	}
}

// String names the kind of token for a message.
func (t token) String() string {
	if t > annotationToken {
		return quote(string(rune(t)))
	}
	return [...]string{
		endToken: "the end of the file", nameToken: "a name", intToken: "an integer", floatToken: "a float",
		stringToken: "a string", rangeToken: `".."`, annotationToken: `"::"`,
	}[t]
}

func (l *lexer) atWord(word string) bool { return l.token == nameToken && string(l.text()) == word }

func (l *lexer) acceptWord(word string) bool { return l.atWord(word) && l.accept(nameToken) }

func (l *lexer) expectWord(word string) {
	if !l.acceptWord(word) {
		l.unexpected(quote(word))
	}
}

func (l *lexer) expectInt() int64 {
	n := l.number
	l.expect(intToken)
	return n
}

func (l *lexer) expectNumber() value {
	if l.token != floatToken {
		return value{l.expectInt(), intConstant}
	}
	f, _ := strconv.ParseFloat(string(l.text()), 64) // too large a float becomes infinite
	l.next()
	return floatValue(f)
}

// more steps through a list that ends in closer, and moves past that at the end:
//
//	for first := true; l.more(first, ']'); first = false { element() }
func (l *lexer) more(first bool, closer token) bool {
	if !first && l.token != closer && !l.accept(',') {
		l.unexpected(`"," or ` + closer.String())
	}
	return !l.accept(closer)
}

// each calls element for each element of a list between opener and closer.
func (l *lexer) each(opener, closer token, element func()) {
	l.expect(opener)
	for first := true; l.more(first, closer); first = false {
		element()
	}
}

// skipGroup moves past an opening bracket and all that it encloses.
func (l *lexer) skipGroup() {
	closers := make([]token, 0, maxNesting)
	for {
		switch l.token {
		case '(', '[', '{':
			l.checkNesting(len(closers))
			closers = append(closers, token(")]}"[strings.IndexByte("([{", byte(l.token))]))
		case ')', ']', '}', ';', endToken:
			l.require(closers[len(closers)-1])
			closers = closers[:len(closers)-1]
		}
		if l.next(); len(closers) == 0 {
			return
		}
	}
}

func (l *lexer) checkNesting(depth int) {
	if depth >= maxNesting {
		l.fail("brackets are nested deeper than the limit of %d", maxNesting)
	}
}
