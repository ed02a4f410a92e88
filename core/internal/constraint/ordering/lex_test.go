package ordering

import (
	"testing"

	"example.com/portfolio/core/internal/build/buildtest"
	"example.com/portfolio/core/internal/engine"
)

var lexPredicates = []string{"portfolio_lex_less", "portfolio_lex_lesseq"}

func TestLex(t *testing.T) {
	buildtest.Check(t, 800, func(c *buildtest.Case) {
		lo := []int64{-1, 0, 0, -engine.MaxValue, engine.MaxValue - 2}[c.IntN(5)]
		hi := lo + c.Between(1, 2)
		c.Add(lexPredicates[c.IntN(2)], c.Vars(c.IntN(5), lo, hi), c.Vars(c.IntN(5), lo, hi))
	})
}

func TestLexIsDomainConsistent(t *testing.T) {
	buildtest.Check(t, 300, func(c *buildtest.Case) {
		hi := c.Between(1, 2)
		c.Add(lexPredicates[c.IntN(2)], c.FreshVars(3, 0, hi), c.FreshVars(3+c.IntN(2), 0, hi))
		c.RequireDomainConsistency()
	})
}
