package worker

import (
	"context"
	"errors"

	"example.com/portfolio/core"
	"example.com/portfolio/internal/exchange"
)

// compile stands in until core.Compile exists: then delete this file, and pass
// core.Compile in Solve.
func compile(context.Context, *core.Model, exchange.Request) (exchange.Program, error) {
	return nil, errors.New("the engine is not linked in")
}
