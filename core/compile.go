package core

import (
	"context"

	"example.com/portfolio/core/internal/search"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/model"
)

// Compile presolves and loads a model for package worker. Its types are internal,
// so no other program can call it, and it is not part of the promised surface.
func Compile(ctx context.Context, m *Model, request exchange.Request) (exchange.Program, error) {
	return search.Compile(ctx, model.Open((*model.Handle)(m)), request)
}
