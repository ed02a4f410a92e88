package textfile

import (
	"bytes"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

const (
	blockSize     = 32 << 10
	byteOrderMark = "\ufeff"
)

// cleaner drops a leading byte-order mark, unifies line ends, and takes each byte
// that is not UTF-8 for Windows-1252, which extends Latin-1. It works block by
// block, so that clean text costs only two quick scans.
type cleaner struct {
	source   io.Reader
	block    []byte
	held     []byte // the end of block, whose meaning depends on what follows
	ready    []byte
	repaired []byte
	started  bool
	err      error
}

func newCleaner(source io.Reader) *cleaner {
	return &cleaner{source: source, block: make([]byte, blockSize)}
}

func (c *cleaner) Read(p []byte) (int, error) {
	for len(c.ready) == 0 {
		if c.err != nil {
			return 0, c.err
		}
		c.nextBlock()
	}
	n := copy(p, c.ready)
	c.ready = c.ready[n:]
	return n, nil
}

func (c *cleaner) nextBlock() {
	kept := copy(c.block, c.held)
	n, err := c.source.Read(c.block[kept:])
	text := c.block[:kept+n]
	if c.err = err; err == nil {
		end := settled(text)
		text, c.held = text[:end], text[end:]
	}
	if !c.started && len(text) > 0 {
		text, c.started = bytes.TrimPrefix(text, []byte(byteOrderMark)), true
	}
	if bytes.IndexByte(text, '\r') >= 0 || !utf8.Valid(text) {
		c.repaired = appendRepaired(c.repaired[:0], text)
		text = c.repaired
	}
	c.ready = text
}

// settled returns the length of text without a final CR or unfinished character.
func settled(text []byte) int {
	if bytes.HasSuffix(text, []byte{'\r'}) {
		return len(text) - 1
	}
	for i := max(0, len(text)-utf8.UTFMax+1); i < len(text); i++ {
		if !utf8.FullRune(text[i:]) {
			return i
		}
	}
	return len(text)
}

func appendRepaired(dst, text []byte) []byte {
	for i := 0; i < len(text); i++ {
		switch b := text[i]; {
		case b == '\r':
			if i+1 == len(text) || text[i+1] != '\n' {
				dst = append(dst, '\n')
			}
		case b < utf8.RuneSelf:
			dst = append(dst, b)
		default:
			r, size := utf8.DecodeRune(text[i:])
			if size == 1 {
				r = charmap.Windows1252.DecodeByte(b)
			}
			dst = utf8.AppendRune(dst, r)
			i += size - 1
		}
	}
	return dst
}
