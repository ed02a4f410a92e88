package model

import "slices"

const (
	blockBits = 16
	blockSize = 1 << blockBits
	// smallBlock is how far the first block grows by steps, to keep small models small.
	smallBlock = 1 << 10
)

// Arg is one argument of a constraint: a span of one of the model's pools. The
// predicate's parameter says which. Constraints may share an Arg.
type Arg struct {
	start  uint32 // the block, then blockBits for the place in it
	length uint32
}

// Len returns the number of elements, or of intervals in a set.
func (a Arg) Len() int { return int(a.length) }

// pool stores runs of items in blocks, so that it grows without copying and a large
// model leaves no garbage behind. Blocks are over half full, so 2³¹ items fit.
type pool[T any] struct {
	blocks [][]T
	open   int // the block that takes the next short run
}

func (p *pool[T]) add(items ...T) Arg {
	if len(p.blocks) == 0 {
		p.blocks = [][]T{nil}
	}
	if len(p.blocks[p.open])+len(items) > blockSize {
		if len(items) > blockSize/2 {
			p.blocks = append(p.blocks, slices.Clone(items))
			return Arg{uint32(len(p.blocks)-1) << blockBits, uint32(len(items))}
		}
		p.open = len(p.blocks)
		p.blocks = append(p.blocks, make([]T, 0, blockSize))
	}
	block := &p.blocks[p.open]
	start := len(*block)
	if start+len(items) > max(cap(*block), smallBlock) {
		*block = append(make([]T, 0, blockSize), *block...)
	}
	if len(items) == 1 {
		*block = append(*block, items[0]) // the usual case, without a call to copy
	} else {
		*block = append(*block, items...)
	}
	return Arg{uint32(p.open<<blockBits + start), uint32(len(items))}
}

func (p *pool[T]) span(a Arg) []T {
	if a.length == 0 {
		return nil
	}
	start := a.start % blockSize
	return p.blocks[a.start>>blockBits][start : start+a.length : start+a.length]
}

// at returns the item at a start. If all were added singly, that is their index.
func (p *pool[T]) at(start uint32) *T { return &p.blocks[start>>blockBits][start%blockSize] }

// count returns the number of items, if all were added singly.
func (p *pool[T]) count() int {
	if len(p.blocks) == 0 {
		return 0
	}
	return p.open*blockSize + len(p.blocks[p.open])
}
