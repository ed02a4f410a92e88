package remote

import (
	"context"
	"sync/atomic"

	"example.com/portfolio/internal/wire"
)

const (
	// deflateAbove spares the short messages, which gain little, and are many.
	deflateAbove = 4 << 10
	// inboxLength is short: the broker's client has a longer queue, and drops what overflows that.
	inboxLength = 16
)

// Line sends and receives messages of any size under one ID. One goroutine uses it.
type Line struct {
	ID ID
	// Inbox has what arrives on the subjects that the line listens to. Only that of one sender on
	// one subject is in order.
	Inbox chan Envelope
	// Sent counts the bytes that were published.
	Sent atomic.Int64

	network Network
	serial  int64
	deflater
	cancels []func()
	closed  chan struct{}
}

// Open returns a line with a new ID.
func Open(network Network) *Line {
	return &Line{ID: newID(), Inbox: make(chan Envelope, inboxLength), network: network, closed: make(chan struct{})}
}

// Listen adds a subject.
func (l *Line) Listen(subject string) {
	var frames assembler
	l.cancels = append(l.cancels, l.network.Subscribe(subject, func(data []byte) {
		if e, whole := frames.take(data); whole {
			select {
			case l.Inbox <- e:
			case <-l.closed:
			}
		}
	}))
}

// Send publishes a message, and returns the bytes that this took.
func (l *Line) Send(subject string, m Message) (bytes int) {
	l.serial++
	f := frame{from: l.ID, serial: l.serial, kind: m.kind()}
	rest := wire.Append(nil, m.layout)
	if f.deflated = len(rest) > deflateAbove && f.kind != chunkKind; f.deflated {
		rest = l.deflate(context.Background(), rest)
	}
	room := max(l.network.MaxPayload()-frameOverhead, 1)
	for f.count = max((len(rest)+room-1)/room, 1); f.index < f.count; f.index++ {
		n := min(room, len(rest))
		f.data, rest = rest[:n], rest[n:]
		l.network.Publish(subject, wire.Append(make([]byte, 0, n+frameOverhead), f.layout))
		bytes += n + frameOverhead
	}
	l.Sent.Add(int64(bytes))
	return bytes
}

// Close ends the listening.
func (l *Line) Close() {
	close(l.closed)
	for _, cancel := range l.cancels {
		cancel()
	}
}
