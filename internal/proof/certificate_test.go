package proof_test

import (
	"context"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/proof"
	"example.com/portfolio/internal/proof/opb"
	"example.com/portfolio/internal/proof/prooftest"
	"example.com/portfolio/internal/proof/replay"
	"example.com/portfolio/internal/proof/trace"
)

// pigeons is three variables in 1..holes that differ.
func pigeons(holes int64) *model.Model {
	m := new(model.Model)
	xs := []model.Var{m.NewInt(model.Range(1, holes)), m.NewInt(model.Range(1, holes)), m.NewInt(model.Range(1, holes))}
	for i, x := range xs {
		m.Post("int_ne", 0, m.VarsArg(x), m.VarsArg(xs[(i+1)%3]))
	}
	return m
}

// sketch plays a search that derives the given bounds of the first variable, and finds no solution.
func sketch(ctx context.Context, t *testing.T, m *model.Model, bounds ...int64) (proof.Files, error) {
	files := proof.Files(filepath.Join(t.TempDir(), "out"))
	c, err := proof.Begin(t.Context(), m, files)
	require.NoError(t, err)
	w := trace.Writer{Recorder: trace.From(c.Recording(ctx))}
	x := w.Formula.Views[0]
	for _, bound := range bounds {
		w.Clause(trace.DeriveClause, []opb.Atom{{Var: x.Var, Min: bound - x.Offset + x.Low}})
	}
	_, err = c.Finish(ctx, proof.Outcome{Proved: true})
	return files, err
}

func leftovers(t *testing.T, files proof.Files) (names []string) {
	entries, err := os.ReadDir(filepath.Dir(string(files)))
	require.NoError(t, err)
	for _, e := range entries {
		names = append(names, e.Name())
	}
	return names
}

func TestASoundSketchBecomesAProof(t *testing.T) {
	files, err := sketch(t.Context(), t, pigeons(2), 2)
	require.NoError(t, err)
	c, err := proof.Check(t.Context(), pigeons(2), files, prooftest.Checker())
	require.NoError(t, err)
	assert.Equal(t, "the model has no solution", proof.Describe(pigeons(2), c))
	assert.Equal(t, []string{"out.opb", "out.pbp"}, leftovers(t, files))

	_, err = proof.Check(t.Context(), pigeons(3), files, prooftest.Checker())
	assert.ErrorContains(t, err, "is not this version's translation of the model")
}

func TestAnUnsoundStepLeavesNoProof(t *testing.T) {
	for _, bounds := range [][]int64{{2, 3, 4}, {}} {
		files, err := sketch(t.Context(), t, pigeons(3), bounds...)
		require.ErrorIs(t, err, replay.ErrUnsound)
		assert.Equal(t, []string{"out.opb"}, leftovers(t, files))
	}
}

func TestAnInterruptionLeavesNoProof(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	files, err := sketch(ctx, t, pigeons(2), 2)
	require.ErrorIs(t, err, context.Canceled)
	assert.Equal(t, []string{"out.opb"}, leftovers(t, files))
}

func TestWhatTheConclusionDoesNotNeedIsTrimmed(t *testing.T) {
	m := new(model.Model)
	m.NewInt(model.Range(0, 1000))
	b := m.NewBool()
	m.Post("bool_not", 0, m.VarsArg(b), m.VarsArg(b))
	files, err := sketch(t.Context(), t, m, 10, 20, 30)
	require.NoError(t, err)
	text, err := os.ReadFile(files.Proof())
	require.NoError(t, err)
	assert.NotContains(t, string(text), "v1g")
}

