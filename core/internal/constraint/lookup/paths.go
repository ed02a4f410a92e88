package lookup

import (
	"slices"

	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
)

// paths makes a diagram domain consistent with no literal for a node or an arc. An arc dies
// with its label, or with the last arc into its source or out of its target, and a label is
// false once its arcs are dead. A push is explained by walking from those arcs to the labels
// that killed them: Gange, Stuckey and Szymanek, "MDD propagators with explanation" (2011).
type paths struct {
	labels []engine.Lit // layer after layer
	// An arc meets three groups: the exits of its source, the entries of its target, and
	// the arcs of its label. The groups of the labels come first, with the labels' numbers.
	groupsOf [][3]groupID
	starts   []int32 // by group, and one more: where its arcs begin in members
	members  []arcID
	killed   engine.Cell // the length of log, which backtracking thus cuts short

	started bool
	alive   []int32 // by group
	fates   []fate  // by arc
	log     []arcID
	emptied []groupID
	marked  []bool // by group, while explaining
	queue   []groupID
}

type (
	arcID   int32
	groupID int32
)

// The places of groupsOf. The two groups of a node have neighbouring numbers: see twin.
const (
	ofLabel = iota
	ofSource
	ofTarget
)

// fate is 0 while an arc is alive, and then one more than the place of the group that took it along.
type fate uint8

// twin returns the entries of the node that has the given exits, and the reverse.
func twin(g groupID) groupID { return g ^ 1 }

func postPaths(b *build.Builder, d diagram, labels [][]engine.Lit) {
	p := &paths{labels: slices.Concat(labels...), groupsOf: make([][3]groupID, 0, d.size()), killed: b.NewCell(0)}
	label, sources, width := groupID(0), groupID(len(p.labels)+1)&^1, groupID(1)
	for i, arcs := range d {
		targets := sources + 2*width
		width = 0
		for _, a := range arcs {
			p.groupsOf = append(p.groupsOf, [3]groupID{label + groupID(a.on), sources + 2*groupID(a.from), twin(targets + 2*groupID(a.to))})
			width = max(width, groupID(a.to)+1)
		}
		label, sources = label+groupID(len(labels[i])), targets
	}
	p.listMembers(int(sources + 2*width))
	id := b.Post(p, engine.Medium)
	for i, l := range p.labels {
		b.Track(id, engine.Var(l.Not()), engine.Tag(i))
	}
}

func (p *paths) listMembers(groups int) {
	p.alive, p.starts = make([]int32, groups), make([]int32, groups+1)
	p.members, p.fates = make([]arcID, 3*len(p.groupsOf)), make([]fate, len(p.groupsOf))
	for _, met := range p.groupsOf {
		for _, g := range met {
			p.starts[g+1]++
		}
	}
	for g := range groups {
		p.starts[g+1] += p.starts[g]
	}
	for a, met := range p.groupsOf {
		for _, g := range met {
			p.members[p.starts[g]+p.alive[g]] = arcID(a)
			p.alive[g]++
		}
	}
}

func (p *paths) Fork() engine.Propagator {
	fork := *p
	fork.alive, fork.fates, fork.log = slices.Clone(p.alive), slices.Clone(p.fates), slices.Clone(p.log)
	fork.emptied, fork.marked, fork.queue = nil, nil, nil
	return &fork
}

func (p *paths) arcsOf(g groupID) []arcID { return p.members[p.starts[g]:p.starts[g+1]] }

func (p *paths) Propagate(s *engine.Propagation) bool {
	p.revive(s)
	before := len(p.log)
	if !p.started {
		p.started = true
		for g, l := range p.labels {
			if s.IsFalse(l) {
				p.kill(s, groupID(g), ofLabel)
			}
		}
	}
	for _, g := range s.Changes() {
		p.kill(s, groupID(g), ofLabel)
	}
	ok := true
	for next := 0; ok && next < len(p.emptied); next++ {
		switch g := p.emptied[next]; {
		case int(g) < len(p.labels):
			ok = s.IsFalse(p.labels[g]) || s.Assign(p.labels[g].Not(), s.Lazy(engine.Hint(g)))
		case g&1 == 0:
			p.kill(s, twin(g), ofTarget)
		default:
			p.kill(s, twin(g), ofSource)
		}
	}
	p.emptied = p.emptied[:0]
	s.Spend(2 * (len(p.log) - before))
	if s.Level() == 0 {
		p.log = p.log[:0]
	}
	s.Set(p.killed, int64(len(p.log)))
	return ok
}

// revive brings back the arcs whose death backtracking has undone.
func (p *paths) revive(s *engine.Propagation) {
	kept := int(s.Get(p.killed))
	s.Spend(len(p.log) - kept)
	for _, a := range p.log[kept:] {
		p.fates[a] = 0
		for _, g := range p.groupsOf[a] {
			p.alive[g]++
		}
	}
	p.log = p.log[:kept]
}

// kill ends the arcs of a group, which has the given place among theirs.
func (p *paths) kill(s *engine.Propagation, group groupID, place fate) {
	if p.alive[group] == 0 {
		return
	}
	arcs := p.arcsOf(group)
	s.Spend(len(arcs) >> 3)
	for _, a := range arcs {
		if p.fates[a] != 0 {
			continue
		}
		p.fates[a], p.log = place+1, append(p.log, a)
		for _, g := range p.groupsOf[a] {
			if p.alive[g]--; p.alive[g] == 0 && g != group {
				p.emptied = append(p.emptied, g)
			}
		}
	}
}

// Explain goes outwards layer by layer. It first names the labels that it must, since the
// walk can then stop at their other arcs.
func (p *paths) Explain(s *engine.Domains, dst []engine.Atom, _ engine.Atom, hint engine.Hint, _ engine.Time) []engine.Atom {
	if p.marked == nil {
		p.marked = make([]bool, len(p.alive))
	}
	var named []groupID
	p.queue = append(p.queue[:0], groupID(hint))
	for done := 0; done < len(p.queue); {
		wave := p.queue[done:]
		done = len(p.queue)
		for _, g := range wave {
			s.Spend(2 * len(p.arcsOf(g)))
			for _, a := range p.arcsOf(g) {
				if label := p.groupsOf[a][ofLabel]; p.fates[a] == ofLabel+1 && !p.marked[label] {
					p.marked[label], named, dst = true, append(named, label), append(dst, s.Atom(p.labels[label].Not()))
				}
			}
		}
		for _, g := range wave {
			for _, a := range p.arcsOf(g) {
				met := &p.groupsOf[a]
				if p.marked[met[ofLabel]] {
					continue
				}
				if cause := twin(met[p.fates[a]-1]); !p.marked[cause] {
					p.marked[cause], p.queue = true, append(p.queue, cause)
				}
			}
		}
	}
	for _, groups := range [][]groupID{named, p.queue} {
		for _, g := range groups {
			p.marked[g] = false
		}
	}
	return dst
}

func (p *paths) ExplainLinear(s *engine.Domains, dst *engine.Inequality, push engine.Atom, hint engine.Hint, at engine.Time) bool {
	clauseAsRow(dst, p.Explain(s, nil, push, hint, at), push)
	return true
}
