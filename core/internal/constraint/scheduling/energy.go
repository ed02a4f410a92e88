package scheduling

import (
	"slices"

	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/constraint/throttle"
	"example.com/portfolio/core/internal/engine"
)

// energy is time-table edge finding. For each window from an earliest start to a
// latest end, it adds up the compulsory parts there and the rest of the jobs that
// lie within. If that overfills the window it fails, and otherwise it delays the
// job that would add the most. A run costs O(n²), so it is throttled.
//
// An explanation says of each job only that it spends so long in the window:
// Schutt, Feydy and Stuckey, "Explaining time-table-edge-finding propagation for
// the cumulative resource constraint" (2013).
type energy struct {
	capacity build.Expr

	throttle throttle.Throttle
	views    [2]snapshot
	parts    []part
	loose    []looseJob // by earliest start
}

// looseJob is a job that is more than its compulsory part.
type looseJob struct {
	job
	index       int32
	free        int64 // the energy outside its part
	partsBeyond int64 // the energy of all parts from its earliest start on
}

// window is the times from..to−1.
type window struct{ from, to int64 }

const (
	mostEnergyTasks = 1000 // keeps one run within some milliseconds
	energyPause     = 16   // a run costs more, and finds less, than one of sequencing
)

func postEnergy(b *build.Builder, tasks []task, capacity build.Expr) {
	if len(tasks) < 3 || len(tasks) > mostEnergyTasks || !energyFits(b, tasks, capacity.Max(b)) {
		return
	}
	pace := throttle.New(b.Options.Throttle).Heavier(energyPause)
	id := b.Post(&energy{capacity: capacity, throttle: pace, views: newSnapshots(tasks)}, engine.Costly)
	wakeOnTasks(b, id, tasks)
	b.WakeOnMin(id, capacity.Var.Neg())
}

func (p *energy) Fork() engine.Propagator {
	return &energy{capacity: p.capacity, throttle: p.throttle, views: newSnapshots(p.views[0].tasks)}
}

func (p *energy) Propagate(s *engine.Propagation) bool {
	return p.throttle.Run(s, func(s *engine.Propagation) bool { return p.sweep(s, &p.views[0]) && p.sweep(s, &p.views[1]) })
}

func (p *energy) sweep(s *engine.Propagation, v *snapshot) bool {
	v.take(s)
	p.parts, p.loose = p.parts[:0], p.loose[:0]
	for i := range v.jobs {
		j := &v.jobs[i]
		if r := (part{j.lst(), j.ect(), j.use}); !r.isEmpty() {
			p.parts = append(p.parts, r)
		}
	}
	for _, r := range v.byEst {
		j := v.jobs[r.job]
		if free := j.use * min(j.length, j.lst()-j.est); free > 0 {
			p.loose = append(p.loose, looseJob{j, r.job, free, p.partsFrom(j.est)})
		}
	}
	s.Spend(len(p.loose) * len(p.parts) >> 2)
	var previous *job
	for _, r := range v.byLct {
		j := &v.jobs[r.job]
		if j.use == 0 || j.est == j.lst() || previous != nil && previous.lct == j.lct {
			continue
		}
		if previous = j; !p.sweepWindows(s, v, j.lct) {
			return false
		}
	}
	return true
}

func (p *energy) partsFrom(t int64) int64 {
	var sum int64
	for _, r := range p.parts {
		sum += r.use * max(0, r.to-max(r.from, t))
	}
	return sum
}

// sweepWindows tries the windows that close at end, the shortest first.
func (p *energy) sweepWindows(s *engine.Propagation, v *snapshot, end int64) bool {
	capacity, taken := p.capacity.Max(s), -p.partsFrom(end)
	var greediest *looseJob
	var demand int64 // what it would add by starting at its earliest
	s.Spend(len(p.loose)>>2 + 1)
	for k := len(p.loose) - 1; k >= 0; k-- {
		j := &p.loose[k]
		switch {
		case j.est >= end:
			continue
		case j.lct <= end:
			taken += j.free
		default:
			taken += j.use * max(0, end-max(j.lst(), j.ect()))
			if extra := j.use * (min(j.length, end-j.est) - max(0, end-j.lst())); extra > demand {
				greediest, demand = j, extra
			}
		}
		spare := capacity*(end-j.est) - taken - j.partsBeyond
		if spare >= demand {
			continue
		}
		if spare < 0 {
			return p.delay(s, v, window{j.est, end}, noTask, capacity)
		}
		if !p.delay(s, v, window{j.est, end}, greediest.index, capacity) {
			return false
		}
		demand = spare
	}
	return true
}

// overlap returns how long a job runs in w, wherever it starts.
func (w window) overlap(j *job) int64 {
	return max(0, min(j.length, w.to-w.from, j.ect()-w.from, w.to-j.lst()))
}

// delay makes a job start so late that what it has in w fits there. It fails if
// the others overfill w by themselves, as they do when there is no such job.
func (p *energy) delay(s *engine.Propagation, v *snapshot, w window, pushed int32, capacity int64) bool {
	room := capacity * (w.to - w.from)
	for i := range v.jobs {
		if j := &v.jobs[i]; int32(i) != pushed {
			room -= j.use * w.overlap(j)
		}
	}
	s.Spend(len(v.jobs) >> 1)
	push, slack := engine.Never, -room-1
	if room >= 0 {
		j := &v.jobs[pushed]
		fits := room / j.use
		if push = v.startsFrom(pushed, w.to-fits); s.Holds(push) {
			return true
		}
		v.cite(pushed, v.startsFrom(pushed, w.from+fits+1-j.length))
		slack += j.use * (fits + 1)
	}
	for _, r := range slices.Backward(v.byEst) {
		j := &v.jobs[r.job]
		inside := w.overlap(j)
		switch {
		case r.job == pushed:
		case j.use*inside <= slack:
			slack -= j.use * inside
		default:
			v.cite(r.job, v.startsFrom(r.job, w.from+inside-j.length), v.startsBy(r.job, w.to-inside))
		}
	}
	v.reason = append(v.reason, atMost(p.capacity, capacity))
	return v.conclude(s, push)
}
