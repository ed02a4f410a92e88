package fzn

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"unicode/utf8"
)

// token is a kind of token. A mark of one character is that character.
type token byte

const (
	endToken token = iota
	nameToken
	intToken
	floatToken
	stringToken
	rangeToken      // ..
	annotationToken // ::
)

// position is a place in the file, counted from 1.
type position struct{ line, column int32 }

// windowSize is how much of the text is held at a time. It fits the cache.
const windowSize = 64 << 10

// lexer splits FlatZinc text or JSON into tokens, without allocating.
type lexer struct {
	token token
	// number is the value of an intToken. For a nameToken it is the serial number
	// of a name that MiniZinc introduced, or else notIntroduced.
	number int64

	window     []byte
	start, end int // of the token, in the window
	line       int
	lineStart  int // in the window, so often negative
	drained    bool

	// The text that is being set aside is copied, then the window from copyStart.
	copying   bool
	copied    []byte
	copyStart int

	ctx    context.Context
	source io.Reader
	file   string
}

func newLexer(ctx context.Context, source io.Reader, file string) *lexer {
	l := &lexer{ctx: ctx, source: source, file: file, line: 1, window: make([]byte, 0, windowSize)}
	l.next()
	return l
}

// text returns the token as written. It is valid until the next token.
func (l *lexer) text() []byte { return l.window[l.start:l.end] }

func (l *lexer) position() position {
	return position{int32(l.line), int32(l.start - l.lineStart + 1)}
}

// failAt abandons the parse.
func (l *lexer) failAt(at position, format string, args ...any) {
	cause := advised(fmt.Sprintf(format, args...), l.file)
	panic(abort{&Error{l.file, int(at.line), int(at.column), cause}})
}

func (l *lexer) fail(format string, args ...any) { l.failAt(l.position(), format, args...) }

// poll abandons the parse if it has been cancelled.
func (l *lexer) poll() {
	if err := l.ctx.Err(); err != nil {
		panic(abort{err})
	}
}

// lookahead is how far past a token's end the scanner may have to see, as in "1e+5".
const lookahead = 3

// next moves to the next token.
func (l *lexer) next() {
	for {
		w, i := l.window, l.end
		for ; i < len(w) && w[i] <= ' '; i++ {
			if w[i] == '\n' {
				l.line++
				l.lineStart = i + 1
			} else if w[i] != ' ' && (w[i] < '\t' || w[i] > '\r') {
				break
			}
		}
		l.start = i
		var fault string
		switch {
		case i == len(w):
			l.token, l.end = endToken, i
		case classes[w[i]] == mark:
			l.token, l.end = token(w[i]), i+1
			return
		case classes[w[i]] == letter:
			l.scanName()
		case classes[w[i]] == digit || w[i] == '-':
			fault = l.scanNumber()
		case w[i] == '%':
			l.skipComment()
			continue
		default:
			fault = l.scanRare()
		}
		if l.end+lookahead > len(w) && !l.drained {
			l.slide() // the token may go on beyond the window
			continue
		}
		if fault != "" {
			l.fail(fault, l.describe())
		}
		return
	}
}

// slide drops what precedes the token, reads more, and prepares to scan it again.
func (l *lexer) slide() {
	kept := len(l.window) - l.start
	if kept > maxTokenSize {
		l.fail("a name, number or string is longer than the limit of %d MiB", maxTokenSize>>20)
	}
	if l.copying {
		l.copied = append(l.copied, l.window[l.copyStart:l.start]...)
		l.copyStart = 0
	}
	l.window = slices.Grow(l.window[:copy(l.window, l.window[l.start:])], kept)
	l.lineStart -= l.start
	l.start, l.end = 0, 0
	// Doubling what is held keeps the rescans of a long token linear.
	for len(l.window) <= min(2*kept, cap(l.window)-1) && !l.drained {
		l.read()
	}
}

// read adds to the window, which has room.
func (l *lexer) read() {
	l.poll()
	n, err := l.source.Read(l.window[len(l.window):cap(l.window)])
	l.window = l.window[:len(l.window)+n]
	if l.drained = err != nil; l.drained && !errors.Is(err, io.EOF) {
		panic(abort{readError(l.ctx, l.file, err)})
	}
}

// setAside runs skip, and returns a lexer on the tokens that it moved past.
func (l *lexer) setAside(skip func()) *lexer {
	aside := &lexer{ctx: l.ctx, file: l.file, line: l.line, lineStart: l.lineStart - l.start}
	l.copying, l.copyStart = true, l.start
	skip()
	aside.source = bytes.NewReader(append(l.copied, l.window[l.copyStart:l.start]...))
	l.copying, l.copied = false, nil
	aside.window = make([]byte, 0, windowSize)
	aside.next()
	return aside
}

