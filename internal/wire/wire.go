// Package wire turns values into bytes for another machine. One function describes a
// layout for both directions, so the two cannot disagree. Numbers are varints, which is
// what keeps a clause at a few bytes for each literal.
package wire

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
)

// Coder writes the values that it is shown, or overwrites them with what it reads.
// After an error it reads only zeros and empty lists.
type Coder struct {
	data    []byte
	reading bool
	err     error
}

var errShort = errors.New("it is cut short")

// Append encodes a layout.
func Append(dst []byte, layout func(*Coder)) []byte {
	c := Coder{data: dst}
	layout(&c)
	return c.data
}

// Decode fills a layout from all of data. What it gets from [Coder.Bytes] is part of data.
func Decode(data []byte, layout func(*Coder)) error {
	c := Coder{data: data, reading: true}
	if layout(&c); len(c.data) > 0 {
		c.Fail(fmt.Errorf("%d bytes follow its end", len(c.data)))
	}
	return c.err
}

// Reading reports whether values are being overwritten.
func (c *Coder) Reading() bool { return c.reading }

// Fail ends the reading, unless err is nil. The first error stands.
func (c *Coder) Fail(err error) {
	if c.err == nil && err != nil {
		c.err, c.data = err, nil
	}
}

// Failed reports whether the reading has ended with an error.
func (c *Coder) Failed() bool { return c.err != nil }

type integer interface {
	~int | ~int32 | ~int64 | ~uint8 | ~uint16 | ~uint32 | ~uint64
}

// Int codes an integer.
func Int[T integer](c *Coder, v *T) {
	if !c.reading {
		c.data = binary.AppendVarint(c.data, int64(*v))
		return
	}
	n, size := binary.Varint(c.data)
	switch *v = 0; {
	case size <= 0:
		c.Fail(errShort)
	case int64(T(n)) != n:
		c.Fail(fmt.Errorf("%d is no %T", n, *v))
	default:
		*v, c.data = T(n), c.data[size:]
	}
}

// Within codes an integer that must lie from least to most.
func Within[T integer](c *Coder, v *T, least, most T) {
	if Int(c, v); c.reading && (*v < least || *v > most) {
		c.Fail(fmt.Errorf("%d is outside %d..%d", *v, least, most))
		*v = least
	}
}

// Bool codes a Boolean.
func (c *Coder) Bool(v *bool) {
	var bit uint8
	if *v {
		bit = 1
	}
	if Within(c, &bit, 0, 1); c.reading {
		*v = bit == 1
	}
}

// Float codes a number exactly.
func (c *Coder) Float(v *float64) {
	bits := math.Float64bits(*v)
	if Int(c, &bits); c.reading {
		*v = math.Float64frombits(bits)
	}
}

// Count codes the number of things that follow. Each takes a byte at least, so
// a short message cannot ask for much memory.
func (c *Coder) Count(n int) int {
	if Int(c, &n); c.reading && (n < 0 || n > len(c.data)) {
		c.Fail(errShort)
		return 0
	}
	return n
}

// Bytes codes bytes as they are.
func (c *Coder) Bytes(v *[]byte) {
	if n := c.Count(len(*v)); !c.reading {
		c.data = append(c.data, *v...)
	} else if n > 0 {
		*v, c.data = c.data[:n:n], c.data[n:]
	}
}

// Text codes a string.
func (c *Coder) Text(v *string) {
	text := []byte(*v)
	if c.Bytes(&text); c.reading {
		*v = string(text)
	}
}

// List codes a slice. An empty one is read as nil.
func List[T any](c *Coder, items *[]T, layout func(*Coder, *T)) {
	if n := c.Count(len(*items)); c.reading && n > 0 {
		*items = make([]T, n)
	}
	for i := 0; i < len(*items) && c.err == nil; i++ {
		layout(c, &(*items)[i])
	}
}

// Optional codes a pointer that may be nil.
func Optional[T any](c *Coder, v **T, layout func(*Coder, *T)) {
	present := *v != nil
	if c.Bool(&present); !present {
		return
	}
	if c.reading {
		*v = new(T)
	}
	layout(c, *v)
}
