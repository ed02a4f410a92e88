package simplex

import (
	"math"
	"math/bits"
)

// factors is a basis as L · R⁻¹ · U, where R is a row eta for each update since it was
// factored (Forrest and Tomlin, 1972). A column's place is the slot of its pivot.
//
// Inside, all is indexed by rank, the order in which L and U are triangular. A solve
// marks the ranks that it fills in a bit set, and visits only those: so it is
// hypersparse with no symbolic phase, and a dense vector needs no other method.
//
// An update retires a rank, and takes a new one after all others. The entries of U in
// the retired row and column stay, since solves ignore what lands there. A new row
// takes a rank before all others.
type factors struct {
	lower, lowerRows lists // L by columns and by rows, without its diagonal of ones
	upper, upperRows lists // the same for U
	diagonal         []diagonal
	etas             []rowEta
	etaEntries       []Entry

	rowRank, columnRank []int32 // by slot: its rank in L, and in U
	// The ranks from front to end are in use. L is the identity before firstLower, and
	// updates have taken those from firstUpdate.
	front, firstLower, firstUpdate, end int32

	x      []float64 // by rank, and 0 between solves
	marked []uint64  // the ranks where x may not be 0
	// What an update needs of the solves before it: the entering column short of U,
	// and the leaving row of the inverse of U.
	spike, upperRow []Entry

	work     *int
	overhead int // the work that the updates have added to solves
}

type diagonal struct {
	inverse float64 // 0 once the rank is retired
	slot    int32
}

// rowEta moves x from a retired rank to the new one, and adds the product with its entries.
type rowEta struct{ retired, start, end int32 }

// maxUpdates bounds the rounding errors that build up.
const maxUpdates = 400

// The work of a solve for each rank that it visits, and for each entry there.
const (
	rankWork  = 12
	entryWork = 3
)

func (f *factors) add(rank int32, value float64) {
	f.x[rank] += value
	f.marked[rank>>6] |= 1 << (rank & 63)
}

// scatter adds a multiple of the entries to x.
func scatter(x []float64, marked []uint64, factor float64, entries []Entry) {
	for _, e := range entries {
		x[e.Index] += float64(factor * e.Value)
		marked[e.Index>>6] |= 1 << (e.Index & 63)
	}
}

// solve returns, in dst, the inverse times a vector, which may name a slot many times.
func (f *factors) solve(dst, vector []Entry) []Entry {
	f.solveLower(vector)
	return f.solveUpper(dst[:0])
}

// solveEntering is solve for the column that the next update brings in.
func (f *factors) solveEntering(dst, column []Entry) []Entry {
	f.solveLower(column)
	f.spike = f.spike[:0]
	for w := f.front >> 6; w <= f.end>>6; w++ {
		for word := f.marked[w]; word != 0; word &= word - 1 {
			if rank := w<<6 + int32(bits.TrailingZeros64(word)); math.Abs(f.x[rank]) > negligible {
				f.spike = append(f.spike, Entry{rank, f.x[rank]})
			}
		}
	}
	*f.work += f.words() + 4*len(f.spike)
	return f.solveUpper(dst[:0])
}

func (f *factors) words() int { return int(f.end-f.front)>>6 + 8 }

// solveLower sets x to R · L⁻¹ · vector.
func (f *factors) solveLower(vector []Entry) {
	for _, e := range vector {
		f.add(f.rowRank[e.Index], e.Value)
	}
	x, marked, work := f.x, f.marked, f.words()+entryWork*len(vector)
	for w := f.firstLower >> 6; w <= f.firstUpdate>>6; w++ {
		for word := marked[w]; word != 0; {
			bit := bits.TrailingZeros64(word)
			rank := w<<6 + int32(bit)
			if column := f.lower.at(rank); len(column) > 0 && math.Abs(x[rank]) > negligible {
				scatter(x, marked, -x[rank], column)
				work += entryWork * len(column)
			}
			work += rankWork / 2
			word = marked[w] & (^uint64(1) << (bit & 63))
		}
	}
	for k, t := range f.etas {
		v := x[t.retired]
		for _, e := range f.etaEntries[t.start:t.end] {
			v += float64(x[e.Index] * e.Value)
		}
		if x[t.retired] = 0; math.Abs(v) > negligible {
			f.add(f.firstUpdate+int32(k), v)
		}
	}
	etaWork := 5*len(f.etas) + 3*len(f.etaEntries)/2
	f.overhead += etaWork
	*f.work += work + etaWork
}

// solveUpper appends U⁻¹ · x to dst, by place, and clears x.
func (f *factors) solveUpper(dst []Entry) []Entry {
	x, marked, work := f.x, f.marked, f.words()
	for w := f.end >> 6; w >= f.front>>6; w-- {
		for marked[w] != 0 {
			bit := bits.Len64(marked[w]) - 1
			marked[w] &^= 1 << (bit & 63)
			rank := w<<6 + int32(bit)
			d := f.diagonal[rank]
			v := x[rank] * d.inverse
			x[rank] = 0
			if work += rankWork; math.Abs(v) > negligible {
				column := f.upper.at(rank)
				dst = append(dst, Entry{d.slot, v})
				scatter(x, marked, -v, column)
				if work += entryWork * len(column); rank >= f.firstUpdate {
					f.overhead += entryWork * len(column)
				}
			}
		}
	}
	*f.work += work
	return dst
}

