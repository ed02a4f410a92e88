package core

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"

	"example.com/portfolio/internal/model"
)

// CheckPropagators runs each propagator of the model on so many random bounds, and
// returns the first reason that does not hold or does not imply what was inferred. It
// tries every assignment that meets a reason if there are at most 4,096, and else that
// many at random, so give it a small model. It is meant for tests.
func (m *Model) CheckPropagators(rounds int) error {
	if err := m.Err(); err != nil {
		return err
	}
	for _, custom := range m.open().Customs {
		a := audit{Custom: custom, model: m.open(), rng: rand.New(rand.NewPCG(1, 2))} //nolint:gosec // repeatable on purpose
		for i := 0; i < rounds && a.err == nil && a.draw(); i++ {
			a.run()
		}
		if a.err != nil {
			return fmt.Errorf("%s: %w", custom.Name, a.err)
		}
	}
	return nil
}

const auditedAssignments = 4096

// audit stands in for the engine, and tests each inference against the constraint's meaning.
type audit struct {
	model.Custom
	model  *model.Model
	rng    *rand.Rand
	now    map[model.Var]model.Set
	failed bool
	err    error
}

// pick returns one of a set's values.
func (a *audit) pick(s model.Set) int64 {
	r := s[a.rng.IntN(len(s))]
	return r.Min + int64(a.rng.Uint64N(max(uint64(r.Max-r.Min)+1, 1)))
}

// draw narrows the declared domains at random, unless one is empty.
func (a *audit) draw() bool {
	a.now, a.failed = map[model.Var]model.Set{}, false
	for _, x := range a.Vars {
		domain := a.model.Domain(x)
		if len(domain) == 0 {
			return false
		}
		ends := []int64{a.pick(domain), a.pick(domain), domain.Min(), domain.Max()}
		from, to := ends[0], ends[a.rng.IntN(len(ends))]
		if a.rng.IntN(4) == 0 {
			from, to = domain.Min(), domain.Max()
		}
		a.now[x] = domain.Intersect(model.Range(min(from, to), max(from, to)))
	}
	return true
}

func (a *audit) run() {
	defer func() {
		if cause := recover(); cause != nil {
			a.err = fmt.Errorf("it panicked: %v", cause)
		}
	}()
	a.Propagate(a)
}

func (a *audit) Range(x model.Var) (lo, hi int64) { return a.now[x].Min(), a.now[x].Max() }

func (a *audit) Infer(b model.Bound, because []model.Bound) bool {
	if lo, hi := a.Range(b.Var); !a.failed && (b.Min > lo || b.Max < hi) {
		a.test(&b, because)
		if left := a.now[b.Var].Intersect(model.Range(b.Min, b.Max)); len(left) > 0 {
			a.now[b.Var] = left
		} else {
			a.failed = true
		}
	}
	return !a.failed
}

func (a *audit) Fail(because []model.Bound) {
	if !a.failed {
		a.test(nil, because)
	}
	a.failed = true
}

// test looks for a solution that meets the reason and not the conclusion, which is nil for a failure.
func (a *audit) test(conclusion *model.Bound, because []model.Bound) {
	allowed, claim := map[model.Var]model.Set{}, "it fails"
	for _, x := range a.Vars {
		allowed[x] = a.model.Domain(x)
	}
	if conclusion != nil {
		claim = "it infers " + a.describe(*conclusion)
		allowed[conclusion.Var] = allowed[conclusion.Var].Intersect(model.Range(conclusion.Min, conclusion.Max).Complement())
	}
	for _, b := range because {
		if lo, hi := a.Range(b.Var); a.err == nil && (lo < b.Min || hi > b.Max) {
			a.err = fmt.Errorf("%s because of %s, which does not hold: the bounds are %d..%d", claim, a.describe(b), lo, hi)
		}
		allowed[b.Var] = allowed[b.Var].Intersect(model.Range(b.Min, b.Max))
	}
	if values := a.solutionIn(allowed); a.err == nil && values != nil {
		a.err = fmt.Errorf("%s because of [%s], yet Holds accepts %v", claim, a.describe(because...), values)
	}
}

func (a *audit) solutionIn(allowed map[model.Var]model.Set) []int64 {
	distinct, size := slices.Sorted(maps.Keys(allowed)), int64(1)
	for _, x := range distinct {
		size = min(size*min(allowed[x].Size(), auditedAssignments+1), auditedAssignments+1)
	}
	chosen, values := map[model.Var]int64{}, make([]int64, len(a.Vars))
	for n := range min(size, auditedAssignments) {
		for _, x := range distinct {
			if s := allowed[x]; size > auditedAssignments {
				chosen[x] = a.pick(s)
			} else {
				chosen[x], n = nth(s, n%s.Size()), n/s.Size()
			}
		}
		for i, x := range a.Vars {
			values[i] = chosen[x]
		}
		if a.Holds(values) {
			return values
		}
	}
	return nil
}

func nth(s model.Set, n int64) int64 {
	for ; n > s[0].Max-s[0].Min; s = s[1:] {
		n -= s[0].Max - s[0].Min + 1
	}
	return s[0].Min + n
}

// describe names variables by their places among those that the propagator was posted on.
func (a *audit) describe(bounds ...model.Bound) string {
	texts := make([]string, len(bounds))
	for i, b := range bounds {
		switch x := fmt.Sprintf("xs[%d]", slices.Index(a.Vars, b.Var)); {
		case b.Max == model.NoMax:
			texts[i] = fmt.Sprint(x, " ≥ ", b.Min)
		case b.Min == model.NoMin:
			texts[i] = fmt.Sprint(x, " ≤ ", b.Max)
		default:
			texts[i] = fmt.Sprint(x, " in ", b.Min, "..", b.Max)
		}
	}
	return strings.Join(texts, ", ")
}
