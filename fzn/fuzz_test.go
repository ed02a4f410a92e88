package fzn

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/portfolio/internal/model"
)

func FuzzText(f *testing.F) {
	for _, c := range textCases {
		f.Add(c.text)
	}
	f.Add(outputSample)
	fuzzRead(f, false)
}

func FuzzJSON(f *testing.F) {
	f.Add(sampleJSON)
	f.Add(string(jsonLayout.generate(1, introducedNames)))
	fuzzRead(f, true)
}

// fuzzRead wants each input refused with a place, or read into a model that can be
// checked, printed and written.
func fuzzRead(f *testing.F, isJSON bool) {
	for _, fault := range faults {
		if strings.HasPrefix(fault[0], "{") == isJSON {
			f.Add(fault[0])
		}
	}
	f.Fuzz(func(t *testing.T, text string) {
		p, err := Read(t.Context(), strings.NewReader(text), "fuzz.fzn")
		if err != nil {
			require.Regexp(t, `^fuzz\.fzn(:[1-9]\d*:[1-9]\d*: |: cannot unpack gzip).*$`, err.Error())
			return
		}
		m := open(p)
		if m.NumVars() > 1000 {
			return
		}
		values := make([]int64, m.NumVars())
		for x := range values {
			if d := m.Domain(model.Var(x)); len(d) > 0 {
				values[x] = d.Min()
			}
		}
		for i := range m.NumConstraints() {
			m.Constraint(i).Satisfied(values)
		}
		require.Equal(t, len(p.outputs), strings.Count(printed(p, values...), "\n"))
		require.NotEmpty(t, written(t, p))
	})
}
