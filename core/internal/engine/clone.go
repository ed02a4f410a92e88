package engine

import (
	"slices"
	"unsafe"
)

// Clone returns a store that searches on its own. s is at a fixpoint of the root
// and must never change again, because the two share what search only reads: rows, edges,
// subscriptions, the constants of propagators, and the clauses that Share has set apart.
func (s *Store) Clone() *Store {
	c := &Store{listeners: s.listeners, borrowsListeners: true, head: 1, spare: slices.Clone(s.spare), edges: slices.Clip(s.edges)}
	c.Domains = Domains{
		truth: roomyCopy(s.truth), min: roomyCopy(s.min), rootMin: roomyCopy(s.rootMin),
		slots: roomyCopy(s.slots), values: slices.Clip(s.values), ladders: slices.Clone(s.ladders),
		trail: make([]Event, 1), cells: slices.Clone(s.cells),
	}
	c.infeasible, c.capacity = s.infeasible, s.capacity
	c.clauses = clauses{
		sharedClauses: s.sharedClauses, arena: roomyCopy(s.arena), learned: slices.Clone(s.learned),
		firstLearned: s.firstLearned, activityInc: s.activityInc, numClauses: s.numClauses,
	}
	c.rows, c.slacks = slices.Clip(s.rows), slices.Clone(s.slacks)
	c.running = noPropagator
	c.propagators = slices.Clone(s.propagators)
	for i := range c.propagators {
		p := &c.propagators[i]
		p.Propagator, p.changes = p.Fork(), nil
	}
	for i := range c.ladders {
		c.ladders[i].rungs = slices.Clone(c.ladders[i].rungs)
	}
	c.watches = packed(s.watches)
	return c
}

// roomyCopy leaves room for what a search usually adds, which would otherwise double the slice at once.
func roomyCopy[T any](items []T) []T { return append(make([]T, 0, roomFor(len(items))), items...) }

func roomFor(n int) int { return n + n/16*2 }

func (s *Store) copyListeners() {
	s.listeners, s.borrowsListeners = roomyCopy(s.listeners), false
	// Clipped, a list is copied by the first append to it.
	for i := range s.listeners {
		l := &s.listeners[i]
		*l = listeners{slices.Clip(l.arcs), slices.Clip(l.sums), slices.Clip(l.wakes)}
	}
}

// packed copies lists into one block, so that neighbours share cache lines.
func packed(lists [][]watch) [][]watch {
	total := 0
	for _, list := range lists {
		total += len(list)
	}
	block, copies := make([]watch, total), make([][]watch, len(lists), roomFor(len(lists)))
	for i, list := range lists {
		n := copy(block, list)
		copies[i], block = block[:n:n], block[n:]
	}
	return copies
}

// Bytes estimates the memory that a clone does not share.
func (s *Store) Bytes() int64 {
	total := bytesOf(s.truth) + 2*bytesOf(s.min) + bytesOf(s.slots) + bytesOf(s.watches) +
		bytesOf(s.ladders) + bytesOf(s.trail) + bytesOf(s.needs) + bytesOf(s.noted) +
		bytesOf(s.cells) + bytesOf(s.arena) + bytesOf(s.slacks) + bytesOf(s.propagators)
	if !s.borrowsListeners {
		total += bytesOf(s.listeners)
	}
	// Two watches per clause and a rung per literal, with the room that growth leaves.
	return total + s.pool.bytes() + 24*int64(s.numClauses-len(s.implied)/2+len(s.learned)) + 8*int64(len(s.slots))
}

func bytesOf[T any](items []T) int64 {
	var item T
	return int64(cap(items)) * int64(unsafe.Sizeof(item))
}

// Shrink gives back the room that deleted clauses took.
func (s *Store) Shrink() {
	s.arena, s.watches = slices.Clone(s.arena), packed(s.watches)
}
