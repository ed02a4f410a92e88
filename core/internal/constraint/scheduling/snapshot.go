package scheduling

import (
	"cmp"
	"slices"

	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
)

// job is a task cut down to its least length and use. Its start lies from est
// to lst(), and its end from ect() to lct.
type job struct{ est, lct, length, use int64 }

func (j *job) lst() int64 { return j.lct - j.length }
func (j *job) ect() int64 { return j.est + j.length }

// snapshot is the jobs of a resource as a run found them. A rule is written for
// earliest starts only, and reaches the latest ends through a mirrored snapshot,
// in which time runs backwards.
type snapshot struct {
	tasks    []task
	mirrored bool

	jobs         []job
	byEst, byLct ranking
	reason       []engine.Atom
}

func newSnapshots(tasks []task) [2]snapshot {
	var pair [2]snapshot
	for i := range pair {
		n := len(tasks)
		pair[i] = snapshot{tasks: tasks, mirrored: i == 1, jobs: make([]job, n), byEst: newRanking(n), byLct: newRanking(n)}
	}
	return pair
}

// energyFits reports whether no sum of times and energies can overflow.
func energyFits(b *build.Builder, tasks []task, capacity int64) bool {
	var reach, lengths int64
	for _, t := range tasks {
		reach = max(reach, -t.start.Min(b), t.start.Max(b))
		lengths = arith.SatAdd(lengths, t.length.Max(b))
		capacity = max(capacity, t.use.Max(b))
	}
	return arith.SatMul(arith.SatAdd(reach, lengths), capacity) < 1<<58
}

func wakeOnTasks(b *build.Builder, id engine.PropagatorID, tasks []task) {
	for _, t := range tasks {
		b.WakeOnBounds(id, t.start.Var)
		b.WakeOnMin(id, t.length.Var)
		b.WakeOnMin(id, t.use.Var)
	}
}

func (v *snapshot) take(s *engine.Propagation) {
	for i := range v.tasks {
		t := &v.tasks[i]
		length := t.length.Min(s)
		j := job{t.start.Min(s), t.start.Max(s) + length, length, t.use.Min(s)}
		if v.mirrored {
			j.est, j.lct = -j.lct, -j.est
		}
		v.jobs[i] = j
	}
	v.byEst.sort(func(i int32) int64 { return v.jobs[i].est })
	v.byLct.sort(func(i int32) int64 { return v.jobs[i].lct })
	s.Spend(2 * len(v.jobs))
}

// startsFrom returns the atom that job i starts at t or later.
func (v *snapshot) startsFrom(i int32, t int64) engine.Atom {
	if v.mirrored {
		return atMost(v.tasks[i].start, -t-v.jobs[i].length)
	}
	return atLeast(v.tasks[i].start, t)
}

// startsBy returns the atom that job i starts at t or earlier.
func (v *snapshot) startsBy(i int32, t int64) engine.Atom { return v.startsFrom(i, t+1).Not() }

// cite adds bounds of job i to the reason, and that the job is as large as it is.
func (v *snapshot) cite(i int32, bounds ...engine.Atom) {
	v.reason = v.tasks[i].appendSize(append(v.reason, bounds...), v.jobs[i].length, v.jobs[i].use)
}

// conclude pushes what follows from the reason, and empties that.
func (v *snapshot) conclude(s *engine.Propagation, push engine.Atom) bool {
	s.Spend(len(v.jobs) + len(v.reason))
	why := s.Because(0, v.reason...)
	v.reason = v.reason[:0]
	return s.Push(push, why)
}

// ranking is jobs in ascending order of a key.
type ranking []ranked

type ranked struct {
	key int64
	job int32
}

func newRanking(n int) ranking {
	r := make(ranking, n)
	for i := range r {
		r[i].job = int32(i)
	}
	return r
}

// sort sorts by insertion while the last order proves nearly right.
func (r ranking) sort(key func(job int32) int64) {
	for i := range r {
		r[i].key = key(r[i].job)
	}
	moves := 16 * len(r)
	for i, next := range r {
		for ; i > 0 && r[i-1].key > next.key; i-- {
			r[i] = r[i-1]
			moves--
		}
		if r[i] = next; moves < 0 {
			slices.SortFunc(r, func(p, q ranked) int { return cmp.Compare(p.key, q.key) })
			return
		}
	}
}
