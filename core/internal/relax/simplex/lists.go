package simplex

import "slices"

// lists is a sparse matrix, by rows or by columns, in one array. A list that outgrows
// its room moves to the end.
type lists struct {
	spans   []span
	entries []Entry
}

type span struct{ start, end, limit int32 }

// reset makes n empty lists.
func (l *lists) reset(n int) { l.spans, l.entries = zeroed(l.spans, n), l.entries[:0] }

func (l *lists) at(i int32) []Entry {
	s := &l.spans[i]
	return l.entries[s.start:s.end]
}

func (l *lists) size(i int32) int32 { return l.spans[i].end - l.spans[i].start }

// seal makes list i of the entries from start on, which were appended directly.
func (l *lists) seal(i int32, start int) {
	end := int32(len(l.entries))
	l.spans[i] = span{int32(start), end, end}
}

func (l *lists) push(i int32, e Entry) {
	s := &l.spans[i]
	if s.end == s.limit {
		l.widen(s)
	}
	l.entries[s.end] = e
	s.end++
}

func (l *lists) widen(s *span) {
	start, size := int32(len(l.entries)), s.end-s.start
	limit := start + size + size/2 + 4
	l.entries = slices.Grow(l.entries, int(limit-start))[:limit]
	copy(l.entries[start:], l.entries[s.start:s.end])
	*s = span{start, start + size, limit}
}

// take removes the entry with the given index from list i, which has it.
func (l *lists) take(i, index int32) float64 {
	list, k := l.at(i), 0
	for list[k].Index != index {
		k++
	}
	value := list[k].Value
	list[k] = list[len(list)-1]
	l.spans[i].end--
	return value
}

// transpose makes l the n lists that cross the given ones, each with room to spare.
func (l *lists) transpose(n int, spare int32, count int, list func(int32) []Entry) {
	l.reset(n)
	for i := range int32(count) {
		for _, e := range list(i) {
			l.spans[e.Index].limit++
		}
	}
	var end int32
	for i := range l.spans {
		s := &l.spans[i]
		*s = span{end, end, end + s.limit + spare}
		end = s.limit
	}
	l.entries = slices.Grow(l.entries, int(end))[:end]
	for i := range int32(count) {
		for _, e := range list(i) {
			s := &l.spans[e.Index]
			l.entries[s.end] = Entry{i, e.Value}
			s.end++
		}
	}
}

func (l *lists) bytes() int { return 12*cap(l.spans) + 16*cap(l.entries) }

// zeroed returns buffer with n zeros.
func zeroed[T any](buffer []T, n int) []T {
	buffer = slices.Grow(buffer[:0], n)[:n]
	clear(buffer)
	return buffer
}

// unset returns buffer with n times nowhere.
func unset(buffer []int32, n int) []int32 {
	buffer = slices.Grow(buffer[:0], n)[:n]
	for i := range buffer {
		buffer[i] = nowhere
	}
	return buffer
}
