package engine

import "math/bits"

// watchLists has, for each literal, the clauses to visit when it becomes true. All lists lie in one
// block and are found by offsets, so the collector has nothing to scan and a clone is two copies.
type watchLists struct {
	lists []watchList
	block []watch
	// holes has, for each k, the starts of unused stretches of at least 2^k watches.
	holes [32][]uint32
}

type watchList struct{ start, size, room uint32 }

// of returns a list, which is good until the next add to any.
func (w *watchLists) of(l Lit) []watch {
	list := w.lists[l]
	return w.block[list.start : list.start+list.size]
}

// keep shortens a list to what is left of it after filtering in place.
func (w *watchLists) keep(l Lit, kept []watch) { w.lists[l].size = uint32(len(kept)) }

// tryAdd is add if that moves nothing.
func (w *watchLists) tryAdd(l Lit, item watch) bool {
	list := &w.lists[l]
	if list.size == list.room {
		return false
	}
	w.block[list.start+list.size] = item
	list.size++
	return true
}

func (w *watchLists) add(l Lit, item watch) {
	if w.tryAdd(l, item) {
		return
	}
	old := w.lists[l]
	class := max(1, bits.Len32(old.size+old.size/4))
	list := watchList{w.allocate(class), old.size + 1, 1 << class}
	copy(w.block[list.start:], w.of(l))
	w.block[list.start+old.size], w.lists[l] = item, list
	if old.room > 1 {
		class = bits.Len32(old.room) - 1
		w.holes[class] = append(w.holes[class], old.start)
	}
}

// allocate returns the start of room for 2^class watches.
func (w *watchLists) allocate(class int) uint32 {
	if holes := w.holes[class]; len(holes) > 0 {
		w.holes[class] = holes[:len(holes)-1]
		return holes[len(holes)-1]
	}
	start, end := len(w.block), len(w.block)+1<<class
	if end > maxSources {
		panic(fullError("watches"))
	}
	w.block = withRoom(w.block, end-start)[:end]
	return uint32(start)
}

// packed returns a copy without holes, in which neighbours share cache lines.
func (w *watchLists) packed() watchLists {
	total := 0
	for _, list := range w.lists {
		total += int(list.size)
	}
	c := watchLists{lists: roomyCopy(w.lists), block: make([]watch, 0, roomFor(total))}
	for l, list := range w.lists {
		c.lists[l] = watchList{uint32(len(c.block)), list.size, list.size}
		if list.size > 0 {
			c.block = append(c.block, w.of(Lit(l))...)
		}
	}
	return c
}
