package engine

import (
	"slices"
	"unsafe"
)

// Clone returns a store that searches on its own. s is at a fixpoint of the root
// and must never change again, because the two share what search only reads: rows, edges, subscriptions,
// the constants of propagators, the clauses that Share has set apart, and each ladder until it gets a rung.
func (s *Store) Clone() *Store {
	c := &Store{listeners: s.listeners.clone(), head: 1, spare: slices.Clone(s.spare), edges: s.edges.clone()}
	c.Domains = Domains{
		truth: roomyCopy(s.truth), min: roomyCopy(s.min), rootMin: roomyCopy(s.rootMin),
		slots: roomyCopy(s.slots), values: s.values.clone(), ladders: roomyCopy(s.ladders),
		borrowed: slices.Repeat([]bool{true}, len(s.ladders)), trail: make([]Event, 1), cells: slices.Clone(s.cells),
	}
	c.infeasible, c.capacity = s.infeasible, s.capacity
	c.clauses = clauses{
		sharedClauses: s.sharedClauses, arena: roomyCopy(s.arena), learned: slices.Clone(s.learned),
		firstLearned: s.firstLearned, activityInc: s.activityInc, numClauses: s.numClauses,
	}
	c.rows, c.states, c.slacks = s.rows.clone(), roomyCopy(s.states), roomyCopy(s.slacks)
	c.running = noPropagator
	c.propagators = slices.Clone(s.propagators)
	for i := range c.propagators {
		p := &c.propagators[i]
		p.Propagator, p.changes = p.Fork(), nil
	}
	c.watches = s.watches.packed()
	return c
}

// roomyCopy leaves room for what a search usually adds, which would otherwise double the slice at once.
func roomyCopy[T any](items []T) []T { return append(make([]T, 0, roomFor(len(items))), items...) }

func roomFor(n int) int { return n + n/16*2 }

// Bytes estimates the memory that a clone does not share.
func (s *Store) Bytes() int64 {
	return bytesOf(s.truth) + 2*bytesOf(s.min) + bytesOf(s.slots) + bytesOf(s.watches.lists) + bytesOf(s.watches.block) +
		bytesOf(s.ladders) + bytesOf(s.trail) + bytesOf(s.needs) + bytesOf(s.noted) + bytesOf(s.cells) +
		bytesOf(s.arena) + bytesOf(s.states) + bytesOf(s.slacks) + bytesOf(s.propagators) + s.pool.bytes() +
		perItemBytes*int64(len(s.slots)/2)
}

// perItemBytes stands for what a search keeps of each variable or literal: phases, activity and rungs.
const perItemBytes = 24

func bytesOf[T any](items []T) int64 {
	var item T
	return int64(cap(items)) * int64(unsafe.Sizeof(item))
}

// Shrink gives back the room that deleted clauses took.
func (s *Store) Shrink() {
	s.arena, s.watches = slices.Clone(s.arena), s.watches.packed()
}
