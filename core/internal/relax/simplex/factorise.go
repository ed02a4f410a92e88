package simplex

import "math"

// factoriser makes factors. It peels off the triangular parts of a basis, which are
// nearly all of it, and leaves the kernel to Markowitz's method. It knows a column by
// its number among those that it was given.
type factoriser struct {
	*factors
	columns [][]Entry // by slot
	places  []int32   // by column: the slot of its pivot, or nowhere

	// The part of the columns in slots whose logical is not basic.
	open, openRows  lists
	inRow, inColumn []int32 // the entries that no pivot has crossed yet
	queue           []int32
	kernel
}

// leastFactor is the smallest pivot of a column that counts as independent.
const leastFactor = 1e-9

// factorise factors the basis of the logicals of the given slots, out of m, and the
// columns. It sets places. Columns that depend on others get none, and a slot that is
// left over is factored as if its logical were basic.
func (z *factoriser) factorise(m int, logicals []int32) {
	z.begin(m)
	for _, slot := range logicals {
		z.rank(slot, 1)
	}
	n, entries := len(z.columns), 0
	z.places, z.inColumn, z.inRow = unset(z.places, n), zeroed(z.inColumn, n), zeroed(z.inRow, m)
	z.open.reset(n)
	for k, column := range z.columns {
		start := len(z.open.entries)
		for _, e := range column {
			if z.rowRank[e.Index] == nowhere {
				z.open.entries = append(z.open.entries, e)
				z.inRow[e.Index]++
			}
		}
		z.open.seal(int32(k), start)
		z.inColumn[k], entries = z.open.size(int32(k)), entries+len(column)
	}
	z.openRows.transpose(m, 0, n, z.open.at)
	z.peelColumns()
	z.firstLower = z.end
	z.peelRows()
	z.eliminateKernel()
	for slot, rank := range z.rowRank {
		if rank == nowhere {
			z.rank(int32(slot), 1)
		}
	}
	z.finish()
	*z.work += 30*len(z.x) + 60*n + 8*entries + 12*len(z.open.entries) + 8*(len(z.lower.entries)+len(z.upper.entries))
}

func (z *factoriser) begin(m int) {
	room := 128 + m/4 // for new rows
	ranks := room + m + maxUpdates + 1
	z.front, z.end, z.overhead = int32(room), int32(room), 0
	z.lower.reset(ranks)
	z.upper.reset(ranks)
	z.etas, z.etaEntries = z.etas[:0], z.etaEntries[:0]
	z.diagonal, z.x, z.marked = zeroed(z.diagonal, ranks), zeroed(z.x, ranks), zeroed(z.marked, ranks>>6+1)
	z.rowRank = unset(z.rowRank, m)
}

// finish turns the slots in L into ranks, which all have by now, and lists the factors by rows.
func (z *factoriser) finish() {
	for i := range z.lower.entries {
		e := &z.lower.entries[i]
		e.Index = z.rowRank[e.Index]
	}
	z.firstUpdate, z.columnRank = z.end, append(z.columnRank[:0], z.rowRank...)
	z.lowerRows.transpose(len(z.x), 0, int(z.end), z.lower.at)
	z.upperRows.transpose(len(z.x), 2, int(z.end), z.upper.at)
}

// rank gives a slot the next rank.
func (z *factoriser) rank(slot int32, pivot float64) {
	z.rowRank[slot], z.diagonal[z.end] = z.end, diagonal{1 / pivot, slot}
	z.end++
}

// peel pivots on an entry that is alone in its row or column, which changes no other.
func (z *factoriser) peel(k, slot int32, pivot float64) {
	lower, upper := len(z.lower.entries), len(z.upper.entries)
	for _, e := range z.columns[k] {
		if rank := z.rowRank[e.Index]; rank != nowhere {
			z.upper.entries = append(z.upper.entries, Entry{rank, e.Value})
		} else if e.Index != slot {
			z.lower.entries = append(z.lower.entries, Entry{e.Index, e.Value / pivot})
		}
	}
	z.lower.seal(z.end, lower)
	z.upper.seal(z.end, upper)
	z.places[k] = slot
	z.rank(slot, pivot)
}

// singles queues the indices whose count is 1.
func (z *factoriser) singles(counts []int32) {
	z.queue = z.queue[:0]
	for i, count := range counts {
		if count == 1 {
			z.queue = append(z.queue, int32(i))
		}
	}
}

// peelColumns pivots on the columns that have one entry left.
func (z *factoriser) peelColumns() {
	z.singles(z.inColumn)
	for next := 0; next < len(z.queue); next++ {
		k := z.queue[next]
		pivot := firstWithout(z.open.at(k), z.rowRank)
		if math.Abs(pivot.Value) < leastFactor {
			continue
		}
		z.peel(k, pivot.Index, pivot.Value)
		for _, e := range z.openRows.at(pivot.Index) {
			if z.inColumn[e.Index]--; z.inColumn[e.Index] == 1 {
				z.queue = append(z.queue, e.Index)
			}
		}
	}
}

// peelRows pivots in the slots that have one column left.
func (z *factoriser) peelRows() {
	z.singles(z.inRow)
	for next := 0; next < len(z.queue); next++ {
		slot := z.queue[next]
		pivot := firstWithout(z.openRows.at(slot), z.places)
		if z.rowRank[slot] != nowhere || math.Abs(pivot.Value) < 1e-4 {
			continue
		}
		z.peel(pivot.Index, slot, pivot.Value)
		for _, e := range z.open.at(pivot.Index) {
			if z.inRow[e.Index]--; z.inRow[e.Index] == 1 {
				z.queue = append(z.queue, e.Index)
			}
		}
	}
}

// firstWithout returns the first entry whose index has no pivot yet, or else a zero.
func firstWithout(entries []Entry, pivots []int32) Entry {
	for _, e := range entries {
		if pivots[e.Index] == nowhere {
			return e
		}
	}
	return Entry{}
}

func (z *factoriser) bytes() int {
	return z.factors.bytes() + z.open.bytes() + z.openRows.bytes() + z.above.bytes() + 48*cap(z.columns) + 24*cap(z.inRow)
}
