package model

import (
	"slices"
	"sync/atomic"
)

// Identity lets package core tell a model from its copies, and its variables from
// those of any other model.
type Identity struct {
	Numbering Numbering
	// edits counts the changes made through this struct, and shared those made through
	// any copy of it. A copy that has fallen behind no longer holds what was put in it.
	edits  int
	shared *int
}

// NoteEdit is called before a change to the variables or the constraints.
func (id *Identity) NoteEdit() {
	if id.shared == nil {
		id.shared = new(id.edits)
	}
	// A stale copy stays behind, and the others fall behind with it.
	*id.shared++
	id.edits++
}

// Stale reports whether a copy of the struct was changed, whose storage it shares.
func (id *Identity) Stale() bool { return id.shared != nil && *id.shared != id.edits }

// Numbering gives variables the numbers that other programs know them by. Those of
// two models lie far apart, and none is 0. The zero value numbers from 0.
type Numbering []numbered

// numbered is the variables from first on, up to those of the next.
type numbered struct {
	first  Var
	number int32
}

const (
	// firstNumber is above the index of any variable that a file can hold.
	firstNumber = 1 << 26
	lastStart   = 3 << 29
)

var numberings atomic.Uint32

// scatter returns numbers of so many bits, which keep as far apart as they can.
func scatter(bits int) int32 { return int32(numberings.Add(1) * 0x9e3779b9 >> (32 - bits)) }

// NewNumbering returns the numbering of a new model.
func NewNumbering() Numbering { return Numbering{{0, firstNumber + scatter(30)}} }

// Fork returns the numbering of a clone that has count variables so far.
func (n Numbering) Fork(count int) Numbering {
	next := n.Number(Var(count))
	if len(n) == 0 || next > lastStart {
		return n
	}
	return append(slices.Clip(n), numbered{Var(count), next + 1 + scatter(22)})
}

// Number returns the number of x.
func (n Numbering) Number(x Var) int32 {
	for _, run := range slices.Backward(n) {
		if x >= run.first {
			return run.number + int32(x-run.first)
		}
	}
	return int32(x)
}

// Var returns the variable that has a number, among the first count.
func (n Numbering) Var(number int32, count int) (Var, bool) {
	if len(n) == 0 {
		return Var(number), number >= 0 && int(number) < count
	}
	for _, run := range slices.Backward(n) {
		if number >= run.number {
			x := int(run.first) + int(number-run.number)
			return Var(x), x < count
		}
		count = min(count, int(run.first))
	}
	return 0, false
}
