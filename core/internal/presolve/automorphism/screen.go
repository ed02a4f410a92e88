package automorphism

import "slices"

// patience is the number of rounds in a row that screening may spend without progress.
const patience = 2

// isRigid reports whether hashing ever wider neighbourhoods soon tells all the given
// vertices apart. Most graphs have no symmetry, and this shows it at a fraction of
// the cost of a refinement.
func (g *Graph) isRigid(base []Vertex) bool {
	const mostRounds = 12
	hashes, sums := make([]uint64, len(g.colours)), make([]uint64, len(g.colours))
	for v, c := range g.colours {
		hashes[v] = scramble(uint64(c) + 1)
	}
	seen := make([]uint64, len(base))
	for round, known, idle := 0, 0, 0; round < mostRounds && idle <= patience; round++ {
		for _, e := range g.edges {
			w := arc{role: e.label.Role, value: e.label.Value}.weight() | 1
			sums[e.u] += w * hashes[e.v]
			sums[e.v] += w * hashes[e.u]
		}
		for v, sum := range sums {
			hashes[v], sums[v] = scramble(3*hashes[v]+sum), 0
		}
		for i, v := range base {
			seen[i] = hashes[v]
		}
		slices.Sort(seen)
		distinct := len(slices.Compact(seen))
		if idle++; distinct == len(base) && !g.hasLookalike(base, hashes, seen) {
			return true
		} else if distinct > known {
			known, idle = distinct, 0
		}
	}
	return false
}

// hasLookalike reports whether a vertex outside the base has one of its sorted hashes.
func (g *Graph) hasLookalike(base []Vertex, hashes, sorted []uint64) bool {
	inBase := make([]bool, slices.Max(g.colours)+1)
	for _, v := range base {
		inBase[g.colours[v]] = true
	}
	matches := 0
	for v, hash := range hashes {
		if inBase[g.colours[v]] {
			if _, found := slices.BinarySearch(sorted, hash); found {
				matches++
			}
		}
	}
	return matches > len(base)
}

func scramble(h uint64) uint64 {
	h *= 0xbf58476d1ce4e5b9
	h = (h ^ h>>31) * 0x94d049bb133111eb
	return h ^ h>>29
}
