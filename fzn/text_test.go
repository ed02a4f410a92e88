package fzn

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"example.com/portfolio/internal/model"
)

func open(p *Problem) *model.Model { return model.Open((*model.Handle)(p.Model())) }

func read(t *testing.T, text string) *Problem {
	t.Helper()
	p, err := Read(t.Context(), strings.NewReader(text), "test.fzn")
	require.NoError(t, err)
	return p
}

// written returns the model as the writer spells it, on one line.
func written(t *testing.T, p *Problem) string {
	var text strings.Builder
	require.NoError(t, open(p).WriteFlatZinc(&text))
	return strings.Join(strings.Fields(text.String()), " ")
}

var textCases = []struct{ name, text, want string }{
	{"integers", "var -0x1F..0o17: x; var {017, -3, 17, 0xa}: y; solve satisfy;",
		"var -31..15: x0; var {-3,10,17}: x1; solve satisfy;"},
	{"extreme integers", "var int: x; constraint set_in(x, {-9223372036854775808, 0x7fffffffffffffff}); solve satisfy;",
		"var int: x0; constraint set_in(x0, {-9223372036854775808,9223372036854775807}); solve satisfy;"},
	{"empty domains", "var 3..1: x; var {}: y; solve satisfy;", "var {}: x0; var {}: x1; solve satisfy;"},
	{"unions", "var 5..99999 union 1..2: x; solve satisfy;", "var 1..2 union 5..99999: x0; solve satisfy;"},
	{"layout", "%c\nvar\tbool:true_ish::output_var;var 1..2:_x;%;\nsolve\nsatisfy; % end",
		"var bool: x0 :: output_var; var 1..2: x1; solve satisfy;"},
	{"predicate items", "predicate p(array [int,int] of var 1..3: a, set of int: s); solve satisfy;", "solve satisfy;"},
	{"aliases", "var 1..5: y; var {0,2,4}: x :: output_var = y; var int: z = 3; var bool: b = true; var 1..2: no = 3; solve satisfy;",
		"var {2,4}: x0 :: output_var; var 3..3: x1; var bool: x2 = true; var {}: x3; solve satisfy;"},
	{"element domains", "var 1..9: x; array [1..2] of var 2..3: xs = [x, 3]; array [1..1] of var 2..3: ys = [7]; solve satisfy;",
		"var 2..3: x0; var 3..3: x1; var {}: x2; solve satisfy;"},
	{"parameters", `int: k = 3; bool: t = true; set of int: s = 1..2; array [1..2] of int: cs = [k, -1]; var bool: b;
		constraint int_lin_le_reif(cs, cs, k, t); constraint set_in_imp(k, s, b); solve minimize k;`,
		"var bool: x0; var 3..3: x1; var -1..-1: x2; var 1..1: x3; " +
			"constraint int_lin_le_reif([3,-1], [3,-1], 3, true); constraint set_in_imp(3, 1..2, x0); solve minimize x1;"},
	{"unused floats", "float: f = -2.0E-3; float: g = 1; array [1..3] of float: a = [1, 1e3, 2]; set of float: s = 0.5..1.5; solve satisfy;",
		"solve satisfy;"},
	{"old files", `array [1..2] of set of int: ss = [{}, 4..5]; array [1..2] of var 1..5: xs; array [1..1] of int: k = [7];
		constraint set_in(xs[2], ss[2]); constraint int_lt(xs[1], k[1]); solve :: int_search([xs[2]], smallest, indomain) maximize xs[1];`,
		"var 1..5: x0; var 1..5: x1; var 7..7: x2; constraint set_in(x1, 4..5); constraint int_lt(x0, 7); " +
			"solve :: seq_search([int_search([x1], smallest, indomain_min, complete)]) maximize x0;"},
	{"arity picks the mode", "var bool: a; constraint bool_xor(a, a); constraint bool_xor(a, a, a); constraint bool_xor(a, a); solve satisfy;",
		"var bool: x0; constraint bool_xor(x0, x0); constraint bool_xor(x0, x0, x0); constraint bool_xor(x0, x0); solve satisfy;"},
	{"empty arrays", "array [1..0] of var bool: e = []; constraint bool_clause(e, []); constraint int_lin_eq([], [], 0); solve satisfy;",
		"constraint bool_clause([], []); constraint int_lin_eq([], [], 0); solve satisfy;"},
	{"annotations", `var 1..2: x :: note("%; \" ]", f([{1}, 1.5])) :: output_var; constraint int_eq(x, x) :: a :: domain :: b(x); solve :: c(d) satisfy;`,
		"var 1..2: x0 :: output_var; constraint int_eq(x0, x0) :: domain; solve satisfy;"},
	{"introduced names", `var 1..2: X_INTRODUCED_1_; var 1..3: X_INTRODUCED_01_; var 1..4: X_INTRODUCED_1; var 1..5: X_INTRODUCED_1_x; var 1..6: X_INTRODUCED_999999999_;
		constraint portfolio_all_different([X_INTRODUCED_999999999_, X_INTRODUCED_1_x, X_INTRODUCED_1, X_INTRODUCED_01_, X_INTRODUCED_1_]); solve satisfy;`,
		"var 1..2: x0; var 1..3: x1; var 1..4: x2; var 1..5: x3; var 1..6: x4; constraint portfolio_all_different([x4,x3,x2,x1,x0]); solve satisfy;"},
}

