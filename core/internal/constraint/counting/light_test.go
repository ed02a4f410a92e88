package counting

import (
	"testing"

	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/build/buildtest"
	"example.com/portfolio/core/internal/engine"
)

// collided is takenBounds once it has lost its patience.
type collided struct{ *takenBounds }

func (p collided) Fork() engine.Propagator {
	fork := p.takenBounds.Fork().(*takenBounds)
	fork.collisions = patientCollisions
	return fork
}

func TestTakenBoundsAfterManyCollisions(t *testing.T) {
	buildtest.Check(t, 200, func(c *buildtest.Case) {
		c.Add("portfolio_all_different", c.Vars(2+c.IntN(4), 0, 5))
		c.Post = func(b *build.Builder) {
			xs := b.Exprs(c.Model.Constraint(0).Vars(0))
			id := b.Post(collided{&takenBounds{xs: xs, takers: make([]int32, 6)}}, engine.Cheap)
			for i, x := range xs {
				b.Track(id, x.Var, engine.Tag(i))
				b.Track(id, x.Var.Neg(), engine.Tag(i))
			}
		}
	})
}
