package engine

import (
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/portfolio/internal/model"
)

// TestClonesAddToWhatTheyShare has each clone extend the same ladder, rows, edges and listeners.
func TestClonesAddToWhatTheyShare(t *testing.T) {
	s := New()
	l := s.Loader()
	x, y, z := l.NewInt(model.Range(0, 100)), l.NewInt(model.Range(0, 100)), l.NewInt(model.Range(0, 100))
	for _, v := range []int64{10, 20, 30} {
		l.Equals(x, v)
	}
	l.AddInequality(True, []Term{{1, x}, {1, y.Neg()}}, 0)
	l.AddRow(True, []Term{{1, x}, {1, y}, {1, z}}, 250)
	require.Equal(t, Fixpoint, s.Propagate())
	s.Share()

	var clones sync.WaitGroup
	for i := range int64(4) {
		clones.Go(func() {
			c := s.Clone()
			c.Loader().RemoveRange(x, 11+i, 15)
			c.Loader().Equals(z, 50+i)
			c.Loader().AddInequality(True, []Term{{1, x}, {1, y.Neg()}}, -i)
			c.Loader().AddRow(True, []Term{{2, x}, {1, z}}, 100+i)
			assert.Equal(t, Fixpoint, c.Propagate())
			c.Decide(AtLeast(x, 11+i))
			assert.Equal(t, Fixpoint, c.Propagate())
			assert.Equal(t, []int64{16, 16 + i, 68 + i}, []int64{c.Min(x), c.Min(y), c.Max(z)})
		})
	}
	clones.Wait()

	c := s.Clone()
	c.Decide(AtLeast(x, 14))
	require.Equal(t, Fixpoint, c.Propagate())
	assert.Equal(t, []int64{14, 14, 100}, []int64{c.Min(x), c.Min(y), c.Max(z)})
}
