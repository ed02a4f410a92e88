package arithmetic_test

import (
	"testing"

	"example.com/portfolio/core/internal/build/buildtest"
)

func TestXor(t *testing.T) {
	buildtest.Check(t, 300, func(c *buildtest.Case) { c.Add("array_bool_xor", c.Vars(c.IntN(10), 0, 1)) })
}
