package fzn

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const (
	declareX = "var 1..5: x;\n"
	jsonX    = `{"variables": {"x": {"type": "int"}},` + "\n"
)

// faults pairs a text with the start of its message.
var faults = [][2]string{
	{" % nothing\n", "2:1: the file is empty"},
	{declareX, "2:1: the file ends before its solve item"},
	{declareX + "constraint int_le(x,", "2:21: expected a value, found the end of the file"},
	{"var 1..5: x\nsolve satisfy;", `2:1: expected ";", found "solve"`},
	{"solve satisfy;\noutput [];", `2:1: "output" follows the solve item`},
	{"solve minimise 1;", `1:7: expected "satisfy", "minimize" or "maximize", found "minimise"`},
	{"var 0..9223372036854775808: x;", `1:8: the integer "9223372036854775808" does not fit`},
	{"var -9223372036854775809..0: x;", `1:5: the integer "-9223372036854775809" does not fit`},
	{"var 0..0x10000000000000003: x;", `1:8: the integer "0x10000000000000003" does not fit`},
	{"var 0..0xg: x;", `1:8: unexpected "0x"`},
	{"solve :: a(\"b\n\") satisfy;", `1:12: the string "b" is not closed`},
	{"var int: x :: a([1);", `1:19: expected "]", found ")"`},
	{"\x7fELF\x02", `1:1: unexpected "\x7f"`},
	{"PK\x03\x04", `1:3: unexpected "\x03": this is not a text file`},
	{"var bool: true;", `1:11: expected a name`},
	{declareX + declareX, `2:11: "x" is declared twice`},
	{"var int: cost; solve minimize cots;", `1:31: "cots" is not declared (did you mean "cost"?)`},
	{"var float: f; constraint int_le(f, 2);", `1:33: argument 1 of int_le must have the type var int, but is a float variable`},
	{"var int: i; constraint float_le(i, 2.0);", `1:33: argument 1 of float_le must have the type var float, but is an integer variable`},
	{"constraint float_lin_lee([], [], 2.0);", `1:12: unknown constraint "float_lin_lee" (did you mean "float_lin_le"?)`},
	{"constraint float_dom(1.0, [2.0]);", `1:12: float_dom: argument 2 must list both ends of each range`},
	{"solve minimize {1};", "1:16: the objective must be a number, but is a set"},
	{"var set of 1..3: s;", `1:18: "s" is a set variable; compile the model with`},
	{"constraint int_lin_leq([], [], 0);", `1:12: unknown constraint "int_lin_leq" (did you mean "int_lin_`},
	{"constraint int_abs_reif(1, 1, true);", `1:12: unknown constraint "int_abs_reif"`},
	{"constraint int_le_reif(1, 2);", "1:12: int_le_reif takes the arguments (var int, var int, var bool), but is given 2"},
	{"constraint int_le(" + strings.Repeat("1,", 40), "1:83: no constraint takes this many arguments"},
	{"constraint int_le(1, true);", "1:22: argument 2 of int_le must have the type var int, but is a Boolean"},
	{"constraint int_le_imp(1, 1, 1);", "1:29: argument 3 of int_le_imp must have the type var bool, but is an integer"},
	{declareX + "constraint int_lin_le([x], [x], 1);", "2:23: argument 1 of int_lin_le must have the type array [int] of int, but is an array that holds an integer variable"},
	{"constraint int_lin_le([1], [], 1);", "1:12: int_lin_le: arguments 1 and 2 must have the same length"},
	{"constraint bool_clause([true, 1], []);", "1:31: an array cannot hold both a Boolean and an integer"},
	{"array [1..0] of int: a = []; array [1..1] of int: b = [a];", "1:56: an array cannot hold an array"},
	{declareX + "int: k = x;", `2:6: "k" is declared as an integer, but is given an integer variable`},
	{"array [1..2] of int: a = [1];", `1:22: "a" is declared with 2 elements, but is given 1`},
	{"array [1..1] of var bool: a = [1];", `1:27: "a" is declared as an array that holds a Boolean variable`},
	{"array [0..1] of int: a = [1, 2];", "1:8: an array's indices must be 1..n"},
	{"array [1..1] of int: a = [1]; int: k = a[2];", "1:40: the index 2 is outside 1..1"},
	{declareX + "solve minimize x[1];", "2:16: only an array has elements"},
	{"array [1..1] of var int: a :: output_array([1..2]) = [1];", `1:26: the ranges of output_array do not fit the 1 elements of "a"`},
	{"array [1..1] of var int: a :: output_array([1.0]) = [1];", "1:45: expected an index range"},
	{"array [1..1] of var int: a :: output_array = [1];", "1:31: output_array takes a list"},
	{"set of int: f :: output_var = 1..2;", "1:13: only numbers and Booleans can be printed"},
	{"solve :: int_search([y], a, b, c) satisfy;", `1:22: "y" is not declared`},
	{"solve :: int_search(1, a, b, c) satisfy;", "1:21: expected an array, found an integer"},
	{"solve :: int_search([{1}], a, b, c) satisfy;", "1:22: expected an integer or a Boolean, found a set"},
	{"array [1..1] of float: f = [1.0]; solve :: int_search(f, a, b, c) satisfy;", "1:55: expected an array of integers or Booleans"},
	{"array [1..1] of int: a = [1, 2, 3", `1:30: the array has more than the 1 elements that it is declared with`},
	{"solve :: restart_luby(1.5) satisfy;", "1:23: expected an integer, found a float"},
	{declareX + "solve :: warm_start([x], [x]) satisfy;", "2:26: the values of a warm start must be constants"},

	{"array [1..2000000000] of var int: a;", "1:8: an array or a set is longer than the limit of 50000000"},
	{"array [1..20000000] of var int: a;", "1:33: the file implies more variables"},
	{"solve :: " + strings.Repeat("a(", 300), "1:410: brackets are nested deeper than the limit of 200"},
	{"var int: x :: a" + strings.Repeat("([", 300), "1:216: brackets are nested deeper than the limit of 200"},

	{`include "globals.mzn";`, `1:1: expected a type, a constraint or the solve item, found "include"` + adviceForModel},
	{"int: n;", `1:6: the parameter "n" has no value` + adviceForModel},
	{"int: n = 3; var 1..n: x;", `1:20: expected an integer, found "n"`},
	{declareX + "constraint x > 1;", `2:12: expected the name of a predicate, found "x"` + adviceForModel},
	{"constraint forall(", `1:12: unknown constraint "forall"` + adviceForModel},
	{"/* queens */", `1:1: unexpected "/"` + adviceForModel},
	{"n = 8;", `1:1: expected a type, a constraint or the solve item, found "n"` + adviceForData},

	{`{"n": 8}`, `1:1: the key "solve" is missing` + adviceForData},
	{`{"version": "2.0"}`, `1:13: version "2.0" of FlatZinc's JSON format is not known`},
	{`{"solve": {"method": "satisfy"}} {`, `1:34: expected the end of the file`},
	{`{"a\x": 1}`, `1:2: the string "a\\x" is not valid JSON`},
	{jsonX + `"variables": {}}`, `2:1: the key "variables" occurs twice`},
	{`{"variables": {"s": {"type": "set of int"}}}`, `1:16: "s" is a set variable`},
	{`{"variables": {"s": {"type": "text"}}}`, `1:30: expected "int", "bool" or "float"`},
	{`{"variables": {"x": {}}}`, `1:16: the variable "x" has no "type"`},
	{`{"variables": {"x": {"type": "int", "domain": [[0.5, 2]]}}}`, `1:47: the domain of "x" holds floats`},
	{`{"variables": {"x": {"type": "int", "rhs": "y"}}}`, `1:44: "y" is not declared`},
	{`{"variables": {"a\nb": {"type": "int"}}, "arrays": {}, "constraints": [], "output": ["a\nb"]}`, `1:86: "a\nb" is not a name that MiniZinc can read`},
	{jsonX + `"arrays": {"a": {}}}`, `2:12: the array "a" has no key "a"`},
	{jsonX + `"constraints": [{"args": []}], "solve": {}}`, `2:17: the constraint has no "id"`},
	{jsonX + `"constraints": [` + "\n" + `{"id": "int_le", "args": ["x", "y"]}], "solve": {}}`, `3:32: "y" is not declared`},
	{jsonX + `"constraints": [{"id": "int_le", "args": [{"string": ""}]}], "solve": {}}`, `2:43: an object in this place must have the key "set"`},
	{jsonX + `"solve": {}}`, `2:10: "solve" has no "method"`},
	{jsonX + `"solve": {"method": "minimize"}}`, `2:10: "solve" has no "objective"`},
}

