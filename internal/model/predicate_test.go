package model

import (
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// args gives each argument as a list: of one number for a scalar, of the members for a set.
type args [][]int64

// callOn makes a model of one call on fixed variables, and returns their values.
func callOn(t *testing.T, name string, given args) (*Model, []int64, error) {
	id, ok := ByName(name)
	require.True(t, ok, name)
	m, stored, values := new(Model), []Arg{}, []int64{}
	for i, param := range id.Definition().Params {
		switch {
		case param == ParSet:
			stored = append(stored, m.SetArg(SetOf(given[i]...)))
		case param.HoldsVars():
			var xs []Var
			for _, v := range given[i] {
				xs, values = append(xs, m.NewInt(Range(v, v))), append(values, v)
			}
			stored = append(stored, m.VarsArg(xs...))
		default:
			stored = append(stored, m.IntsArg(given[i]...))
		}
	}
	return m, values, m.Add(id, Enforced, 0, stored...)
}

func holds(t *testing.T, name string, given args) bool {
	m, values, err := callOn(t, name, given)
	require.NoError(t, err)
	return m.Check(values) == nil
}

var awkward = []int64{NoMin, NoMin + 1, -1 << 32, -7, -2, -1, 0, 1, 2, 3, 7, 62, 63, 64, 1 << 32, NoMax}

func TestArithmeticIsExact(t *testing.T) {
	unlessZero := func(f func(z, x, y *big.Int) *big.Int) func(z, x, y *big.Int) *big.Int {
		return func(z, x, y *big.Int) *big.Int {
			if y.Sign() == 0 {
				return nil
			}
			return f(z, x, y)
		}
	}
	power := func(z, x, y *big.Int) *big.Int {
		exponent := new(big.Int).Abs(y)
		if exponent.BitLen() > 8 { // only the parity of a huge exponent matters
			exponent.SetUint64(uint64(128 + y.Bit(0)))
		}
		if z.Exp(x, exponent, nil); y.Sign() >= 0 {
			return z
		}
		return unlessZero((*big.Int).Quo)(z, big.NewInt(1), z)
	}
	for name, exact := range map[string]func(z, x, y *big.Int) *big.Int{
		"int_plus": (*big.Int).Add, "int_times": (*big.Int).Mul, "int_pow": power,
		"int_div": unlessZero((*big.Int).Quo), "int_mod": unlessZero((*big.Int).Rem),
	} {
		for _, x := range awkward {
			for _, y := range awkward {
				want, candidates := exact(new(big.Int), big.NewInt(x), big.NewInt(y)), []int64{-1, 0, 1, x + y, x * y, -x}
				if want != nil {
					candidates = append(candidates, want.Int64())
				}
				for _, z := range candidates {
					require.Equal(t, want != nil && want.Cmp(big.NewInt(z)) == 0, holds(t, name, args{{x}, {y}, {z}}), "%s(%d, %d, %d)", name, x, y, z)
				}
			}
		}
	}
}

func TestLinearSumsAreExact(t *testing.T) {
	for _, c := range awkward {
		for _, x := range awkward {
			for _, y := range awkward {
				sum := new(big.Int).Mul(big.NewInt(c), big.NewInt(x))
				sum.Add(sum, sum).Add(sum, new(big.Int).Mul(big.NewInt(y), big.NewInt(NoMin)))
				wrapped := 2*c*x + y*NoMin
				given, order := args{{c, c, y}, {x, x, NoMin}, {wrapped}}, sum.Cmp(big.NewInt(wrapped))
				require.Equal(t, order <= 0, holds(t, "int_lin_le", given), given)
				require.Equal(t, order == 0, holds(t, "int_lin_eq", given), given)
				require.Equal(t, order != 0, holds(t, "int_lin_ne", given), given)
			}
		}
	}
}

// The library's tests in package fzn compare the globals with MiniZinc's own
// definitions on small values. These are the edges.
var meanings = []struct {
	name    string
	yes, no []args
}{
	{"int_eq", []args{{{2}, {2}}}, []args{{{2}, {3}}}},
	{"int_ne", []args{{{2}, {3}}}, []args{{{2}, {2}}}},
	{"int_le", []args{{{2}, {2}}, {{NoMin}, {NoMax}}}, []args{{{3}, {2}}}},
	{"int_lt", []args{{{2}, {3}}}, []args{{{2}, {2}}}},
	{"set_in", []args{{{2}, {2, 5}}}, []args{{{3}, {2, 5}}, {{0}, {}}}},
	{"int_abs", []args{{{-2}, {2}}, {{2}, {2}}}, []args{{{2}, {-2}}, {{NoMin}, {NoMin}}}},
	{"int_min", []args{{{-2}, {1}, {-2}}}, []args{{{-2}, {1}, {1}}}},
	{"int_max", []args{{{-2}, {1}, {1}}}, []args{{{-2}, {1}, {2}}}},
	{"array_int_maximum", []args{{{3}, {1, 3, 2}}}, []args{{{2}, {1, 3, 2}}, {{4}, {1, 3}}, {{0}, {}}}},
	{"array_int_minimum", []args{{{1}, {3, 1}}}, []args{{{3}, {3, 1}}, {{0}, {3, 1}}}},
	{"bool_lin_eq", []args{{{2, -3}, {1, 1}, {-1}}}, []args{{{2, -3}, {1, 0}, {-1}}}},
	{"bool_lin_le", []args{{{2, -3}, {1, 1}, {-1}}}, []args{{{2, -3}, {0, 0}, {-1}}}},
	{"bool_eq", []args{{{0}, {0}}}, []args{{{0}, {1}}}},
	{"bool_le", []args{{{0}, {1}}, {{1}, {1}}}, []args{{{1}, {0}}}},
	{"bool_lt", []args{{{0}, {1}}}, []args{{{1}, {1}}}},
	{"bool_xor", []args{{{0}, {1}}}, []args{{{1}, {1}}}},
	{"bool_and", []args{{{1}, {1}}}, []args{{{0}, {1}}}},
	{"bool_or", []args{{{0}, {1}}}, []args{{{0}, {0}}}},
	{"bool_not", []args{{{0}, {1}}}, []args{{{0}, {0}}}},
	{"bool2int", []args{{{1}, {1}}}, []args{{{1}, {2}}}},
	{"bool_clause", []args{{{0, 1}, {1}}, {{}, {1, 0}}}, []args{{{0}, {1}}, {{}, {}}}},
	{"array_bool_and", []args{{{1, 1}}, {{}}}, []args{{{1, 0}}}},
	{"array_bool_or", []args{{{0, 1}}}, []args{{{0, 0}}, {{}}}},
	{"array_bool_xor", []args{{{1, 1, 1, 0}}}, []args{{{1, 1}}, {{}}}},
	{"array_int_element", []args{{{2}, {5, 6}, {6}}}, []args{{{1}, {5, 6}, {6}}, {{0}, {5}, {5}}, {{NoMin}, {5}, {5}}}},
	{"array_bool_element", []args{{{1}, {1, 0}, {1}}}, []args{{{3}, {1, 0}, {0}}}},
	{"array_var_int_element", []args{{{2}, {5, 6}, {6}}}, []args{{{1}, {5, 6}, {6}}, {{1}, {}, {0}}}},
	{"array_var_bool_element", []args{{{2}, {1, 0}, {0}}}, []args{{{2}, {1, 0}, {1}}}},

	{"portfolio_all_different", []args{{{}}, {{NoMin, NoMax, 0}}}, []args{{{1, 2, 1}}}},
	{"portfolio_all_different_except", []args{{{0, 1, 0}, {0}}}, []args{{{1, 0, 1}, {0}}}},
	{"portfolio_count", []args{{{1, 2, 1}, {1}, {2}}, {{}, {1}, {0}}}, []args{{{1, 2, 1}, {2}, {2}}}},
	{"portfolio_global_cardinality", []args{{{1, 2, 1}, {1, 3}, {2, 0}}}, []args{{{1, 2}, {1}, {2}}, {{1}, {1, 1}, {1, 1}}}},
	{"portfolio_inverse", []args{{{6, 5}, {1, 0}, {0}, {5}}, {{}, {}, {1}, {1}}}, []args{{{5, 5}, {0, 1}, {0}, {5}}, {{NoMin}, {0}, {0}, {5}}}},
	{"portfolio_circuit", []args{{{0, 1, -1}, {-1}}, {{}, {1}}}, []args{{{1}, {1}}, {{2, 1, 4, 3}, {1}}, {{2, 3, 2}, {1}}, {{2, 3}, {1}}}},
	{"portfolio_subcircuit", []args{{{1, 2}, {1}}, {{3, 2, 1}, {1}}}, []args{{{2, 2}, {1}}, {{2, 1, 4, 3}, {1}}}},
	{
		"portfolio_cumulative",
		[]args{{{0, 2}, {2, 2}, {3, 3}, {3}}, {{0}, {0}, {9}, {0}}, {{}, {}, {}, {-1}}},
		[]args{{{0, 1}, {2, 2}, {2, 2}, {3}}, {{0}, {0}, {0}, {-1}}, {{0}, {-1}, {0}, {1}}, {{NoMax, NoMax}, {NoMax, 1}, {NoMax, NoMax}, {NoMax}}},
	},
	{"portfolio_disjunctive", []args{{{0, 1, 2}, {2, 0, 1}}}, []args{{{0, 1}, {2, 1}}, {{0}, {-1}}, {{1, NoMax}, {NoMax, 1}}}},
	{"portfolio_disjunctive_strict", []args{{{0, 0, 2}, {2, 0, 0}}}, []args{{{0, 1}, {2, 0}}}},
	{"portfolio_diffn", []args{{{0, 1}, {0, 2}, {2, 2}, {2, 2}}}, []args{{{0, 1}, {0, 1}, {2, 0}, {2, 0}}}},
	{"portfolio_diffn_nonstrict", []args{{{0, 1}, {0, 1}, {2, 0}, {2, 2}}}, []args{{{0, 1}, {0, 1}, {2, 1}, {2, 1}}}},
	{"portfolio_bin_packing_load", []args{{{0, 5}, {1, 1}, {2, 3}, {0}}}, []args{{{0}, {1}, {0}, {0}}, {{-2}, {0, 0}, {NoMax, NoMax}, {0}}}},
	{"portfolio_table", []args{{{3, 4}, {1, 2, 3, 4}}}, []args{{{2, 3}, {1, 2, 3, 4}}, {{1}, {}}}},
	{
		"portfolio_regular",
		[]args{{{1, 2}, {2}, {2}, {1, 2, 1, 0}, {1}, {2}}, {{}, {1}, {1}, {1}, {1}, {1}}},
		[]args{{{2, 2, 1}, {2}, {2}, {1, 2, 1, 0}, {1}, {1, 2}}, {{2}, {1}, {1}, {1}, {1}, {1}}, {{}, {1}, {1}, {1}, {1}, {}}},
	},
	{"portfolio_lex_less", []args{{{1, 9}, {2, 0}}, {{1}, {1, 0}}}, []args{{{1}, {1}}, {{}, {}}}},
	{"portfolio_lex_lesseq", []args{{{1}, {1}}, {{}, {}}}, []args{{{1, 0}, {1}}}},
	{"portfolio_value_precede", []args{{{1}, {2}, {3, 1, 2}}, {{1}, {2}, {3}}}, []args{{{1}, {2}, {2, 1}}, {{1}, {1}, {1, 1}}}},
	{"portfolio_value_precede_chain", []args{{{3, 1, 2}, {3, 7, 1, 2}}}, []args{{{3, 1, 2}, {3, 2, 1}}}},
}

func TestMeanings(t *testing.T) {
	tested := []string{"int_plus", "int_times", "int_pow", "int_div", "int_mod", "int_lin_le", "int_lin_eq", "int_lin_ne"}
	for _, m := range meanings {
		tested = append(tested, m.name)
		for i, given := range slices.Concat(m.yes, m.no) {
			assert.Equal(t, i < len(m.yes), holds(t, m.name, given), "%s%v", m.name, given)
		}
	}
	for _, p := range predicates[:NumPredicates()] {
		if !strings.HasPrefix(p.Name, "portfolio_") {
			assert.Contains(t, tested, p.Name)
		}
	}
}

func TestArgumentsThatDoNotFitTogetherAreRefused(t *testing.T) {
	for _, c := range []struct {
		name  string
		given args
		want  string
	}{
		{"int_lin_eq", args{{1}, {}, {0}}, "arguments 1 and 2 must have the same length"},
		{"portfolio_circuit", args{{1}, {NoMax}}, "outside ±2^60"},
		{"portfolio_bin_packing_load", args{{1}, {1}, {-1}, {1}}, "weights must not be negative"},
		{"portfolio_table", args{{}, {}}, "at least one variable"},
		{"portfolio_table", args{{1, 2}, {1, 2, 3}}, "3 values do not make rows of 2"},
		{"portfolio_regular", args{{}, {0}, {1}, {}, {1}, {}}, "at least one state"},
		{"portfolio_regular", args{{}, {1 << 32}, {1 << 32}, {}, {1}, {}}, "0 transitions do not fit"},
		{"portfolio_regular", args{{}, {1}, {1}, {2}, {1}, {}}, "a transition leads outside"},
		{"portfolio_regular", args{{}, {1}, {1}, {1}, {0}, {}}, "the first state 0"},
		{"portfolio_regular", args{{}, {1}, {1}, {1}, {1}, {0}}, "a final state"},
		{"portfolio_value_precede_chain", args{{1, 2, 1}, {}}, "must be distinct"},
	} {
		m, _, err := callOn(t, c.name, c.given)
		assert.ErrorContains(t, err, c.want)
		assert.Zero(t, m.NumConstraints())
	}
}

func TestLookupResolvesEveryNameThatIsWritten(t *testing.T) {
	for id, p := range predicates {
		for _, mode := range []Mode{Enforced, Implied, Reified} {
			arity := len(p.Params) + min(int(mode), 1)
			found, foundMode, ok := Lookup(p.NameIn(mode), arity)
			if assert.Equal(t, mode == Enforced || p.Reifiable, ok, p.NameIn(mode)) && ok {
				assert.Equal(t, PredicateID(id), found)
				assert.Equal(t, mode, foundMode)
			}
			_, _, ok = Lookup(p.NameIn(mode), arity+2)
			assert.False(t, ok)
		}
	}
}
