package core

import (
	"example.com/portfolio/core/internal/search"
	"example.com/portfolio/internal/exchange"
)

func init() { exchange.Compile = search.Compile }
