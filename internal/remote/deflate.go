package remote

import (
	"bytes"
	"compress/flate"
	"context"
	"fmt"
	"io"
	"slices"
)

// deflater keeps its tables between messages. The zero value is ready.
type deflater struct{ writer *flate.Writer }

// deflate returns something of no use if ctx ends.
func (d *deflater) deflate(ctx context.Context, plain []byte) []byte {
	var packed bytes.Buffer
	if d.writer == nil {
		d.writer, _ = flate.NewWriter(nil, flate.BestSpeed) // the level is valid
	}
	d.writer.Reset(&packed)
	for piece := range slices.Chunk(plain, 1<<18) {
		if ctx.Err() == nil {
			_, _ = d.writer.Write(piece) // a buffer takes all
		}
	}
	d.writer.Close()
	return packed.Bytes()
}

func inflate(packed []byte, most int64) ([]byte, error) {
	plain, err := io.ReadAll(io.LimitReader(flate.NewReader(bytes.NewReader(packed)), most+1))
	if int64(len(plain)) > most {
		return nil, fmt.Errorf("it unpacks to more than %d MB", most>>20)
	}
	return plain, err
}
