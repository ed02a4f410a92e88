package fzn

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// layout is how one format spells the items of a generated model.
type layout struct {
	start, variables, middle, constraints, end string
}

// In these templates 1 to 3 are variables of a cell, 4 and 5 those of others, and 6 a number.
var (
	textLayout = layout{
		start: "array [1..2] of int: steps = [1,-1];\n",
		variables: `var 0..%[6]d: %[1]s;
var bool: %[2]s ::var_is_introduced :: is_defined_var;
var 0..1: %[3]s ::var_is_introduced :: is_defined_var;
`,
		constraints: `constraint int_lin_le_reif(steps,[%[1]s,%[4]s],%[6]d,%[2]s):: defines_var(%[2]s);
constraint bool2int(%[2]s,%[3]s):: defines_var(%[3]s);
constraint bool_clause([%[2]s],[%[5]s]);
constraint int_lin_le([3,-17,250],[%[1]s,%[3]s,%[4]s],%[6]d);
`,
		end: "solve satisfy;\n",
	}
	jsonLayout = layout{
		start: `{"variables": {`,
		variables: `"%[1]s": {"type": "int", "domain": [[0, %[6]d]]},
"%[2]s": {"type": "bool", "introduced": true, "defined": true},
"%[3]s": {"type": "int", "domain": [[0, 1]], "introduced": true, "defined": true},
`,
		middle: `"last": {"type": "bool"}}, "arrays": {"steps": {"a": [1, -1]}}, "constraints": [`,
		constraints: `{"id": "int_lin_le_reif", "args": ["steps", ["%[1]s", "%[4]s"], %[6]d, "%[2]s"], "defines": "%[2]s"},
{"id": "bool2int", "args": ["%[2]s", "%[3]s"], "defines": "%[3]s"},
{"id": "bool_clause", "args": [["%[2]s"], ["%[5]s"]]},
{"id": "int_lin_le", "args": [[3, -17, 250], ["%[1]s", "%[3]s", "%[4]s"], %[6]d]},
`,
		end: `{"id": "bool_clause", "args": [["last"], []]}], "output": [], "solve": {"method": "satisfy"}}`,
	}
)

const introducedNames = "X_INTRODUCED_%d_"

// generate writes about 600 bytes for each cell, in the style of the compiler.
func (l layout) generate(cells int, names string) []byte {
	text, rng := []byte(l.start), rand.New(rand.NewPCG(1, 2))
	name := func(i int) string { return fmt.Sprintf(names, i) }
	items := func(template string) {
		for i := range cells {
			other := 3 * rng.IntN(cells)
			text = fmt.Appendf(text, template, name(3*i), name(3*i+1), name(3*i+2), name(other), name(other+1), rng.IntN(1000))
		}
	}
	items(l.variables)
	text = append(text, l.middle...)
	items(l.constraints)
	return append(text, l.end...)
}

func BenchmarkRead(b *testing.B) {
	for _, input := range []struct {
		title  string
		layout layout
		cells  int
		names  string
	}{
		{"text", textLayout, 20_000, introducedNames},
		{"text-ten-times-larger", textLayout, 200_000, introducedNames},
		{"text-with-other-names", textLayout, 20_000, "position_%d"},
		{"json", jsonLayout, 20_000, introducedNames},
	} {
		b.Run(input.title, func(b *testing.B) {
			text := input.layout.generate(input.cells, input.names)
			b.SetBytes(int64(len(text)))
			b.ReportAllocs()
			for b.Loop() {
				_, err := Read(b.Context(), bytes.NewReader(text), "large.fzn")
				require.NoError(b, err)
			}
		})
	}
}

func TestAllocationsDoNotFollowTheNumberOfItems(t *testing.T) {
	for _, l := range []layout{textLayout, jsonLayout} {
		text := string(l.generate(5000, introducedNames))
		allocations := testing.AllocsPerRun(1, func() {
			_, err := Read(t.Context(), strings.NewReader(text), "large.fzn")
			require.NoError(t, err)
		})
		assert.Less(t, allocations, 500.0, "for 35,000 items")
	}
}
