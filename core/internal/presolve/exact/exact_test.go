package exact_test

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/portfolio/core/internal/presolve/exact"
)

// planted is a random system around known values, which no bound may exclude.
type planted struct {
	exact.System
	*rand.Rand
	vars   []exact.Var
	values []int64
}

func (p *planted) add(x exact.Var, value int64) {
	p.vars, p.values = append(p.vars, x, x.Neg()), append(p.values, value, -value)
}

func (p *planted) pick() (exact.Var, int64) {
	i := p.IntN(len(p.vars))
	return p.vars[i], p.values[i]
}

func (p *planted) define() {
	x, u := p.pick()
	y, v := p.pick()
	switch kind := p.IntN(6); {
	case kind == 0 && max(u*u, v*v) < 1<<12:
		p.add(p.Times(x, y), u*v)
	case kind == 1 && v != 0:
		quotient, remainder := p.Divide(x, y)
		p.add(quotient, u/v)
		p.add(remainder, u%v)
	case kind == 2:
		z := p.NewVar()
		p.Maximum(z, x, y)
		p.add(z, max(u, v))
	default:
		a, b := p.Int64N(7)-3, p.Int64N(7)-3
		p.add(p.Sum(exact.Term{Coef: big.NewInt(a), Var: x}, exact.Term{Coef: big.NewInt(b), Var: y}), a*u+b*v)
	}
}

func (p *planted) constrain() {
	x, u := p.pick()
	atoms := []exact.Atom{exact.AtMost(x, u+p.Int64N(2))}
	for range p.IntN(3) {
		y, v := p.pick()
		atoms = append(atoms, exact.AtLeast(y, v+1+p.Int64N(3)))
	}
	p.Shuffle(len(atoms), func(i, j int) { atoms[i], atoms[j] = atoms[j], atoms[i] })
	p.Require(atoms...)
}

func TestNoBoundExcludesASolution(t *testing.T) {
	bounded := 0
	for seed := range uint64(1000) {
		p := &planted{Rand: rand.New(rand.NewPCG(seed, 1))}
		for range 1 + p.IntN(3) {
			p.add(p.NewVar(), p.Int64N(13)-6)
		}
		for range 1 + p.IntN(5) {
			p.define()
			for range p.IntN(6) {
				p.constrain()
			}
		}
		p.Bound(p.vars, 1000<<p.IntN(7))
		require.False(t, p.Infeasible(), "seed %d", seed)
		for i, x := range p.vars {
			if most := p.Max(x); most != nil {
				bounded++
				require.GreaterOrEqual(t, most.Cmp(big.NewInt(p.values[i])), 0, "seed %d", seed)
			}
		}
	}
	assert.Greater(t, bounded, 4000)
}

func TestRowsTogetherBoundWhatNoneDoesAlone(t *testing.T) {
	var s exact.System
	x, y := s.NewVar(), s.NewVar()
	s.Require(exact.AtMost(s.Minus(x, y.Neg()), 40))
	s.Require(exact.AtMost(s.Minus(x, y), 11))
	s.Bound([]exact.Var{x, y}, 100_000)
	assert.Equal(t, "25", s.Max(x).String())
	assert.Nil(t, s.Max(y))
}

func TestManyCostsByCasesAreAllBounded(t *testing.T) {
	var s exact.System
	var wanted []exact.Var
	var terms []exact.Term
	for i := range int64(500) {
		cost, choice := s.NewVar(), s.NewVar()
		s.Require(exact.AtMost(choice, 0), exact.AtMost(cost, i))
		s.Require(exact.AtLeast(choice, 1), exact.AtMost(cost, 2*i))
		wanted, terms = append(wanted, cost), append(terms, exact.Term{Coef: big.NewInt(1), Var: cost})
	}
	total := s.Sum(terms...)
	s.Bound(append(wanted, total), 50_000)
	assert.Equal(t, "249500", s.Max(total).String())
}
