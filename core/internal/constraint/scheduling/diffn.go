package scheduling

import (
	"math"

	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/model"
)

func init() {
	build.Register("portfolio_diffn", func(b *build.Builder, c model.Constraint) { postDiffn(b, c, true) })
	build.Register("portfolio_diffn_nonstrict", func(b *build.Builder, c model.Constraint) { postDiffn(b, c, false) })
}

// box is an interval on each axis. It must avoid the others only if it is present.
type box struct {
	sides   [2]build.Task
	present engine.Lit // a Boolean
}

// postDiffn adds that no two boxes overlap; unless it is strict, a box with a
// side of zero is absent. Few boxes have four literals per pair, one for each
// way of lying apart, and many have a propagator of the same strength. Seen
// along either axis, the boxes also form a cumulative resource.
func postDiffn(b *build.Builder, c model.Constraint, strict bool) {
	boxes := make([]box, len(c.Vars(0)))
	for i := range boxes {
		r := &boxes[i]
		r.present = engine.True
		for axis := range r.sides {
			size := b.Expr(c.Vars(2 + axis)[i])
			r.sides[axis] = build.Task{Start: b.Expr(c.Vars(axis)[i]), Duration: size}
			if !strict {
				r.present = both(b, r.present, b.Is(size, 0).Not())
			}
		}
	}
	if affordPairs(b, len(boxes), 4) {
		separatePairs(b, boxes)
	} else {
		postSeparation(b, boxes)
	}
	for axis := 0; axis < 2 && !b.Infeasible(); axis++ {
		project(b, boxes, axis)
	}
}

func separatePairs(b *build.Builder, boxes []box) {
	known := ordersOf(b)
	sides := make([][2]numbered, len(boxes))
	for i, r := range boxes {
		sides[i] = [2]numbered{known.number(b, r.sides[0]), known.number(b, r.sides[1])}
		for j, q := range boxes[:i] {
			if mustAvoid(b, r.sides[0], q.sides[0]) || mustAvoid(b, r.sides[1], q.sides[1]) {
				continue
			}
			clause := []engine.Lit{r.present.Not(), q.present.Not()}
			for axis := range 2 {
				u, v := r.sides[1-axis], q.sides[1-axis]
				onlyWay := b.IsTrue(r.present) && b.IsTrue(q.present) && !canPrecede(b, u, v) && !canPrecede(b, v, u)
				o := known.of(b, sides[i][axis], sides[j][axis], onlyWay)
				clause = append(clause, o.before, o.after)
			}
			b.AddRowClause(clause...)
		}
	}
}

// project adds that the boxes over any point of an axis fit into the room on the other.
func project(b *build.Builder, boxes []box, axis int) {
	var tasks []task
	var heights []build.Task
	floor, top := int64(math.MaxInt64), int64(math.MinInt64)
	for _, r := range boxes {
		along, across := r.sides[axis], r.sides[1-axis]
		if along.Duration.Min(b) >= 0 && across.Duration.Min(b) >= 0 {
			tasks, heights = append(tasks, newTask(b, along.Start, along.Duration, across.Duration)), append(heights, across)
			floor, top = min(floor, across.Start.Min(b)), max(top, lastEnd(&b.Domains, across))
		}
	}
	if len(tasks) < 3 || top > min(floor, 0)+engine.MaxValue {
		return
	}
	recordResource(b, tasks, top-floor)
	highest := b.NewInt(model.Range(floor, top))
	postCeiling(b, highest, heights)
	room := build.Of(highest).Plus(-floor)
	postTimetable(b, tasks, room)
	postEnergy(b, tasks, room)
}