func TestFaultsAreReportedWithPlaceAndCause(t *testing.T) {
	for _, fault := range faults {
		_, err := Read(t.Context(), strings.NewReader(fault[0]), "m.fzn")
		if assert.ErrorAs(t, err, new(*Error), fault[0]) {
			assert.Contains(t, err.Error(), "m.fzn:"+fault[1])
		}
	}
}

func TestAModelOrDataFileIsKnownByItsName(t *testing.T) {
	_, err := Read(t.Context(), strings.NewReader("int: n;"), "Queens.MZN")
	assert.EqualError(t, err, `Queens.MZN:1:6: the parameter "n" has no value; a .mzn file is a MiniZinc model, not FlatZinc: `+howToRun)
	_, err = Read(t.Context(), strings.NewReader("n = 8;"), "8.dzn.gz")
	assert.ErrorContains(t, err, "a .dzn file is MiniZinc data")
}

// endless repeats a text for ever, and calls its hook at every read.
type endless struct {
	text string
	at   int
	hook func()
}

func (e *endless) Read(p []byte) (int, error) {
	e.hook()
	n := copy(p, e.text[e.at:])
	e.at = (e.at + n) % len(e.text)
	return n, nil
}

func TestCancellationStopsAnEndlessInput(t *testing.T) {
	for start, repeated := range map[string]string{
		"": "constraint bool_clause([], []);", "%": "a", "var int: x :: a(": "1,", "constraint int_lin_le([": "1,", `{"solve": [`: " ",
	} {
		ctx, cancel := context.WithCancel(t.Context())
		reads := 0
		tail := &endless{text: strings.Repeat(repeated, 100), hook: func() {
			if reads++; reads == 50 {
				cancel()
			}
		}}
		_, err := Read(ctx, io.MultiReader(strings.NewReader(start), tail), "m.fzn")
		assert.ErrorIs(t, err, context.Canceled)
		assert.Equal(t, 50, reads)
		cancel()
	}
}

func TestAnEndlessTokenIsRefused(t *testing.T) {
	_, err := Read(t.Context(), &endless{text: strings.Repeat("a", 1<<16), hook: func() {}}, "m.fzn")
	assert.ErrorContains(t, err, "m.fzn:1:1: a name, number or string is longer than the limit of 16 MiB")
}

func TestReadErrorsNameTheFile(t *testing.T) {
	broken := errors.New("broken")
	for _, start := range []string{"", declareX} {
		_, err := Read(t.Context(), io.MultiReader(strings.NewReader(start), iotest.ErrReader(broken)), "m.fzn")
		assert.ErrorIs(t, err, broken)
		assert.EqualError(t, err, "m.fzn: broken")
	}
}

func TestReadFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "my model.fzn")
	_, err := ReadFile(t.Context(), path)
	assert.ErrorIs(t, err, fs.ErrNotExist)
	_, err = ReadFile(t.Context(), filepath.Dir(path))
	assert.ErrorContains(t, err, filepath.Dir(path))

	require.NoError(t, os.WriteFile(path, []byte(declareX+"solve satisfy;"), 0o600))
	p, err := ReadFile(t.Context(), path)
	require.NoError(t, err)
	assert.Equal(t, 1, open(p).NumVars())
}
