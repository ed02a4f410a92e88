package stats

import (
	"iter"
	"reflect"
	"slices"
	"strconv"
	"sync"
)

// counter locates one int64 in Counters.
type counter struct {
	name    string
	field   []int
	element int // of an array field, else -1
	peak    bool
}

var table = sync.OnceValue(func() []counter {
	var rows []counter
	for group := range reflect.TypeFor[Counters]().Fields() {
		for field := range group.Type.Fields() {
			name, index := field.Tag.Get("stat"), slices.Concat(group.Index, field.Index)
			peak := field.Tag.Get("merge") == "max"
			if field.Type.Kind() != reflect.Array {
				rows = append(rows, counter{name, index, -1, peak})
				continue
			}
			for i := range field.Type.Len() {
				rows = append(rows, counter{name + strconv.Itoa(i), index, i, peak})
			}
		}
	}
	return rows
})

func (k counter) in(c *Counters) reflect.Value {
	v := reflect.ValueOf(c).Elem().FieldByIndex(k.field)
	if k.element >= 0 {
		return v.Index(k.element)
	}
	return v
}

// All yields each counter's name and value, in order of declaration. The
// elements of an array are named name0, name1, and so on.
func (c *Counters) All() iter.Seq2[string, int64] {
	return func(yield func(string, int64) bool) {
		for _, k := range table() {
			if !yield(k.name, k.in(c).Int()) {
				return
			}
		}
	}
}

// Merge adds the counts of another solver to c.
func (c *Counters) Merge(other *Counters) {
	for _, k := range table() {
		ours, theirs := k.in(c), k.in(other).Int()
		if k.peak {
			ours.SetInt(max(ours.Int(), theirs))
		} else {
			ours.SetInt(ours.Int() + theirs)
		}
	}
}

// Handle hides Counters inside a public type: core.Stats is defined as a
// Handle, so that only this module can open it.
type Handle struct{ counters Counters }

// Wrap returns a handle on a copy of c.
func Wrap(c *Counters) Handle { return Handle{*c} }

// Open returns the counters inside h.
func Open(h *Handle) *Counters { return &h.counters }
