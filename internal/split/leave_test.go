package split

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/options"
)

func TestTheLeafOfASolverThatLeavesGoesToALatecomer(t *testing.T) {
	opts := options.Default().Tree
	opts.TreeLeaves = 100
	tree := NewTree(1, opts)
	visit := func(solver int, r exchange.Report) *exchange.Order {
		tree.Report(solver, r)
		return tree.Order(solver)
	}
	root := visit(0, exchange.Report{}).Leaf
	visit(5, exchange.Report{})
	kept := visit(0, exchange.Report{Leaf: root, Split: bit(0)})
	lost := visit(5, exchange.Report{})
	assert.NotEqual(t, kept.Leaf, lost.Leaf)
	tree.Leave(5)
	tree.Leave(99) // which never reported
	assert.Equal(t, lost.Leaf, visit(9, exchange.Report{}).Leaf)
}