func (l *lexer) skipComment() {
	for {
		if n := bytes.IndexByte(l.window[l.start:], '\n'); n >= 0 {
			l.end = l.start + n
			return
		}
		l.start, l.end = len(l.window), len(l.window)
		if l.drained {
			return
		}
		l.slide()
	}
}

// class is a kind of character.
type class uint8

const (
	other class = iota
	mark
	digit
	letter
)

var classes = func() (table [256]class) {
	for kind, members := range [...]string{
		mark:   ",;()[]{}=",
		digit:  "0123456789",
		letter: "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_",
	} {
		for i := range len(members) {
			table[members[i]] = class(kind)
		}
	}
	return table
}()

func (l *lexer) scanName() {
	w, i := l.window, l.start
	serial, length := introducedSerial(w[i:])
	for i += length; i < len(w) && classes[w[i]] >= digit; i++ {
		serial = notIntroduced
	}
	l.token, l.number, l.end = nameToken, serial, i
}

// scanNumber returns what is wrong with the token, as a format for its text.
func (l *lexer) scanNumber() (fault string) {
	w, i := l.window, l.start
	negative := w[i] == '-'
	if negative {
		i++
	}
	base := uint64(10)
	if i+2 < len(w) && w[i] == '0' {
		switch w[i+1] {
		case 'x':
			base, i = 16, i+2
		case 'o':
			base, i = 8, i+2
		}
	}
	first, magnitude := i, uint64(0)
	for ; i < len(w); i++ {
		d := digitValue(w[i])
		if d >= base {
			break
		}
		if magnitude >= 1<<59 && magnitude > 1<<63/base {
			magnitude = math.MaxUint64
		} else {
			magnitude = magnitude*base + d
		}
	}
	l.token, l.number, l.end = intToken, int64(magnitude), i
	if negative {
		l.number = -l.number
	}
	if base == 10 && i < len(w) && classes[w[i]] != mark {
		l.scanFraction()
	}
	switch {
	case i == first:
		return "unexpected %s" + adviceForModel
	case l.token == intToken && magnitude > math.MaxInt64 && (!negative || magnitude != 1<<63):
		return "the integer %s does not fit in 64 bits"
	}
	return ""
}

func digitValue(c byte) uint64 {
	switch {
	case c-'0' < 10:
		return uint64(c - '0')
	case c|0x20-'a' < 6:
		return uint64(c|0x20-'a') + 10
	}
	return math.MaxUint64
}

// scanFraction extends an integer to a float, if that is what it begins.
func (l *lexer) scanFraction() {
	if l.byteAt(l.end) == '.' {
		l.scanFloatDigits(l.end + 1)
	}
	if l.byteAt(l.end)|0x20 == 'e' {
		if sign := l.byteAt(l.end + 1); sign == '+' || sign == '-' {
			l.scanFloatDigits(l.end + 2)
		} else {
			l.scanFloatDigits(l.end + 1)
		}
	}
}

func (l *lexer) scanFloatDigits(i int) {
	for ; classes[l.byteAt(i)] == digit; i++ {
		l.token, l.end = floatToken, i+1
	}
}

func (l *lexer) byteAt(i int) byte {
	if i < len(l.window) {
		return l.window[i]
	}
	return 0
}

// scanRare scans the tokens that the other scanners leave, with a fault as in scanNumber.
func (l *lexer) scanRare() (fault string) {
	c, doubled := l.window[l.start], l.byteAt(l.start+1) == l.window[l.start]
	switch {
	case c == ':' && doubled:
		l.token, l.end = annotationToken, l.start+2
	case c == ':':
		l.token, l.end = ':', l.start+1
	case c == '.' && doubled:
		l.token, l.end = rangeToken, l.start+2
	case c == '"':
		return l.scanString()
	default:
		_, size := utf8.DecodeRune(l.window[l.start:])
		l.token, l.end = nameToken, l.start+size
		if c < ' ' {
			return "unexpected %s: this is not a text file"
		}
		return "unexpected %s" + adviceForModel
	}
	return ""
}

func (l *lexer) scanString() (fault string) {
	w, i := l.window, l.start+1
	for ; i < len(w) && w[i] != '"' && w[i] != '\n'; i++ {
		if w[i] == '\\' && l.byteAt(i+1) != '\n' {
			i++
		}
	}
	if l.byteAt(i) != '"' {
		l.token, l.end = stringToken, min(i, len(w))
		return "the string %s is not closed"
	}
	l.token, l.end = stringToken, i+1
	return ""
}
