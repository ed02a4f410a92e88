package model

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
)

var sequenceGlobals = []Predicate{
	{
		// (xs, rows): xs, which is not empty, equals one of the rows, which are
		// given one after another. There may be none.
		Name: "portfolio_table", Params: []Param{VarInts, ParInts},
		Validate: validTable, Holds: isRow,
	},
	{
		// (xs, Q, A, next, q0, final): the automaton with states 1..Q and symbols
		// 1..A accepts xs. In state q, symbol a leads to next[(q-1)·A + a-1], where
		// 0 rejects. It starts in q0 and must end in final, also if xs is empty.
		Name: "portfolio_regular", Params: []Param{VarInts, ParInt, ParInt, ParInts, ParInt, ParSet},
		Validate: validAutomaton, Holds: isAccepted,
	},
	{
		// (xs, ys): xs comes first in dictionary order. A proper prefix does.
		Name: "portfolio_lex_less", Params: []Param{VarInts, VarInts},
		Holds: func(c Constraint, v []int64) bool { return compareLex(c, v) < 0 },
	},
	{
		// As above, or the two are equal.
		Name: "portfolio_lex_lesseq", Params: []Param{VarInts, VarInts},
		Holds: func(c Constraint, v []int64) bool { return compareLex(c, v) <= 0 },
	},
	{
		// (s, t, xs): every t in xs has an s somewhere before it. So if s = t, the
		// value does not occur.
		Name: "portfolio_value_precede", Params: []Param{ParInt, ParInt, VarInts},
		Holds: func(c Constraint, v []int64) bool { return precedes(c.Int(0), c.Int(1), c.Vars(2), v) },
	},
	{
		// (order, xs): each value of order precedes the next, as above. They are
		// distinct, and other values are free.
		Name: "portfolio_value_precede_chain", Params: []Param{ParInts, VarInts},
		Validate: validChain, Holds: followsChain,
	},
}

func validTable(c Constraint) error {
	width, cells := len(c.Vars(0)), len(c.Ints(1))
	if width == 0 {
		return errors.New("a table needs at least one variable")
	}
	if cells%width != 0 {
		return fmt.Errorf("%d values do not make rows of %d", cells, width)
	}
	return nil
}

func isRow(c Constraint, v []int64) bool {
	xs := c.Vars(0)
	for row := range slices.Chunk(c.Ints(1), len(xs)) {
		if slices.EqualFunc(xs, row, func(x Var, cell int64) bool { return v[x] == cell }) {
			return true
		}
	}
	return false
}

func validAutomaton(c Constraint) error {
	states, symbols, next, start, final := c.Int(1), c.Int(2), c.Ints(3), c.Int(4), c.Set(5)
	switch {
	case states < 1 || symbols < 1:
		return errors.New("an automaton needs at least one state and one symbol")
	case !product(states, symbols).equals(int64(len(next))):
		return fmt.Errorf("%d transitions do not fit %d states and %d symbols", len(next), states, symbols)
	case slices.Min(next) < 0 || slices.Max(next) > states:
		return fmt.Errorf("a transition leads outside 0..%d", states)
	case start < 1 || start > states:
		return fmt.Errorf("the first state %d is outside 1..%d", start, states)
	case len(final) > 0 && (final.Min() < 1 || final.Max() > states):
		return fmt.Errorf("a final state is outside 1..%d", states)
	}
	return nil
}

func isAccepted(c Constraint, v []int64) bool {
	symbols, next, state := c.Int(2), c.Ints(3), c.Int(4)
	for _, x := range c.Vars(0) {
		if state == 0 || v[x] < 1 || v[x] > symbols {
			return false
		}
		state = next[(state-1)*symbols+v[x]-1]
	}
	return c.Set(5).Contains(state)
}

func compareLex(c Constraint, v []int64) int {
	return slices.CompareFunc(c.Vars(0), c.Vars(1), func(x, y Var) int { return cmp.Compare(v[x], v[y]) })
}

func precedes(s, t int64, xs []Var, v []int64) bool {
	first := slices.IndexFunc(xs, func(x Var) bool { return v[x] == s || v[x] == t })
	return first < 0 || v[xs[first]] != t
}

func validChain(c Constraint) error {
	if order := c.Ints(0); SetOf(order...).Size() < int64(len(order)) {
		return errors.New("the values of a chain must be distinct")
	}
	return nil
}

func followsChain(c Constraint, v []int64) bool {
	order := c.Ints(0)
	for i := 1; i < len(order); i++ {
		if !precedes(order[i-1], order[i], c.Vars(1), v) {
			return false
		}
	}
	return true
}
