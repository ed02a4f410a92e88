// Package trace records the sketch of a proof while the workers search: the clauses that they
// hold, and the rows that they derive, with their multipliers. Nothing in it is trusted.
//
// All workers append to one file, each before it tells a peer, so a record follows all that it rests on.
package trace

import (
	"context"
	"sync"

	"example.com/portfolio/internal/proof/opb"
	"example.com/portfolio/internal/proof/spool"
)

// Kind is the first word of a record.
type Kind int64

// The kinds of record. A clause or a row is held until it has been released as often as it was taken.
const (
	DeriveClause Kind = iota // follows by propagation, and is taken
	ImportClause             // was derived earlier, and is taken again
	ReleaseClause
	DeriveRow // see Step; its place is its name
	TakeRow   // from now on it propagates
	ReleaseRow
)

// Recorder is the trace of one run. It is safe for concurrent use.
type Recorder struct {
	Formula *opb.Formula

	mutex     sync.Mutex
	file      *spool.File // nil once the trace is sealed
	variables opb.Variables
	literals  map[opb.Atom]opb.Var // [x = v], under the key x ≥ v
	best      *Solution
	published [1 << 16]publication
	failure   error
}

// Solution has a value for each variable of the formula, by Var/2.
type Solution struct {
	Values []int64
	Cost   int64
}

type publication struct {
	hash uint64
	row  Ref
}

// NewRecorder returns a recorder that writes to an empty file.
func NewRecorder(f *opb.Formula, file *spool.File) *Recorder {
	n := len(f.Variables)
	r := &Recorder{Formula: f, file: file, variables: f.Variables[:n:n], literals: map[opb.Atom]opb.Var{}}
	for i, v := range f.Variables {
		if v.Owner != opb.One {
			r.literals[opb.Atom{Var: v.Owner, Min: v.Value}] = opb.Var(2 * i)
		}
	}
	return r
}

type recorderKey struct{}

// With makes a solve under the returned context record into r.
func With(ctx context.Context, r *Recorder) context.Context {
	return context.WithValue(ctx, recorderKey{}, r)
}

// From returns what With was given, or nil.
func From(ctx context.Context) *Recorder {
	r, _ := ctx.Value(recorderKey{}).(*Recorder)
	return r
}

func (r *Recorder) append(record []byte) spool.Place {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.file == nil {
		return 0
	}
	return r.file.Append(record)
}

func (r *Recorder) declare(v opb.Variable) opb.Var {
	r.variables = append(r.variables, v)
	return opb.Var(2*len(r.variables) - 2)
}

// Is returns the atom x = v, for a declared integer x.
func (r *Recorder) Is(x opb.Var, v int64) opb.Atom {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	key := opb.Atom{Var: x, Min: v}
	if _, made := r.literals[key]; !made {
		r.literals[key] = r.declare(opb.Variable{Domain: bools, Owner: x, Value: v})
	}
	return opb.Atom{Var: r.literals[key], Min: 1}
}

// Offer keeps a solution, if it is the best so far. The proof begins with that one, which
// implies every bound that a worker has taken from any other.
func (r *Recorder) Offer(cost int64, values func() []int64) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.best == nil || cost < r.best.Cost {
		r.best = &Solution{values(), cost}
	}
}

// Publish lets the receivers of a message find the row that it states, for a while.
func (r *Recorder) Publish(hash uint64, row *Step) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.published[hash%uint64(len(r.published))] = publication{hash, row.Ref}
}

// Published returns what Publish was given, or nil.
func (r *Recorder) Published(hash uint64) *Step {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if p := r.published[hash%uint64(len(r.published))]; p.hash == hash && p.row != (Ref{}) {
		return &Step{Ref: p.row}
	}
	return nil
}

// Fail notes why there can be no proof. The search goes on.
func (r *Recorder) Fail(err error) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.failure == nil {
		r.failure = err
	}
}

// Trace is what a run has recorded.
type Trace struct {
	Formula *opb.Formula
	// Variables are those of the formula, and then those that the workers made.
	Variables opb.Variables
	Best      *Solution // or nil
	Records   *spool.File
}

// Seal ends the recording. Workers that have yet to stop are not heard any more.
func (r *Recorder) Seal() (*Trace, error) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	t := &Trace{r.Formula, r.variables, r.best, r.file}
	r.file = nil
	if t.Records.Flush(); t.Records.Err() != nil {
		return nil, t.Records.Err()
	}
	return t, r.failure
}
