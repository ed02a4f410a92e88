package arith

// Mix adds a word to a hash. Unlike hash/maphash it has no random seed, so runs repeat.
func Mix(hash uint64, word int64) uint64 {
	return (hash ^ hash>>29 ^ uint64(word)) * 0x9e3779b97f4a7c15
}
