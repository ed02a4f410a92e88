package build

// Shared returns the builder's one value of type T, which starts as zero. The
// posters of a package keep in it what several constraints have in common.
func Shared[T any](b *Builder) *T {
	for _, kept := range b.shared {
		if value, ok := kept.(*T); ok {
			return value
		}
	}
	value := new(T)
	b.shared = append(b.shared, value)
	return value
}
