package model

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// sample is x0 in {1,3}, a Boolean x1, and x0 ≤ 2 tied to x1 in the given mode.
func sample(t *testing.T, mode Mode) *Model {
	m := new(Model)
	x, r := m.NewInt(Range(0, 3)), m.NewBool()
	m.Restrict(x, SetOf(1, 3, 5))
	atMost, _ := ByName("int_le")
	require.NoError(t, m.Add(atMost, mode, r, m.VarsArg(x), m.VarsArg(m.Constant(2))))
	return m
}

func TestCheckRespectsModes(t *testing.T) {
	// The answers are for (x0, x1) = (1, 0), (1, 1), (3, 0) and (3, 1).
	for mode, want := range map[Mode][4]bool{
		Enforced: {true, true, false, false},
		Implied:  {true, true, true, false},
		Reified:  {false, true, true, false},
	} {
		for i := range int64(4) {
			assert.Equal(t, want[i], sample(t, mode).Check([]int64{1 + i&2, i & 1, 2}) == nil, "mode %d, row %d", mode, i)
		}
	}
}

func TestCheckSaysWhatIsWrong(t *testing.T) {
	m := sample(t, Reified)
	assert.EqualError(t, m.Check([]int64{1}), "1 values for 3 variables")
	assert.EqualError(t, m.Check([]int64{2, 1, 2}), "x0 = 2 is outside its domain {1,3}")
	assert.EqualError(t, m.Check([]int64{3, 1, 2}), "constraint 1 is violated: int_le_reif(x0, 2, x1)")
}

func TestRestrictLeavesNeighboursAlone(t *testing.T) {
	var m Model
	x, y, a, b := m.NewInt(Range(1, 5)), m.NewInt(Range(1, 5)), m.NewBool(), m.NewBool()
	m.Restrict(x, Range(2, 2))
	m.Restrict(a, Range(1, 1))
	assert.Equal(t, Range(1, 5), m.Domain(y))
	assert.Equal(t, Range(0, 1), m.Domain(b))
	assert.Equal(t, m.Constant(7), m.Constant(7))
}

func TestWriteFlatZinc(t *testing.T) {
	m := sample(t, Implied)
	m.AskForDomain()
	m.Restrict(m.NewBool(), nil)
	m.NewInt(Range(NoMin, NoMax))
	m.NewInt(Set{{0, 0}, {2, 2 * maxListed}})
	m.Goal, m.Objective, m.Outputs = Maximize, 0, []Var{0}
	m.Search = Search{
		Phases:  []Phase{{Vars: []Var{0}, Select: DomWDeg, Branch: OutdomainMax}, {Vars: []Var{1}}},
		Restart: Restart{Kind: RestartLuby, Scale: 50},
		Hints:   []Hint{{0, 3}},
		Relax:   []Relaxation{{[]Var{0}, 80}},
	}
	var text strings.Builder
	require.NoError(t, m.WriteFlatZinc(&text))
	assert.Equal(t, `var {1,3}: x0 :: output_var;
var bool: x1;
var 2..2: x2;
var bool: x3;
var int: x4;
var 0..0 union 2..20000: x5;
constraint bool_clause([], []);
constraint int_le_imp(x0, 2, x1) :: domain;
solve :: seq_search([int_search([x0], dom_w_deg, outdomain_max, complete), bool_search([x1], input_order, indomain_min, complete)]) `+
		`:: restart_luby(50) :: warm_start([x0], [3]) :: relax_and_reconstruct([x0], 80) maximize x0;
`, text.String())
}
