package exchange

import "context"

type plantedKey struct{}

// WithPlanted makes a solve under the returned context set Request.Planted. It
// lets this module's tests reach past the public API without widening it.
func WithPlanted(ctx context.Context, values []int64) context.Context {
	return context.WithValue(ctx, plantedKey{}, values)
}

// Planted returns what WithPlanted was given, or nil.
func Planted(ctx context.Context) []int64 {
	values, _ := ctx.Value(plantedKey{}).([]int64)
	return values
}
