package remote

import (
	"fmt"

	"example.com/portfolio/internal/wire"
)

const (
	// frameOverhead bounds what a frame takes beside its data.
	frameOverhead = 48
	// maxMessage bounds a message, and also all that one subscription holds of unfinished ones.
	maxMessage = 256 << 20
	// maxUnfinished bounds their number.
	maxUnfinished = 1 << 12
)

// frame is what the broker carries: a message, or a piece of one. Its layout never changes.
type frame struct {
	from         ID
	serial       int64 // of the message
	index, count int   // of its pieces
	kind         kind
	deflated     bool
	data         []byte
}

func (f *frame) layout(c *wire.Coder) {
	wire.Int(c, &f.from)
	wire.Int(c, &f.serial)
	wire.Within(c, &f.count, 1, maxMessage)
	wire.Within(c, &f.index, 0, f.count-1)
	wire.Within(c, &f.kind, callKind, newsKind)
	c.Bool(&f.deflated)
	c.Bytes(&f.data)
}

// Envelope is a message that has arrived.
type Envelope struct {
	From    ID
	Message Message // nil if Err is not
	Bytes   int     // that the broker carried
	Err     error   // why it cannot be read
}

// assembler joins the frames of one subject. A message that lacks one is lost.
type assembler struct {
	unfinished map[ID]*frame // with the data so far, and the index of the last piece
	bytes      int
}

// take reports whether data has finished a message.
func (a *assembler) take(data []byte) (Envelope, bool) {
	f := new(frame)
	if err := wire.Decode(data, f.layout); err != nil {
		return Envelope{Err: fmt.Errorf("a message cannot be read: %w", err)}, true
	}
	if f = a.join(f); f == nil {
		return Envelope{}, false
	}
	e := Envelope{From: f.from, Message: f.kind.new(), Bytes: len(f.data) + f.count*frameOverhead}
	var err error
	if f.deflated {
		f.data, err = inflate(f.data, maxMessage)
	}
	if err == nil {
		err = wire.Decode(f.data, e.Message.layout)
	}
	if err != nil {
		e.Message, e.Err = nil, fmt.Errorf("a message cannot be read: %w", err)
	}
	return e, true
}

// join returns the whole message, if f is its last piece.
func (a *assembler) join(f *frame) *frame {
	start := a.unfinished[f.from]
	if start != nil {
		a.bytes -= len(start.data)
		delete(a.unfinished, f.from)
	}
	if f.index > 0 {
		if start == nil || start.serial != f.serial || start.index+1 != f.index {
			return nil
		}
		f.data = append(start.data, f.data...)
	}
	if f.index == f.count-1 {
		return f
	}
	if a.unfinished == nil || len(a.unfinished) == maxUnfinished || a.bytes+len(f.data) > maxMessage {
		a.unfinished, a.bytes = map[ID]*frame{}, 0
	}
	if len(f.data) <= maxMessage {
		a.unfinished[f.from], a.bytes = f, a.bytes+len(f.data)
	}
	return nil
}
