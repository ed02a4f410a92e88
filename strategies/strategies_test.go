package strategies

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/portfolio/core"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/options"
)

func optionsOf(s Strategy) options.Options { return options.Edits(s.Config(core.Config{})).Options() }

func TestEveryNameParses(t *testing.T) {
	for name, help := range Names() {
		s, err := Parse(name)
		require.NoError(t, err)
		assert.Equal(t, name, s.String())
		assert.NotEmpty(t, help)
	}
	assert.Equal(t, options.Default(), optionsOf(mustParse(Strategy{}.String())[0]))
}

func TestTheFourStrategies(t *testing.T) {
	list, err := ParseList("lcg, llg,llg-noclauses,llg-slack")
	require.NoError(t, err)
	var got []string
	for _, s := range list {
		o := optionsOf(s)
		got = append(got, fmt.Sprint(o.LearnRows, o.KeepClauses, o.SlackLimit))
	}
	assert.Equal(t, []string{"false true -1", "true true -1", "true false -1", "true true 1"}, got)
}

func TestComposition(t *testing.T) {
	s, err := Parse("llg + lns:minimise=F:slack-limit=3")
	require.NoError(t, err)
	assert.Equal(t, "llg+lns:minimise=false:slack-limit=3", s.String())
	o := optionsOf(s)
	assert.True(t, o.LearnRows)
	assert.Equal(t, options.Neighbourhoods, o.Method)
	assert.False(t, o.Minimise)
}

func TestCommonOptionsLieBetweenNamesAndOverrides(t *testing.T) {
	var common core.Config
	require.NoError(t, common.Set("slack-limit", "5"))
	list := mustParse("llg-slack", "llg-slack:slack-limit=0")
	assert.Equal(t, 5, options.Edits(list[0].Config(common)).Options().SlackLimit)
	assert.Equal(t, 0, options.Edits(list[1].Config(common)).Options().SlackLimit)
}

func TestMistakesSayWhatToDo(t *testing.T) {
	for text, want := range map[string]string{
		"lgg+fre":                      `unknown strategy "lgg"`,
		"llg+fre":                      `did you mean "free"?`,
		"lcg,":                         "the name of a strategy is missing",
		"llg:slack-limit":              "as option=value",
		"llg:slak-limit=1":             `did you mean "slack-limit"?`,
		"llg:slack-limit=x":            "takes an integer",
		"llg:slack-limit=1,minimise=1": "an override follows a name and a colon",
		"lcg:presolve-probe=false":     "applies to the whole run",
	} {
		_, err := ParseList(text)
		assert.ErrorContains(t, err, want, text)
	}
}

func TestManyThreadsGetDifferentWorkers(t *testing.T) {
	for _, optimises := range []bool{false, true} {
		shape, distinct, names := exchange.Shape{Optimises: optimises}, map[options.Options]bool{}, map[string]bool{}
		for _, s := range Default(shape, 256, true) {
			distinct[optionsOf(s)] = true
		}
		require.Greater(t, len(distinct), 200)
		for _, s := range Default(shape, 32, true) {
			names[strings.Split(s.names, "+")[0]] = true
		}
		require.True(t, names["llg"] && names["llg-slack"] && names["llg-noclauses"], names)
	}
}

func TestDefaultPortfolios(t *testing.T) {
	for bits := range 16 {
		shape := exchange.Shape{Optimises: bits&1 != 0, HasSearch: bits&2 != 0, ObjectiveTerms: bits & 4}
		free := bits&8 != 0
		for threads := 1; threads <= 70; threads++ {
			list := Default(shape, threads, free)
			require.GreaterOrEqual(t, len(list), threads)
			require.LessOrEqual(t, len(list), len(Default(exchange.Shape{Optimises: shape.Optimises, HasSearch: true}, threads, free)))
			has := func(test func(options.Options) bool) bool {
				return slices.ContainsFunc(list, func(s Strategy) bool { return test(optionsOf(s)) })
			}
			require.True(t, has(func(o options.Options) bool { return o.Method != options.Neighbourhoods }), "a complete worker")
			if shape.HasSearch && !free {
				require.True(t, has(func(o options.Options) bool { return o.Branching == options.ModelBranching }), "the model's search")
			}
			if threads == 1 && !free {
				require.Len(t, list, 1)
				require.Equal(t, options.ModelBranching, optionsOf(list[0]).Branching)
			}
		}
	}
}
