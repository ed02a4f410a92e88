package engine

import "slices"

// layered is a list whose first items belong to the store that this one was cloned from.
// Adding to it therefore copies nothing.
type layered[T any] struct{ shared, own []T }

func (l *layered[T]) len() int { return len(l.shared) + len(l.own) }

func (l *layered[T]) isShared(i int) bool { return i < len(l.shared) }

// at returns an item, which may be changed only if it is not shared.
func (l *layered[T]) at(i int) *T {
	if uint(i) < uint(len(l.shared)) {
		return &l.shared[i]
	}
	return &l.own[i-len(l.shared)]
}

func (l *layered[T]) add(item T) { l.own = append(withRoom(l.own, 1), item) }

// clone returns a list that shares all the items of l.
func (l *layered[T]) clone() layered[T] {
	if len(l.shared) == 0 {
		return layered[T]{shared: l.own}
	}
	return layered[T]{shared: slices.Concat(l.shared, l.own)}
}
