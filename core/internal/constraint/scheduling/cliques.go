package scheduling

import (
	"cmp"
	"slices"

	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
)

const (
	mostCliqueTasks = 256
	mostCliques     = 4
)

// exclusions is the graph of the intervals that cannot overlap, whether for a resource or for a precedence.
type exclusions struct {
	tasks []task // the longest first
	apart [][]bool
}

// cliques returns disjunctive resources that no one resource of the model shows, and that are about as
// busy as the busiest of those. Each grows greedily from one task.
func (all resources) cliques(b *build.Builder) (implied resources) {
	g, ok := all.exclusions(b)
	if !ok {
		return nil
	}
	var busiest int64
	for _, r := range all {
		busiest = max(busiest, r.busy(b))
	}
	var found [][]int
	for seed := range g.tasks {
		found = append(found, g.grow(seed))
	}
	length := func(clique []int) (sum int64) {
		for _, i := range clique {
			sum += g.tasks[i].length.Min(b)
		}
		return sum
	}
	slices.SortStableFunc(found, func(p, q []int) int { return cmp.Compare(length(q), length(p)) })
	var kept [][]int
	for _, clique := range found {
		if len(kept) == mostCliques || length(clique) <= busiest {
			break
		}
		if len(clique) < 3 || slices.ContainsFunc(kept, func(other []int) bool { return slices.Equal(other, clique) }) {
			continue
		}
		r := resource{capacity: 1}
		for _, i := range clique {
			r.tasks = append(r.tasks, g.tasks[i])
		}
		kept, implied = append(kept, clique), append(implied, r)
	}
	return implied
}

// grow makes a clique of a task, by adding the longest one that will do.
func (g *exclusions) grow(seed int) []int {
	var clique, open []int
	for i := range g.tasks {
		open = append(open, i)
	}
	for next := seed; ; next = open[0] {
		clique = append(clique, next)
		if open = slices.DeleteFunc(open, func(i int) bool { return !g.apart[next][i] }); len(open) == 0 {
			slices.Sort(clique)
			return clique
		}
	}
}

func (all resources) exclusions(b *build.Builder) (*exclusions, bool) {
	g, index := &exclusions{}, map[build.Task]int{}
	counts := func(t task) bool { return t.use.Min(b) > 0 && t.length.Min(b) > 0 }
	for _, r := range all {
		for _, t := range r.tasks {
			if _, known := index[t.interval()]; !known && counts(t) {
				index[t.interval()] = 0
				g.tasks = append(g.tasks, newTask(b, t.start, t.length, build.Constant(1)))
			}
		}
	}
	if len(g.tasks) > mostCliqueTasks || !energyFits(b, g.tasks, 1) {
		return nil, false
	}
	slices.SortStableFunc(g.tasks, func(t, u task) int { return cmp.Compare(u.length.Min(b), t.length.Min(b)) })
	for i, t := range g.tasks {
		index[t.interval()] = i
		g.apart = append(g.apart, make([]bool, len(g.tasks)))
	}
	g.addPrecedences(b)
	for _, r := range all {
		tasks := slices.DeleteFunc(slices.Clone(r.tasks), func(t task) bool { return !counts(t) })
		for k, t := range tasks {
			for _, u := range tasks[:k] {
				if t.use.Min(b)+u.use.Min(b) > r.capacity {
					g.separate(index[t.interval()], index[u.interval()])
				}
			}
		}
	}
	return g, true
}

func (g *exclusions) separate(i, j int) { g.apart[i][j], g.apart[j][i] = i != j, i != j }

// addPrecedences separates each task from those that a chain of precedences puts before it.
func (g *exclusions) addPrecedences(b *build.Builder) {
	for j, later := range g.tasks {
		if later.start.Scale != 1 || arith.Abs(later.start.Offset) > farTail || later.start.Var == engine.One {
			continue
		}
		to := tailsTo(b, later.start, 16*len(g.tasks))
		for i, t := range g.tasks {
			if to.after(&b.Domains, t) >= 0 {
				g.separate(i, j)
			}
		}
	}
}
