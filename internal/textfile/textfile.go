// Package textfile reads text as people save it. Whatever the editor or the
// spreadsheet did (a byte-order mark, CRLF or CR, UTF-16, Latin-1, gzip), the
// caller gets UTF-8 whose lines end in "\n".
package textfile

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// ErrTooLarge is wrapped by the error for a text that passes its limit.
var ErrTooLarge = errors.New("the text is too large")

// ReadFile returns the clean text of a file, which may hold up to limit bytes
// once unpacked. Its errors name the file.
func ReadFile(path string, limit int64) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	text, err := Read(file, limit)
	if _, named := errors.AsType[*os.PathError](err); err != nil && !named {
		err = fmt.Errorf("%s: %w", path, err)
	}
	return text, err
}

// Read returns the clean text of r, which may hold up to limit bytes once unpacked.
func Read(r io.Reader, limit int64) ([]byte, error) {
	clean, err := NewReader(r, limit)
	if err != nil {
		return nil, err
	}
	return io.ReadAll(clean)
}

// NewReader is Read for a text that is too large to hold in memory.
func NewReader(r io.Reader, limit int64) (io.Reader, error) {
	r, start, err := peek(r)
	if err == nil && bytes.HasPrefix(start, []byte{0x1f, 0x8b}) {
		r, start, err = peek(&unpacker{packed: r})
	}
	if err != nil {
		return nil, err
	}
	r = &capped{source: r, limit: limit}
	if order, ok := utf16Order(start); ok {
		r = transform.NewReader(r, unicode.UTF16(order, unicode.UseBOM).NewDecoder())
	}
	return newCleaner(r), nil
}

// peek returns the first bytes of r, and a reader that still has them.
func peek(r io.Reader) (io.Reader, []byte, error) {
	buffered := bufio.NewReader(r)
	start, err := buffered.Peek(2)
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return buffered, start, err
}

// utf16Order knows UTF-16 by its mark, or by the zero byte of a first ASCII letter.
func utf16Order(start []byte) (unicode.Endianness, bool) {
	switch {
	case len(start) < 2:
	case start[0] == 0xff && start[1] == 0xfe, start[0] != 0 && start[1] == 0:
		return unicode.LittleEndian, true
	case start[0] == 0xfe && start[1] == 0xff, start[0] == 0 && start[1] != 0:
		return unicode.BigEndian, true
	}
	return unicode.LittleEndian, false
}

// unpacker reads gzip, and says so when that fails.
type unpacker struct {
	packed   io.Reader
	unpacked *gzip.Reader
}

func (u *unpacker) Read(p []byte) (n int, err error) {
	if u.unpacked == nil {
		u.unpacked, err = gzip.NewReader(u.packed)
	}
	if err == nil {
		n, err = u.unpacked.Read(p)
	}
	if err != nil && !errors.Is(err, io.EOF) {
		err = fmt.Errorf("cannot unpack gzip: %w", err)
	}
	return n, err
}

// capped fails once its source has given more than limit bytes.
type capped struct {
	source      io.Reader
	read, limit int64
}

func (c *capped) Read(p []byte) (int, error) {
	n, err := c.source.Read(p)
	if c.read += int64(n); c.read > c.limit {
		return 0, fmt.Errorf("%w: the limit is %s", ErrTooLarge, formatSize(c.limit))
	}
	return n, err
}

func formatSize(size int64) string {
	units := []string{"bytes", "KiB", "MiB", "GiB"}
	for len(units) > 1 && size > 0 && size%1024 == 0 {
		size, units = size/1024, units[1:]
	}
	return fmt.Sprintf("%d %s", size, units[0])
}
