package load

// Each group of constraints registers its posters when it is imported.
import (
	_ "example.com/portfolio/core/internal/constraint/arithmetic"
	_ "example.com/portfolio/core/internal/constraint/counting"
	_ "example.com/portfolio/core/internal/constraint/graph"
	_ "example.com/portfolio/core/internal/constraint/lookup"
	_ "example.com/portfolio/core/internal/constraint/ordering"
	_ "example.com/portfolio/core/internal/constraint/scheduling"
)
