package startfile

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestEveryFormOfASolutionReadsAlike(t *testing.T) {
	for _, text := range []string{
		"x = array2d(1..2, 0..1, [1, -2, Off, true]);\n----------\n==========\n",
		"x = [0];\n----------\n%%%mzn-stat: a=1\nx = \n[| 1, -2\n | Off, true\n |];\n----------\nx = [5, 5",
		"x = \n[|      Mon: Tue: \n | Ann:    1,  -2\n | Bo:  Off, true\n |]",
		"{\n\"x\" : [[1, -2], [{\"e\":\"Off\"}, true]]\n}\n----------\n",
		`{"x": [["1", -2.0], ["Off", true]]}`,
	} {
		got, err := Parse([]byte(text), "f")
		require.NoError(t, err, text)
		require.Len(t, got, 1, text)
		assert.Equal(t, []Value{{Number: 1}, {Number: -2}, {Member: "Off"}, {Number: 1}}, got[0].Values, text)
		assert.Equal(t, 2, got[0].Row, text)
	}
}

func TestWhatCannotBeAHintIsSkipped(t *testing.T) {
	got, err := Parse([]byte("a = {1,2}; b = 1..3; c = [0.5, -1e3]; d = (p: 1, q: 2); e = [<>, _, 'a b', N(2)]; f = [];"), "f")
	require.NoError(t, err)
	for _, a := range got[:4] {
		assert.True(t, a.Skipped, a.Name)
	}
	assert.Equal(t, []Value{{Absent: true}, {Absent: true}, {Member: "'a b'"}, {Member: "N(2)"}}, got[4].Values)
	assert.Len(t, got, 6)
}

func TestMistakesNameTheirLine(t *testing.T) {
	for text, want := range map[string]string{
		"=====UNSATISFIABLE=====\n":   "f holds no solution",
		"\nAnn works Monday":          `f:2: expected "=", found "works"`,
		"x = [1, 2":                   "f:1: expected a value, found the end",
		"x = 1\ny = 2;":               `f:2: expected ";"`,
		"x = 99999999999999999999;":   "integer of 64 bits",
		"x = array2d(1..2;":           `expected "["`,
		"x = {1":                      "a closing bracket",
		"x = 'never closed\n\n\ny = ": "f:1: expected a value",
	} {
		_, err := Parse([]byte(text), "f")
		assert.ErrorContains(t, err, want, text)
	}
}
