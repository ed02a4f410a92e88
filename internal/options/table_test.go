package options

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestEveryOptionIsWellDeclared(t *testing.T) {
	opts, seen, rng := Default(), map[string]bool{}, rand.New(rand.NewPCG(1, 2))
	for _, o := range Table() {
		assert.Regexp(t, `^[a-z]+(-[a-z]+)*$`, o.Name)
		assert.NotEmpty(t, o.Help, o.Name)
		assert.False(t, seen[o.Name], "%s is declared twice", o.Name)
		seen[o.Name] = true

		got, err := opts.Get(o.Name)
		require.NoError(t, err)
		assert.Equal(t, o.Default, got, o.Name)
		for range 50 {
			value := o.Random(rng)
			require.NoError(t, opts.Set(o.Name, value))
			got, _ = opts.Get(o.Name)
			assert.Equal(t, value, got, o.Name)
		}
	}
}

func TestSetSaysWhatIsWrong(t *testing.T) {
	for _, tc := range []struct{ name, value, want string }{
		{"slack_limit", "1", `unknown option "slack_limit" (did you mean "slack-limit"?)`},
		{"slack-limit", "-2", "takes an integer from -1 to"},
		{"slack-limit", "one", `not "one"`},
		{"minimise", "perhaps", "takes true or false"},
		{"method", "lsn", `(did you mean "lns"?)`},
	} {
		opts := Default()
		require.ErrorContains(t, opts.Set(tc.name, tc.value), tc.want)
		assert.Equal(t, Default(), opts)
	}
}

func TestLaterEditsWin(t *testing.T) {
	first, err := Edits{}.With("slack-limit", "+3")
	require.NoError(t, err)
	first, _ = first.With("minimise", "0")
	second, _ := Edits{}.With("slack-limit", "5")

	both := first.Then(second)
	assert.Equal(t, []Edit{{"minimise", "false"}, {"slack-limit", "5"}}, both.List())
	assert.Equal(t, 5, both.Options().SlackLimit)
	assert.Equal(t, 3, first.Options().SlackLimit, "laying over changes neither list")
	assert.False(t, second.Has("minimise"))
}

func TestRandomise(t *testing.T) {
	opts, rng := Default(), rand.New(rand.NewPCG(1, 2))
	opts.Randomise(rng, 0)
	assert.Equal(t, Default(), opts)
	opts.Randomise(rng, 1)
	assert.NotEqual(t, Default(), opts)
}
