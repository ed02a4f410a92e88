package remote

import (
	"context"
	"fmt"
	"math"

	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/options"
	"example.com/portfolio/internal/wire"
)

// Job is all that a helper needs to load the model as the starter has.
type Job struct {
	Model     *model.Model
	Options   options.Edits
	Share     string // a sharing.Policy
	Free      bool
	Seed      uint64
	WorkLimit int64
}

// Pack returns the job as a helper fetches it, unless ctx ends first.
func (j *Job) Pack(ctx context.Context) ([]byte, error) {
	plain := wire.Append(nil, j.layout)
	if len(plain) > MaxJob {
		return nil, fmt.Errorf("the model takes %d MB to send, and the limit is %d", len(plain)>>20, MaxJob>>20)
	}
	packed := new(deflater).deflate(ctx, plain)
	return packed, ctx.Err()
}

// Unpack undoes Pack.
func Unpack(packed []byte) (*Job, error) {
	plain, err := inflate(packed, MaxJob)
	if err != nil {
		return nil, err
	}
	j := &Job{Model: new(model.Model)}
	return j, wire.Decode(plain, j.layout)
}

func (j *Job) layout(c *wire.Coder) {
	model.Layout(c, j.Model)
	edits := j.Options.List()
	wire.List(c, &edits, func(c *wire.Coder, e *options.Edit) {
		if layLines(c, &e.Name, &e.Value); c.Reading() {
			var err error
			j.Options, err = j.Options.With(e.Name, e.Value)
			c.Fail(err)
		}
	})
	layLines(c, &j.Share)
	c.Bool(&j.Free)
	wire.Int(c, &j.Seed)
	wire.Within(c, &j.WorkLimit, 0, math.MaxInt64)
}
