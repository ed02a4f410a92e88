package scheduling

import (
	"cmp"
	"math"
	"slices"

	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
)

// timetable keeps each task away from the times at which the compulsory parts
// of the others leave no room for it, and bounds lengths, uses and the capacity
// likewise. The profile is kept from run to run and repaired from a log after
// backtracking, so a run looks only at the tasks that moved and at those that
// the profile has grown under.
//
// Explanations are lazy, and speak of one point in time where they can: Schutt,
// Feydy, Stuckey and Wallace, "Explaining the cumulative propagator" (2011).
type timetable struct {
	tasks     []task  // the heaviest first
	heaviest  []int64 // the greatest use of each task
	capacity  build.Expr
	leaps     bool // see leap
	dismisses bool // see dismiss
	// The lengths of log and findings, which backtracking thus cuts short.
	logged, found engine.Cell

	started   bool
	profile   profile
	parts     []part // by task, as laid in the profile
	log       []replacement
	findings  []finding
	stale     []side // by task: what the current run has to look at
	due       []int32
	obstacles []finding
	atoms     []engine.Atom
}

type replacement struct {
	task int32
	old  part
}

// side is a set of ends of a task's window. A tag is a task and a side.
type side uint8

const (
	early side = 1 << iota
	late
	sideBits = 2
)

// capacityTag is the only tag without a side.
const capacityTag engine.Tag = 0

// pointwiseSteps is the most pushes that a task takes to pass one segment. Past
// that it leaps, at the price of an explanation that spans the segment.
const pointwiseSteps = 4

func postTimetable(b *build.Builder, tasks []task, capacity build.Expr) {
	p := &timetable{
		tasks: slices.Clone(tasks), capacity: capacity, logged: b.NewCell(0), found: b.NewCell(0),
		profile: newProfile(), parts: make([]part, len(tasks)), stale: make([]side, len(tasks)),
		leaps: len(tasks) > b.Options.LightAbove, dismisses: b.Options.OptionalTasks,
	}
	slices.SortStableFunc(p.tasks, func(t, u task) int { return cmp.Compare(u.use.Max(b), t.use.Max(b)) })
	id := b.Post(p, engine.Medium)
	for i, t := range p.tasks {
		p.heaviest = append(p.heaviest, t.use.Max(b))
		tag := engine.Tag(i) << sideBits
		b.Track(id, t.start.Var, tag|engine.Tag(early))
		b.Track(id, t.start.Var.Neg(), tag|engine.Tag(late))
		b.Track(id, t.length.Var, tag|engine.Tag(early|late))
		b.Track(id, t.use.Var, tag|engine.Tag(early|late))
	}
	b.Track(id, capacity.Var.Neg(), capacityTag)
}

func (p *timetable) Fork() engine.Propagator {
	c := *p
	c.profile, c.parts, c.stale = slices.Clone(p.profile), slices.Clone(p.parts), slices.Clone(p.stale)
	c.log = slices.Clone(p.log) // what probing laid is taken out only by the next run
	c.findings, c.due, c.obstacles, c.atoms = nil, nil, nil, nil
	return &c
}

func (p *timetable) Propagate(s *engine.Propagation) bool {
	p.rewind(s)
	everything := !p.started
	p.started = true
	for _, tag := range s.Changes() {
		if tag == capacityTag {
			everything = true
		} else {
			p.mark(int32(tag>>sideBits), side(tag)&(early|late))
		}
	}
	ok := true
	if everything {
		for i := range p.tasks {
			p.mark(int32(i), early|late)
		}
		ok = p.holdUp(s, p.profile.highest(math.MinInt64, math.MaxInt64))
	}
	ok = ok && p.growProfile(s)
	for _, i := range p.due {
		ok = ok && p.filter(s, i, p.stale[i])
		p.stale[i] = 0
	}
	s.Spend(3 * len(p.due))
	p.due = p.due[:0]
	s.Set(p.logged, int64(len(p.log)))
	s.Set(p.found, int64(len(p.findings)))
	return ok
}

func (p *timetable) mark(i int32, sides side) {
	if p.stale[i] == 0 {
		p.due = append(p.due, i)
	}
	p.stale[i] |= sides
}

// rewind takes out of the profile what backtracking has undone.
func (p *timetable) rewind(s *engine.Propagation) {
	p.findings = p.findings[:s.Get(p.found)]
	kept := s.Get(p.logged)
	undone := p.log[kept:]
	for _, r := range undone {
		if p.stale[r.task] == 0 { // only a task's oldest entry counts
			p.stale[r.task] = early
			p.replace(s, r.task, r.old)
		}
	}
	for _, r := range undone {
		p.stale[r.task] = 0
	}
	p.log = p.log[:kept]
}

// replace changes the part of a task, and returns the highest segment under it, if any.
func (p *timetable) replace(s *engine.Propagation, i int32, next part) (peak int, laid bool) {
	s.Spend(4 + len(p.profile)>>4)
	if old := p.parts[i]; !old.isEmpty() {
		p.profile.remove(old)
	}
	p.parts[i] = next
	if next.isEmpty() {
		return 0, false
	}
	return p.profile.add(next), true
}

// growProfile lays the parts of the marked tasks, and marks those that it may push.
func (p *timetable) growProfile(s *engine.Propagation) bool {
	grown := part{from: math.MaxInt64, to: math.MinInt64}
	for _, i := range p.due {
		t, old := &p.tasks[i], p.parts[i]
		next := part{t.start.Max(s), t.start.Min(s) + t.length.Min(s), t.use.Min(s)}
		if next.from >= next.to || next == old {
			continue
		}
		if s.Level() > 0 {
			p.log = append(p.log, replacement{i, old})
		}
		peak, laid := p.replace(s, i, next)
		if !laid {
			continue
		}
		if !p.holdUp(s, peak) {
			return false
		}
		if next.use == old.use && next.from == old.from {
			next.from = old.to
		} else if next.use == old.use && next.to == old.to {
			next.to = old.from
		}
		grown = part{min(grown.from, next.from), max(grown.to, next.to), max(grown.use, p.profile[peak].height)}
	}
	if !grown.isEmpty() {
		p.markReaching(s, grown)
	}
	return true
}

