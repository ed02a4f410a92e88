package sharing

import (
	"math/bits"

	"example.com/portfolio/internal/exchange"
)

// The sizes of the sets: a port remembers only what its worker has exported.
const portSlots, editorSlots = 1 << 12, 1 << 16

// seenSet remembers recent messages by their hash, one to a slot. A forgotten
// message passes twice and a collision drops one; neither harms an answer.
type seenSet []uint64

// add reports whether the hash is new. The first call makes the given number of slots.
func (s *seenSet) add(hash uint64, slots int) bool {
	if *s == nil {
		*s = make(seenSet, slots)
	}
	isNew := !s.has(hash)
	(*s)[hash%uint64(len(*s))] = hash | 1
	return isNew
}

func (s seenSet) has(hash uint64) bool { return s != nil && s[hash%uint64(len(s))] == hash|1 }

// hashOf does not use hash/maphash, whose random seed would make runs differ.
func hashOf(m *exchange.Message) uint64 {
	const odd = 0x9e3779b97f4a7c15
	hash := uint64(m.Kind) + 1
	for _, word := range m.Words {
		hash = (bits.RotateLeft64(hash*odd, 31) ^ word) * odd
		hash ^= hash >> 32
	}
	return hash
}
