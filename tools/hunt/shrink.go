package main

import (
	"iter"
	"slices"
	"strings"
	"time"

	"example.com/portfolio/internal/draw"
	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/options"
	"example.com/portfolio/sharing"
	"example.com/portfolio/strategies"
)

// trial is a model and the way to solve it.
type trial struct {
	spec  *draw.Spec
	setup setup
}

// shrink simplifies a trial for as long as it still fails, or until the deadline.
func shrink(t trial, fails func(trial) bool, deadline time.Time) trial {
	for progress := true; progress; {
		progress = false
		// After a change, the same position in the list of changes is tried again.
		for position := 0; time.Now().Before(deadline); {
			change, ok := nth(changes(t), position)
			if !ok {
				break
			}
			smaller := trial{t.spec.Clone(), t.setup}
			if change(&smaller); fails(smaller) {
				t, progress = smaller, true
			} else {
				position++
			}
		}
	}
	return t
}

func nth[T any](items iter.Seq[T], n int) (item T, ok bool) {
	for item := range items {
		if n--; n < 0 {
			return item, true
		}
	}
	return item, false
}

// change makes a trial simpler. Each lessens some finite measure, so shrinking ends.
type change func(*trial)

func changes(t trial) iter.Seq[change] {
	return func(yield func(change) bool) {
		more := true
		offer := func(possible bool, c change) { more = more && (!possible || yield(c)) }
		simplerStructure(t.spec, offer)
		simplerSetup(t.setup, offer)
		for i := 0; more && i < len(t.spec.Calls); i++ {
			simplerCall(t.spec, i, offer)
		}
		for x := 0; more && x < len(t.spec.Vars); x++ {
			simplerDomain(t.spec, x, offer)
		}
	}
}

func without[T any](items []T, i int) []T { return slices.Delete(slices.Clone(items), i, i+1) }

func simplerStructure(spec *draw.Spec, offer func(bool, change)) {
	for size := len(spec.Calls); size > 0; size /= 2 {
		for end := len(spec.Calls); end >= size; end -= size {
			offer(true, func(t *trial) { t.spec.Calls = slices.Delete(t.spec.Calls, end-size, end) })
		}
	}
	search := spec.Search
	offer(spec.Goal != model.Satisfy, func(t *trial) { t.spec.Goal = model.Satisfy })
	offer(search.Restart.Kind != model.RestartNone, func(t *trial) { t.spec.Search.Restart = model.Restart{} })
	offer(search.Hints != nil, func(t *trial) { t.spec.Search.Hints = nil })
	offer(search.Relax != nil, func(t *trial) { t.spec.Search.Relax = nil })
	for i, phase := range search.Phases {
		offer(true, func(t *trial) { t.spec.Search.Phases = without(t.spec.Search.Phases, i) })
		for j := range phase.Vars {
			offer(true, func(t *trial) { t.spec.Search.Phases[i].Vars = without(phase.Vars, j) })
		}
	}
	offer(len(spec.Outputs) > 1, func(t *trial) { t.spec.Outputs = nil })
	for i := range spec.Outputs {
		offer(true, func(t *trial) { t.spec.Outputs = without(spec.Outputs, i) })
	}
	var used []model.Var
	for x := range spec.Mentions() {
		used = append(used, *x)
	}
	slices.Sort(used)
	used = slices.Compact(used)
	offer(len(used) < len(spec.Vars), func(t *trial) { t.spec.Renumber(used) })
}

func simplerSetup(s setup, offer func(bool, change)) {
	offer(s.pace != interleaved && s.strategies != nil, func(t *trial) { t.setup.pace = interleaved })
	offer(s.threads > 1, func(t *trial) { t.setup.threads = 1 })
	offer(s.free, func(t *trial) { t.setup.free = false })
	offer(s.all, func(t *trial) { t.setup.all = false })
	offer(s.share != sharing.Policy{}, func(t *trial) { t.setup.share = sharing.Policy{} })
	for i, strategy := range s.strategies {
		offer(len(s.strategies) > 1, func(t *trial) { t.setup.strategies = without(s.strategies, i) })
		names, overrides, _ := strings.Cut(strategy.String(), ":")
		replace := func(text string) change {
			return func(t *trial) {
				t.setup.strategies = slices.Clone(s.strategies)
				t.setup.strategies[i] = must(strategies.Parse(text))
			}
		}
		offer(strategy.String() != strategyNames[0], replace(strategyNames[0]))
		offer(overrides != "", replace(names))
	}
	for i := range s.edits.List() {
		offer(true, func(t *trial) {
			t.setup.edits = options.Edits{}
			for _, edit := range without(s.edits.List(), i) {
				t.setup.edits = must(t.setup.edits.With(edit.Name, edit.Value))
			}
		})
	}
}

func simplerCall(spec *draw.Spec, i int, offer func(bool, change)) {
	c := spec.Calls[i]
	offer(c.Mode != model.Enforced, func(t *trial) { t.spec.Calls[i].Mode = model.Enforced })
	offer(c.WantsDomain, func(t *trial) { t.spec.Calls[i].WantsDomain = false })
	params := c.Predicate.Definition().Params
	length := func(j int) int { return len(c.Args[j].Vars) + len(c.Args[j].Ints) }
	for j, param := range params {
		for at := 0; param.IsArray() && at < length(j); at++ {
			// Arrays of one length mostly belong together.
			offer(true, func(t *trial) {
				for k := j; k < len(params); k++ {
					if arg := &t.spec.Calls[i].Args[k]; params[k].IsArray() && length(k) == length(j) && params[k].HoldsVars() {
						arg.Vars = without(arg.Vars, at)
					} else if params[k].IsArray() && length(k) == length(j) {
						arg.Ints = without(arg.Ints, at)
					}
				}
			})
		}
		for at, v := range c.Args[j].Ints {
			offer(v/2 != 0, func(t *trial) { t.spec.Calls[i].Args[j].Ints[at] /= 2 })
		}
	}
}

func simplerDomain(spec *draw.Spec, x int, offer func(bool, change)) {
	d := spec.Vars[x].Domain
	if d.Size() < 2 {
		return
	}
	lo, hi, hidden := d.Min(), d.Max(), spec.Vars[x].Hidden
	middle := lo>>1 + hi>>1 + lo&hi&1
	parts := []model.Interval{{Min: hidden, Max: hidden}, {Min: hidden - 9, Max: hidden + 9}, {Min: lo, Max: middle}, {Min: middle + 1, Max: hi}}
	if d.Size() < 20 {
		parts = append(parts, model.Interval{Min: lo + 1, Max: hi}, model.Interval{Min: lo, Max: hi - 1})
	}
	for _, part := range parts {
		left := d.Intersect(model.Range(part.Min, part.Max))
		offer(len(left) > 0 && !slices.Equal(left, d), func(t *trial) { t.spec.Vars[x].Domain = left })
	}
}