// markReaching marks the tasks that touch a region at either end of their window,
// and are too heavy to lie on top of it.
func (p *timetable) markReaching(s *engine.Propagation, region part) {
	room, i := p.capacity.Max(s)-region.use, 0
	for ; i < len(p.tasks) && p.heaviest[i] > room; i++ {
		t := &p.tasks[i]
		first, last := t.start.Min(s), t.start.Max(s)
		if first >= region.to || first == last && t.rigid {
			continue
		}
		length := t.length.Max(s)
		if first+length > region.from {
			p.mark(int32(i), early)
		}
		if last < region.to && last+length > region.from {
			p.mark(int32(i), late)
		}
	}
	s.Spend(i >> 1)
}

// holdUp makes the capacity at least the height of a segment.
func (p *timetable) holdUp(s *engine.Propagation, k int) bool {
	height := p.profile[k].height
	if height <= p.capacity.Min(s) {
		return true
	}
	from := p.profile[k].from
	middle := from + int64(uint64(p.profile[k+1].from-from-1)/2)
	why := p.reason(s, finding{needsCapacity, noTask, middle, middle + 1})
	if height > p.capacity.Max(s) {
		return s.Fail(why)
	}
	return s.Push(atLeast(p.capacity, height), why)
}

func (p *timetable) filter(s *engine.Propagation, i int32, sides side) bool {
	t := &p.tasks[i]
	if !t.rigid && !p.lighten(s, i) {
		return false
	}
	use, length := t.use.Min(s), t.length.Min(s)
	if use == 0 {
		return !p.dismisses || p.dismiss(s, i, length)
	}
	room := p.capacity.Max(s) - use
	if length > 0 && !t.start.Fixed(s) {
		if sides&early != 0 && !p.delay(s, i, length, room) || sides&late != 0 && !p.hasten(s, i, length, room) {
			return false
		}
	}
	return t.rigid || p.shorten(s, i, room)
}

// delay moves the earliest start past the segments that are higher than room. It
// stops at the task's own part: an overload there shows once that has grown.
func (p *timetable) delay(s *engine.Propagation, i int32, length, room int64) bool {
	if p.leaps {
		return p.leap(s, i, length, room)
	}
	start, profile := p.tasks[i].start, p.profile
	first, last := start.Min(s), start.Max(s)
	for k := profile.find(first); profile[k].from < min(first+length, last); k++ {
		s.Spend(1)
		to := min(profile[k+1].from, last)
		if profile[k].height <= room || to <= first {
			continue
		}
		why := p.reason(s, finding{startsLater, i, profile[k].from, to})
		step := stride(to-first, length)
		for ; first < to; first = start.Min(s) {
			if !s.Push(atLeast(start, first+min(step, to-first)), why) {
				return false
			}
		}
	}
	return true
}

// hasten mirrors delay for the latest start.
func (p *timetable) hasten(s *engine.Propagation, i int32, length, room int64) bool {
	start, profile := p.tasks[i].start, p.profile
	first, last := start.Min(s), start.Max(s)
	partEnd := first + p.tasks[i].length.Min(s)
	for k := profile.find(last + length - 1); k >= 0 && profile[k+1].from > max(last, partEnd); k-- {
		s.Spend(1)
		if profile[k].height <= room {
			continue
		}
		from := max(profile[k].from, partEnd)
		target := max(from-length, first)
		if target >= last {
			continue
		}
		why := p.reason(s, finding{startsEarlier, i, from, profile[k+1].from})
		step := stride(last-target, length)
		for ; last > target; last = start.Max(s) {
			if !s.Push(atMost(start, last-min(step, last-target)), why) {
				return false
			}
		}
	}
	return true
}

// stride returns how far each push takes a task that has a distance to go.
func stride(distance, length int64) int64 {
	if distance <= length || distance/pointwiseSteps > length {
		return distance
	}
	return length
}

// shorten makes a task end before the first segment after its latest start that
// is higher than room.
func (p *timetable) shorten(s *engine.Propagation, i int32, room int64) bool {
	t := &p.tasks[i]
	if t.length.Fixed(s) {
		return true
	}
	first := t.start.Min(s)
	from, to := max(t.start.Max(s), first+t.length.Min(s)), first+t.length.Max(s)
	for k := p.profile.find(from); max(from, p.profile[k].from) < to; k++ {
		s.Spend(1)
		if p.profile[k].height > room {
			full := max(from, p.profile[k].from)
			return s.Push(atMost(t.length, full-first), p.reason(s, finding{isShorter, i, full, full + 1}))
		}
	}
	return true
}

// lighten limits a task's use to the room that the others leave over its part.
func (p *timetable) lighten(s *engine.Propagation, i int32) bool {
	use, own := p.tasks[i].use, p.parts[i]
	if own.from >= own.to || use.Fixed(s) {
		return true
	}
	s.Spend(3)
	peak := p.profile[p.profile.highest(own.from, own.to)]
	room := p.capacity.Max(s) - (peak.height - own.use)
	if use.Max(s) <= room {
		return true
	}
	full := max(peak.from, own.from)
	return s.Push(atMost(use, room), p.reason(s, finding{usesLess, i, full, full + 1}))
}
