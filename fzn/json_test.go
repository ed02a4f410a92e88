package fzn

import (
	"encoding/json"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const sampleJSON = `{
  "variables": {
    "z": {"type": "int", "domain": [[7, 9], [1, 3]], "ann": [{"string": "a \"note\""}]},
    "\u0061": {"domain": [[-9007199254740993, 5]], "type": "int", "introduced": true},
    "b": {"type": "bool", "domain": [[true, true]]},
    "alias": {"type": "int", "domain": [[2, 8]], "rhs": "z"},
    "fixed": {"type": "bool", "rhs": false},
    "early": {"type": "int", "rhs": "late"},
    "late": {"type": "int"}
  },
  "arrays": {
    "cs": {"a": [2, -1]},
    "xs": {"a": ["z", "a"], "ann": [{"id": "output_array", "args": [[{"set": [[0, 1]]}]]}]},
    "bs": {"a": ["b", false]}
  },
  "constraints": [
    {"id": "int_lin_le_imp", "args": ["cs", "xs", 4, "b"], "defines": "b", "ann": [{"id": "f", "args": []}, "domain"]},
    {"args": ["alias", {"set": [[2, 2], [8, 8]]}], "id": "set_in"}
  ],
  "output": ["xs", "bs", "fixed"],
  "solve": {"method": "maximize", "objective": "a", "ann": [
    {"id": "restart_geometric", "args": [1.5, 10]},
    {"args": [["a", "z"], "first_fail", "indomain_max", "complete"], "id": "int_search"}
  ]},
  "version": "1.0"
}
`

func TestJSON(t *testing.T) {
	p := read(t, sampleJSON)
	assert.Equal(t, "var {2,3,7,8}: x0 :: output_var; var -9007199254740993..5: x1 :: output_var; "+
		"var bool: x2 :: output_var = true; var bool: x3 :: output_var = false; var int: x4; var int: x5; var 0..0: x6 :: output_var; "+
		"constraint int_eq(x4, x5); constraint int_lin_le_imp([2,-1], [x0,x1], 4, x2) :: domain; constraint set_in(x0, {2,8}); "+
		"solve :: seq_search([int_search([x1,x0], first_fail, indomain_max, complete)]) :: restart_geometric(1.5e+00, 10) maximize x1;",
		written(t, p))
	assert.Equal(t, "xs = array1d(0..1, [2, 5]);\nbs = [true, false];\nfixed = false;\n", printed(p, 2, 5, 1, 0, 0, 0, 0))
}

func TestJSONSectionsMayComeInAnyOrder(t *testing.T) {
	for _, text := range []string{sampleJSON, string(jsonLayout.generate(400, introducedNames))} {
		var sections map[string]json.RawMessage
		require.NoError(t, json.Unmarshal([]byte(text), &sections))
		sorted, err := json.Marshal(sections)
		require.NoError(t, err)
		p, err := Read(t.Context(), iotest.HalfReader(strings.NewReader(string(sorted))), "sorted.json")
		require.NoError(t, err)
		assert.Equal(t, written(t, read(t, text)), written(t, p))
	}
}
