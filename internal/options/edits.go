package options

import (
	"math/rand/v2"
	"slices"
)

// Edit sets one option.
type Edit struct{ Name, Value string }

// Edits is a list of valid changes to the defaults, at most one for each
// option. Unlike Options, it remembers what was set, so that lists can be laid
// over each other. Copies are independent. core.Config is defined as Edits.
type Edits struct{ list []Edit }

// With returns e with one more option set, or says why it cannot be.
func (e Edits) With(name, value string) (Edits, error) {
	var opts Options
	if err := opts.Set(name, value); err != nil {
		return e, err
	}
	canonical, err := opts.Get(name)
	return e.Then(Edits{[]Edit{{name, canonical}}}), err
}

// Then returns e with later laid over it.
func (e Edits) Then(later Edits) Edits {
	kept := slices.DeleteFunc(e.List(), func(edit Edit) bool { return later.Has(edit.Name) })
	return Edits{append(kept, later.list...)}
}

// Has reports whether the named option is set.
func (e Edits) Has(name string) bool {
	return slices.ContainsFunc(e.list, func(edit Edit) bool { return edit.Name == name })
}

// List returns the edits, oldest first.
func (e Edits) List() []Edit { return slices.Clone(e.list) }

// ApplyTo makes the changes to opts.
func (e Edits) ApplyTo(opts *Options) {
	for _, edit := range e.list {
		_ = opts.Set(edit.Name, edit.Value) // With has checked it
	}
}

// Options returns the defaults with the changes made.
func (e Edits) Options() Options {
	opts := Default()
	e.ApplyTo(&opts)
	return opts
}

// RandomEdits sets each option to a random value with the given probability.
func RandomEdits(rng *rand.Rand, probability float64) Edits {
	var e Edits
	for _, o := range Table() {
		if rng.Float64() < probability {
			e.list = append(e.list, Edit{o.Name, o.Random(rng)})
		}
	}
	return e
}
