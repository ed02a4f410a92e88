package fzn

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"example.com/portfolio/core"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/model"
)

func printed(p *Problem, values ...int64) string {
	return string(p.AppendSolution(nil, core.Solution(exchange.Wrap(values, 0))))
}

const outputSample = `
var -5..5: x :: output_var;
var bool: b :: output_var;
var 1..2: hidden;
var int: again :: output_var = x;
array [1..4] of var int: grid :: output_array([0..1, 2..3]) = [x, 7, x, x];
array [1..2] of var bool: flags :: output_array([1..2]) = [true, b];
array [1..0] of var int: none :: output_array([1..2, 5..4]) = [];
array [1..0] of var int: void :: output_array([{}]) = [];
solve satisfy;`

func TestAppendSolution(t *testing.T) {
	p := read(t, outputSample)
	assert.Equal(t, `x = -3;
b = false;
again = -3;
grid = array2d(0..1, 2..3, [-3, 7, -3, -3]);
flags = array1d(1..2, [true, false]);
none = array2d(1..2, 5..4, []);
void = array1d(1..0, []);
`, printed(p, -3, 0, 1, 7, 1))
	assert.Equal(t, []model.Var{0, 1, 3, 4}, open(p).Outputs)
}

func TestOutputsAreFoundByName(t *testing.T) {
	p := read(t, outputSample)
	b, ok := p.Var("b")
	assert.True(t, ok)
	assert.Equal(t, core.Var(1), b)
	grid, ok := p.Array("grid")
	assert.True(t, ok)
	assert.Equal(t, []core.Var{0, 3, 0, 0}, grid)
	for _, name := range []string{"hidden", "grid"} {
		_, ok = p.Var(name)
		assert.False(t, ok, name)
	}
	_, ok = p.Array("x")
	assert.False(t, ok)
}