// solveTransposed returns, in dst, a vector of places times the inverse. That of a
// single place prepares for an update there.
func (f *factors) solveTransposed(dst, vector []Entry) []Entry {
	for _, e := range vector {
		f.add(f.columnRank[e.Index], e.Value)
	}
	f.solveUpperTransposed()
	x, marked, work := f.x, f.marked, 2*len(f.etas)
	for k := len(f.etas) - 1; k >= 0; k-- {
		rank := f.firstUpdate + int32(k)
		if v := x[rank]; v != 0 {
			t := f.etas[k]
			x[rank] = 0
			f.add(t.retired, v)
			scatter(x, marked, v, f.etaEntries[t.start:t.end])
			work += rankWork + entryWork*int(t.end-t.start)
		}
	}
	f.overhead += work
	dst = dst[:0]
	for w := f.end >> 6; w >= f.front>>6; w-- {
		for marked[w] != 0 {
			bit := bits.Len64(marked[w]) - 1
			marked[w] &^= 1 << (bit & 63)
			rank := w<<6 + int32(bit)
			v := x[rank]
			x[rank] = 0
			if work += rankWork; math.Abs(v) > negligible {
				row := f.lowerRows.at(rank)
				dst = append(dst, Entry{f.diagonal[rank].slot, v})
				scatter(x, marked, -v, row)
				work += entryWork * len(row)
			}
		}
	}
	*f.work += work + f.words()
	return dst
}

// solveUpperTransposed multiplies x by U⁻¹ from the left, and lists it in upperRow.
func (f *factors) solveUpperTransposed() {
	x, marked, result, work := f.x, f.marked, f.upperRow[:0], f.words()
	for w := f.front >> 6; w <= f.end>>6; w++ {
		for word := marked[w]; word != 0; {
			bit := bits.TrailingZeros64(word)
			rank := w<<6 + int32(bit)
			if v := x[rank] * f.diagonal[rank].inverse; math.Abs(v) > negligible {
				row := f.upperRows.at(rank)
				x[rank], result = v, append(result, Entry{rank, v})
				scatter(x, marked, -v, row)
				work += entryWork * len(row)
			} else {
				x[rank] = 0
			}
			work += rankWork
			word = marked[w] & (^uint64(1) << (bit & 63))
		}
	}
	f.upperRow = result
	*f.work += work
}

// update puts the column of the last solveEntering in the place of the last
// solveTransposed. element is the entry of its solution there. It reports whether
// the factors can still be trusted.
func (f *factors) update(place int32, element float64) bool {
	retired, rank := f.columnRank[place], f.end
	if len(f.etas) == maxUpdates || len(f.upperRow) == 0 || f.upperRow[0].Index != retired {
		return false
	}
	start := len(f.upper.entries)
	for _, e := range f.spike {
		if f.x[e.Index] = e.Value; e.Index != retired {
			f.upper.entries = append(f.upper.entries, e)
			f.upperRows.push(e.Index, Entry{rank, e.Value})
		}
	}
	f.upper.seal(rank, start)
	start, pivot, scale := len(f.etaEntries), f.x[retired], 1/f.upperRow[0].Value
	for _, e := range f.upperRow[1:] {
		f.etaEntries = append(f.etaEntries, Entry{e.Index, e.Value * scale})
		pivot += float64(e.Value * scale * f.x[e.Index])
	}
	for _, e := range f.spike {
		f.x[e.Index] = 0
	}
	f.etas = append(f.etas, rowEta{retired, int32(start), int32(len(f.etaEntries))})
	// The determinant changes by the factor element, which gives the pivot a second time.
	drift := math.Abs(float64(pivot*f.diagonal[retired].inverse) - element)
	f.diagonal[rank], f.diagonal[retired].inverse = diagonal{1 / pivot, place}, 0
	f.columnRank[place], f.end = rank, rank+1
	*f.work += 40 + 20*len(f.spike) + 4*len(f.upperRow)
	return drift <= 1e-8*math.Abs(element)
}

// border adds a slot whose logical is basic, given its row by places. It reports
// whether there was room.
func (f *factors) border(row []Entry) bool {
	if f.front == 0 {
		return false
	}
	f.front--
	rank, start := f.front, len(f.upperRows.entries)
	f.diagonal[rank] = diagonal{1, int32(len(f.rowRank))}
	f.rowRank, f.columnRank = append(f.rowRank, rank), append(f.columnRank, rank)
	for _, e := range row {
		f.upperRows.entries = append(f.upperRows.entries, Entry{f.columnRank[e.Index], e.Value})
		f.upper.push(f.columnRank[e.Index], Entry{rank, e.Value})
	}
	f.upperRows.seal(rank, start)
	*f.work += 20 + 20*len(row)
	return true
}

func (f *factors) bytes() int {
	return f.lower.bytes() + f.lowerRows.bytes() + f.upper.bytes() + f.upperRows.bytes() + 16*cap(f.etaEntries) + 32*cap(f.x)
}