// Each rule of the small checker must be able to say no, and so must an outside one.
func TestCheckersRejectUnsoundSteps(t *testing.T) {
	const formula = "min: 1 a 2 b 0 ;\n1 a 1 b >= 1 ;\n1 ~a 1 b >= 1 ;\n"
	const sound = `pseudo-Boolean proof version 3.0
f 2 ;
soli ~a b ;
red 1 ~c 1 b >= 1 : c -> 0 : subproof
qed ;
rup 1 b >= 1 : ~ 1 2 ;
pbc 1 a 2 b >= 2 : subproof
pol 7 6 2 * + ;
qed : 8 ;
deld 6 ;
output NONE ;
conclusion BOUNDS 2 : 9 2 ;
end pseudo-Boolean proof ;
`
	files := proof.Files(filepath.Join(t.TempDir(), "out"))
	verdict := func(steps string) string {
		require.NoError(t, os.WriteFile(files.Formula(), []byte(formula), 0o600))
		require.NoError(t, os.WriteFile(files.Proof(), []byte(steps), 0o600))
		output, _ := prooftest.Checker()(t.Context(), files) // it may reject by failing
		return regexp.MustCompile(`s VERIFIED.*`).FindString(output)
	}
	require.Equal(t, "s VERIFIED BOUNDS 2 <= obj <= 2", verdict(sound))
	for old, planted := range map[string]string{
		"soli ~a b":           "soli a ~b",
		"1 ~c 1 b >= 1 : c":   "1 ~c 1 b >= 2 : c",
		"1 ~c 1 b >= 1 : c -": "1 ~b >= 1 : b -",
		"rup 1 b":             "rup 1 a",
		"~ 1 2 ;":             "~ 1 ;",
		"pbc 1 a 2 b >= 2":    "pbc 1 a 2 b >= 3",
		"7 6 2 * +":           "7 6 +",
		"qed : 8 ;\ndeld 6":   "qed : 8 ;\ndeld 9",
		"2 : 9 2":             "2 : 1 2",
		"BOUNDS 2":            "BOUNDS 3",
		"9 2 ;":               "9 1 ;",
		"BOUNDS 2 : 9 2":      "UNSAT : 9",
		"end pseudo":          "",
	} {
		require.Equal(t, 1, strings.Count(sound, old), old)
		assert.Empty(t, verdict(strings.Replace(sound, old, planted, 1)), planted)
	}
}

// A weight that suits a row at the root may take the coefficient of a variable that is fixed there past 64 bits.
func TestASumMayBeWiderThanItsRows(t *testing.T) {
	m := new(model.Model)
	digit := func() model.Var { return m.NewInt(model.Range(0, 9)) }
	x, y, z, fixed := digit(), digit(), digit(), digit()
	m.Post("int_lin_le", 0, m.IntsArg(-1, -1, -1, -1<<40), m.VarsArg(x, y, z, fixed), m.IntsArg(-14))
	m.Post("int_lin_le", 0, m.IntsArg(1, 1, 1), m.VarsArg(x, y, z), m.IntsArg(13))
	m.Post("int_le", 0, m.VarsArg(fixed), m.VarsArg(m.Constant(0)))
	files := proof.Files(filepath.Join(t.TempDir(), "out"))
	c, err := proof.Begin(t.Context(), m, files)
	require.NoError(t, err)
	const weight = 1 << 40
	sum := &trace.Step{Row: opb.Row{Bound: -1}, Scale: 1}
	for i := range int64(2) {
		sum.Premises = append(sum.Premises, trace.Premise{Weight: weight, Step: &trace.Step{Ref: trace.Ref{Kind: trace.InFormula, Index: i}}})
	}
	(&trace.Writer{Recorder: trace.From(c.Recording(t.Context()))}).Take(sum)
	conclusion, err := c.Finish(t.Context(), proof.Outcome{Proved: true})
	require.NoError(t, err)
	output, err := prooftest.Checker()(t.Context(), files)
	require.NoError(t, err)
	assert.True(t, conclusion.VerifiedIn(output), output)
	text, err := os.ReadFile(files.Proof())
	require.NoError(t, err)
	assert.Contains(t, string(text), "4611686018427387904 *")
}
