package core

import (
	"context"

	"example.com/portfolio/core/internal/assembly"
	"example.com/portfolio/core/internal/floats/solving"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/model"
)

// Compile presolves and loads a model, once for any number of searches. It serves
// package worker, and takes internal types: other programs call [NewSolver].
func Compile(ctx context.Context, m *model.Model, request exchange.Request) (exchange.Program, error) {
	if m.HasFloats() {
		return solving.Compile(ctx, m, request, assembly.Compile)
	}
	return assembly.Compile(ctx, m, request)
}