func TestText(t *testing.T) {
	for _, c := range textCases {
		t.Run(c.name, func(t *testing.T) {
			assert.Equal(t, c.want, written(t, read(t, c.text)))
			// Read back, the literals become further variables, after the declared ones.
			assert.Subset(t, strings.Split(written(t, read(t, c.want)), "; "), strings.Split(c.want, "; "))
			p, err := Read(t.Context(), iotest.OneByteReader(strings.NewReader(c.text)), "slow.fzn")
			require.NoError(t, err)
			assert.Equal(t, c.want, written(t, p), "byte by byte")
		})
	}
}

func TestEveryPredicateIsReadInEveryMode(t *testing.T) {
	arguments := map[model.Param]string{
		model.VarInt: "x0", model.VarBool: "x1", model.VarInts: "[x0]", model.VarBools: "[x1]",
		model.ParInt: "1", model.ParInts: "[1]", model.ParBools: "[true]", model.ParSet: "1..1",
	}
	for id := range model.PredicateID(model.NumPredicates()) {
		p := id.Definition()
		var args []string
		for _, param := range p.Params {
			args = append(args, arguments[param])
		}
		for _, mode := range []model.Mode{model.Enforced, model.Implied, model.Reified} {
			call := fmt.Sprintf("%s(%s%s)", p.NameIn(mode), strings.Join(args, ", "), strings.Repeat(", x1", min(int(mode), 1)))
			if mode == model.Enforced || p.Reifiable {
				c := open(read(t, "var 1..2: x0; var bool: x1; constraint "+call+"; solve satisfy;")).Constraint(0)
				assert.Equal(t, call, c.String())
				assert.Equal(t, mode, c.Mode, call)
			}
		}
	}
}

func TestSearchAnnotations(t *testing.T) {
	m := open(read(t, `var 1..3: smallest; var bool: b; array [1..2] of var int: xs = [smallest, 2]; array [1..3] of int: hints = [3, 2, 1];
		solve :: restart_geometric(1.5, 100) :: float_search([], 0.1, input_order, indomain_split)
		:: seq_search([int_search([], first_fail, indomain_min, complete), warm_start([b], [true]),
			seq_search([int_search(xs, smallest, outdomain_median, complete)]), bool_search([b], novel, strange, complete)])
		:: warm_start_array([warm_start(xs, hints)]) :: relax_and_reconstruct(xs, 80) satisfy;`))
	assert.Equal(t, model.Search{
		Phases: []model.Phase{
			{Vars: []model.Var{0, 2}, Select: model.Smallest, Branch: model.OutdomainMedian},
			{Vars: []model.Var{1}, Select: model.InputOrder, Branch: model.IndomainMin},
		},
		Restart: model.Restart{Kind: model.RestartGeometric, Base: 1.5, Scale: 100},
		Hints:   []model.Hint{{Var: 1, Value: 1}, {Var: 0, Value: 3}, {Var: 2, Value: 2}},
		Relax:   []model.Relaxation{{Vars: []model.Var{0, 2}, KeepPercent: 80}},
	}, m.Search)
	assert.Equal(t, [][]model.Var{{0, 2}}, m.Arrays)

	for text, want := range map[string]model.Restart{
		"restart_none":            {},
		"restart_luby":            {},
		"restart_constant(0)":     {Kind: model.RestartConstant, Scale: 1},
		"restart_linear(7)":       {Kind: model.RestartLinear, Scale: 7},
		"restart_luby(9)":         {Kind: model.RestartLuby, Scale: 9},
		"restart_geometric(2, 5)": {Kind: model.RestartGeometric, Base: 2, Scale: 5},
	} {
		assert.Equal(t, want, open(read(t, "solve :: "+text+" satisfy;")).Search.Restart, text)
	}
}

func TestTokensMayCrossTheWindowAndOutgrowIt(t *testing.T) {
	long := strings.Repeat("x", 3*windowSize)
	item := `var -0x1F..250: X_INTRODUCED_7_ :: a("\"", 1.5e+3); solve satisfy;`
	for padding := windowSize/2 - len(item); padding <= windowSize/2+1; padding++ {
		p := read(t, "%"+long[:windowSize/2]+"\n"+strings.Repeat(" ", padding)+item)
		require.Equal(t, "var -31..250: x0; solve satisfy;", written(t, p))
	}
	p := read(t, fmt.Sprintf("%% %s\nvar 1..2: %[1]s :: a(%[1]q); solve minimize %[1]s;", long))
	assert.Equal(t, "var 1..2: x0; solve minimize x0;", written(t, p))
}

func TestManyNamesStayApart(t *testing.T) {
	for _, names := range []string{"v%d", introducedNames, "X_INTRODUCED_%d0000_"} {
		const n = 3000
		var text []byte
		for i := range n {
			text = fmt.Appendf(text, "var 0..%d: %s;", i, fmt.Sprintf(names, i))
		}
		for i := range n {
			text = fmt.Appendf(text, "constraint int_abs(%s, %[1]s);", fmt.Sprintf(names, i))
		}
		m := open(read(t, string(text)+"solve satisfy;"))
		for i := range n {
			require.Equal(t, model.Var(i), m.Constraint(i).Var(0))
		}
	}
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	for _, clean := range []string{"% café\nvar 1..2: x;\nsolve satisfy;\n", sampleJSON} {
		wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(clean)
		require.NoError(t, err)
		var packed bytes.Buffer
		packer := gzip.NewWriter(&packed)
		fmt.Fprint(packer, clean)
		require.NoError(t, packer.Close())
		for _, saved := range []string{
			"\ufeff" + clean, wide, packed.String(), strings.TrimSpace(clean),
			strings.ReplaceAll(clean, "\n", "\r\n"), strings.ReplaceAll(clean, "\n", "\r"), strings.ReplaceAll(clean, "é", "\xe9"),
		} {
			assert.Equal(t, written(t, read(t, clean)), written(t, read(t, saved)))
		}
	}
}
