package scheduling

import (
	"cmp"
	"math"
	"slices"

	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
)

// relaxedResource makes the rows of a resource for the linear relaxation, from the bounds of the root.
type relaxedResource struct {
	s        *engine.Domains
	tasks    []task
	capacity build.Expr
	q        *engine.Inequality
	emit     func()
}

func (p *energy) Relax(s *engine.Domains, q *engine.Inequality, emit func()) {
	relaxedResource{s, p.views[0].tasks, p.capacity, q, emit}.relax()
}

func (p *energy) Separate(s *engine.Domains, at engine.Point, q *engine.Inequality, emit func()) {
	relaxedResource{s, p.views[0].tasks, p.capacity, q, emit}.separate(at)
}

func (p *sequencing) Relax(s *engine.Domains, q *engine.Inequality, emit func()) {
	relaxedResource{s, p.views[0].tasks, build.Constant(1), q, emit}.relax()
}

func (p *sequencing) Separate(s *engine.Domains, at engine.Point, q *engine.Inequality, emit func()) {
	relaxedResource{s, p.views[0].tasks, build.Constant(1), q, emit}.separate(at)
}

func (r relaxedResource) least(e build.Expr) int64 { return e.At(r.s.RootMin(e.Var)) }
func (r relaxedResource) most(e build.Expr) int64  { return e.At(r.s.RootMax(e.Var)) }

// add adds coef · e to the left side.
func (r relaxedResource) add(coef int64, e build.Expr) {
	r.q.Add(coef*e.Scale, e.Var)
	r.q.Bound -= coef * e.Offset
}

// isModest reports whether every sum below fits 64 bits.
func (r relaxedResource) isModest() bool {
	size := func(e build.Expr) int64 {
		return max(arith.Abs(r.least(e)), arith.Abs(r.most(e)), arith.Abs(e.Offset), e.Scale)
	}
	var times, uses int64
	for _, t := range r.tasks {
		times, uses = max(times, size(t.start), size(t.length)), arith.SatAdd(uses, size(t.use))
	}
	r.s.Spend(3 * len(r.tasks))
	return arith.SatMul(times, arith.SatAdd(uses, size(r.capacity))) < 1<<29
}

// isElastic reports whether the energy of a window depends on anything but the starts.
func (r relaxedResource) isElastic() bool {
	return r.least(r.capacity) < r.most(r.capacity) || slices.ContainsFunc(r.tasks, func(t task) bool { return !t.rigid })
}

func (r relaxedResource) relax() {
	if r.isElastic() && r.isModest() {
		starts, ends := r.horizons()
		r.fitEnergy(window{starts[0], ends[len(ends)-1]})
		r.emit()
	}
}

func (r relaxedResource) separate(at engine.Point) {
	if !r.isModest() {
		return
	}
	r.emit = at.IfViolated(r.q, r.emit)
	// Only the root moves the windows, and their rows stay in the program.
	if r.s.Level() == 0 && r.isElastic() {
		starts, ends := r.horizons()
		for _, from := range starts {
			for _, to := range ends {
				if from < to {
					r.fitEnergy(window{from, to})
					r.emit()
				}
			}
		}
	}
	r.separateCompletions(at, false)
	r.separateCompletions(at, true)
}

// horizons returns some of the earliest starts and of the latest ends.
func (r relaxedResource) horizons() (starts, ends []int64) {
	for _, t := range r.tasks {
		starts, ends = append(starts, r.least(t.start)), append(ends, r.most(t.start)+r.most(t.length))
	}
	return spread(starts), spread(ends)
}

// spread returns a few of the times in order, the first and the last among them.
func spread(times []int64) []int64 {
	const most = 8
	slices.Sort(times)
	if times = slices.Compact(times); len(times) <= most {
		return times
	}
	for i := range most {
		times[i] = times[i*(len(times)-1)/(most-1)]
	}
	return times[:most]
}

// fitEnergy says that what the tasks must spend in a window fits into it.
func (r relaxedResource) fitEnergy(w window) {
	r.add(w.from-w.to, r.capacity)
	for _, t := range r.tasks {
		first, last, length := r.least(t.start), r.most(t.start), r.least(t.length)
		r.add(max(0, min(length, w.to-w.from, first+length-w.from, w.to-last)), t.use)
		if first >= w.from && last+r.most(t.length) <= w.to {
			r.add(r.least(t.use), t.length.Plus(-length))
		}
	}
	r.s.Spend(4 * len(r.tasks))
}

// separateCompletions says that tasks which are released at some time cannot all start early:
// their energy is, on average, no earlier than if it filled the resource from then on
// (Queyranne 1993). Mirrored, they cannot all end late.
func (r relaxedResource) separateCompletions(at engine.Point, mirrored bool) {
	type piece struct {
		start          build.Expr
		length, energy int64
		middle         float64
	}
	var pieces []piece
	var releases []int64
	for _, t := range r.tasks {
		start, length := t.start, r.least(t.length)
		if mirrored {
			start = start.Plus(length).Neg()
		}
		if energy := length * r.least(t.use); energy > 0 {
			middle := float64(float64(start.Scale)*at(start.Var)) + float64(start.Offset) + float64(float64(length)/2)
			pieces, releases = append(pieces, piece{start, length, energy, middle}), append(releases, r.least(start))
		}
	}
	slices.SortStableFunc(pieces, func(p, q piece) int { return cmp.Compare(p.middle, q.middle) })
	capacity := max(1, r.most(r.capacity))
	r.s.Spend(12 * len(pieces))
	for _, release := range spread(releases) {
		var energy, moment, squares, deepest float64
		size := 0
		for i, p := range pieces {
			if e := float64(p.energy); r.least(p.start) >= release {
				energy, moment, squares = energy+e, moment+float64(e*(p.middle-float64(release))), squares+float64(e*e)
				if depth := (float64(energy*energy/float64(2*capacity)) - moment) / math.Sqrt(squares); depth > deepest {
					size, deepest = i+1, depth
				}
			}
		}
		if r.s.Spend(len(pieces)); size == 0 {
			continue
		}
		var total, own int64
		for _, p := range pieces[:size] {
			if r.least(p.start) >= release {
				r.add(-p.energy, p.start)
				total, own = total+p.energy, own+p.energy*p.length
			}
		}
		r.q.Bound -= total*release + arith.CeilDiv(arith.CeilDiv(total*total, capacity)-own, 2)
		r.emit()
	}
}
