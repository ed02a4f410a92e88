package simplex

import "math"

// kernel is the state of Gaussian elimination on what peeling leaves. The pivots have
// the least Markowitz count among a few that are large enough in their columns (Suhl
// and Suhl, 1990). The values are in open; openRows keeps only the pattern.
type kernel struct {
	above             lists // by column: its entries of U in the kernel
	byRow, byColumn   buckets
	multiplier        []float64 // by slot: the pivot's column of L, and otherwise 0
	seen              []int32   // by slot: the column in which it was last found
	firstRank, remain int32
}

const (
	threshold = 0.1 // the least pivot, as a part of the greatest entry of its column
	searched  = 4   // rows and columns, once there is a pivot
)

// buckets sorts indices by a count, in doubly linked lists.
type buckets struct{ first, next, previous []int32 }

func (b *buckets) reset(n, greatest int) {
	b.first, b.next, b.previous = unset(b.first, greatest+1), zeroed(b.next, n), zeroed(b.previous, n)
}

func (b *buckets) insert(i, count int32) {
	next := b.first[count]
	if b.first[count], b.next[i], b.previous[i] = i, next, ^count; next != nowhere {
		b.previous[next] = i
	}
}

func (b *buckets) remove(i int32) {
	next, previous := b.next[i], b.previous[i]
	if previous < 0 {
		b.first[^previous] = next
	} else {
		b.next[previous] = next
	}
	if next != nowhere {
		b.previous[next] = previous
	}
}

func (z *factoriser) eliminateKernel() {
	m, n := len(z.rowRank), len(z.columns)
	z.firstRank, z.remain = z.end, 0
	z.above.reset(n)
	z.byRow.reset(m, max(m, n))
	z.byColumn.reset(n, max(m, n))
	z.multiplier, z.seen = zeroed(z.multiplier, m), unset(z.seen, m)
	for k := range int32(n) {
		if z.places[k] == nowhere {
			z.byColumn.insert(k, z.open.keepWithout(k, z.rowRank))
			z.remain++
		}
	}
	for slot := range int32(m) {
		if z.rowRank[slot] == nowhere {
			z.byRow.insert(slot, z.openRows.keepWithout(slot, z.places))
		}
	}
	for ; z.remain > 0; z.remain-- {
		k, slot := z.choosePivot()
		if k == nowhere {
			return
		}
		z.eliminate(k, slot)
	}
}

// keepWithout keeps the entries of list i whose index has no pivot yet, and counts them.
func (l *lists) keepWithout(i int32, pivots []int32) int32 {
	s := &l.spans[i]
	list := l.entries[s.start:s.end]
	s.end = s.start
	for _, e := range list {
		if pivots[e.Index] == nowhere {
			l.entries[s.end] = e
			s.end++
		}
	}
	return s.end - s.start
}

// leastIn returns the smallest pivot that a column allows.
func (z *factoriser) leastIn(column []Entry) float64 {
	greatest := leastFactor / threshold
	for _, e := range column {
		if size := math.Abs(e.Value); size > greatest {
			greatest = size
		}
	}
	*z.work += 10 + 4*len(column)
	return threshold * greatest
}

// choosePivot returns nowhere if all that is left is as good as 0.
func (z *factoriser) choosePivot() (column, slot int32) {
	column, slot = nowhere, nowhere
	best, tried := math.MaxInt, 0
	consider := func(k, i int32) {
		if fill := int(z.open.size(k)-1) * int(z.openRows.size(i)-1); fill < best {
			column, slot, best = k, i, fill
		}
	}
	for count := 1; count < len(z.byRow.first); count++ {
		*z.work += 2
		for k := z.byColumn.first[count]; k != nowhere; k = z.byColumn.next[k] {
			least := z.leastIn(z.open.at(k))
			for _, e := range z.open.at(k) {
				if math.Abs(e.Value) >= least {
					consider(k, e.Index)
				}
			}
			if tried++; column != nowhere && (tried >= searched || best <= (count-1)*(count-1)) {
				return column, slot
			}
		}
		for i := z.byRow.first[count]; i != nowhere; i = z.byRow.next[i] {
			for _, crossing := range z.openRows.at(i) {
				entries := z.open.at(crossing.Index)
				if (len(entries)-1)*(count-1) >= best {
					continue
				}
				least := z.leastIn(entries)
				for _, e := range entries {
					if e.Index == i && math.Abs(e.Value) >= least {
						consider(crossing.Index, i)
					}
				}
			}
			if tried++; column != nowhere && (tried >= searched || best <= count*(count-1)) {
				return column, slot
			}
		}
	}
	return column, slot
}

// eliminate pivots on column k in the given slot.
func (z *factoriser) eliminate(k, slot int32) {
	z.byColumn.remove(k)
	z.byRow.remove(slot)
	pivot := z.open.take(k, slot)
	z.openRows.take(slot, k)

	start := len(z.upper.entries)
	for _, e := range z.columns[k] {
		if rank := z.rowRank[e.Index]; rank != nowhere && rank < z.firstRank {
			z.upper.entries = append(z.upper.entries, Entry{rank, e.Value})
		}
	}
	z.upper.entries = append(z.upper.entries, z.above.at(k)...)
	z.upper.seal(z.end, start)

	start = len(z.lower.entries)
	for _, e := range z.open.at(k) {
		*z.work += 30 + int(z.openRows.size(e.Index))/2
		z.byRow.remove(e.Index)
		z.openRows.take(e.Index, k)
		z.multiplier[e.Index] = e.Value / pivot
		z.lower.entries = append(z.lower.entries, Entry{e.Index, e.Value / pivot})
	}
	z.lower.seal(z.end, start)

	lower := z.lower.at(z.end)
	for _, crossing := range z.openRows.at(slot) {
		j := crossing.Index
		z.byColumn.remove(j)
		value := z.open.take(j, slot)
		z.above.push(j, Entry{z.end, value})
		z.subtract(j, value, lower)
		z.byColumn.insert(j, z.open.size(j))
	}
	for _, e := range lower {
		z.multiplier[e.Index] = 0
		z.byRow.insert(e.Index, z.openRows.size(e.Index))
	}
	z.places[k] = slot
	z.rank(slot, pivot)
	*z.work += 100
}

// subtract takes a multiple of the pivot's column of L from column j.
func (z *factoriser) subtract(j int32, factor float64, lower []Entry) {
	column, kept := z.open.at(j), 0
	*z.work += 50 + 4*len(column) + 4*len(lower)
	for _, e := range column {
		if multiplier := z.multiplier[e.Index]; multiplier != 0 {
			z.seen[e.Index] = j
			if e.Value -= float64(factor * multiplier); math.Abs(e.Value) < negligible {
				z.openRows.take(e.Index, j)
				continue
			}
		}
		column[kept] = e
		kept++
	}
	z.open.spans[j].end -= int32(len(column) - kept)
	for _, e := range lower {
		if value := -factor * e.Value; z.seen[e.Index] != j && math.Abs(value) >= negligible {
			z.open.push(j, Entry{e.Index, value})
			z.openRows.push(e.Index, Entry{Index: j})
			*z.work += 16
		}
		z.seen[e.Index] = nowhere
	}
}
