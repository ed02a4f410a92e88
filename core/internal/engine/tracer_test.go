package engine

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/portfolio/internal/model"
)

type factList []Atom

func (*factList) Attached([]Lit)       {}
func (*factList) Deleted([]Lit)        {}
func (l *factList) Asserted(fact Atom) { *l = append(*l, fact) }

func TestATracerHearsOfEachGivenFactOnce(t *testing.T) {
	s, facts := New(), new(factList)
	x, y := s.Loader().NewInt(model.Range(0, 9)), s.Loader().NewInt(model.Range(0, 9))
	s.Loader().AddInequality(True, []Term{{1, x}, {1, y}}, 9)
	s.Tracer = facts
	for _, least := range []int64{3, 5, 10} {
		s.Raise(x, least, Given)
		s.Propagate()
	}
	assert.Equal(t, factList{{x, 3}, {x, 5}, {x, 10}}, *facts)
}

func TestATracedExplanationRestsOnOneRamp(t *testing.T) {
	s := New()
	x, b := s.Loader().NewInt(model.Range(0, 9)), Var(s.Loader().NewBool())
	s.Analysis().LearnRow([]Ramp{{1, 2, 3, x}, {1, 5, 6, x}, {1, 0, 1, b}}, 2, Learned)
	for _, a := range []Atom{{x, 3}, {b, 1}} {
		require.Equal(t, Fixpoint, s.Propagate())
		s.Decide(a)
	}
	require.Equal(t, Fixpoint, s.Propagate())
	push := AtMost(x, 5)
	assert.Equal(t, []Atom{{b, 1}}, s.Analysis().Explain(nil, push, s.TimeOf(push)))
	s.Tracer = new(factList)
	assert.ElementsMatch(t, []Atom{{x, 3}, {b, 1}}, s.Analysis().Explain(nil, push, s.TimeOf(push)))
}
