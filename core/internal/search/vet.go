package search

import (
	"fmt"

	"example.com/portfolio/internal/exchange"
)

// CheckMessage says why a bound or a clause from another machine cannot be imported.
func CheckMessage(m *exchange.Message, isAtom func(x uint64, least int64) bool) error {
	words := m.Words
	if m.Kind == exchange.Bound && len(words) > 0 && (codedAtom{name: words[0]}).isValue() {
		words = words[:len(words)-1]
	}
	if m.Size < 1 || len(words) != 2*m.Size || m.Kind == exchange.Bound && m.Size != 1 {
		return fmt.Errorf("a clause of %d literals has %d words", m.Size, len(m.Words))
	}
	for ; len(words) > 0; words = words[2:] {
		if err := (codedAtom{words[0], int64(words[1])}).check(isAtom); err != nil {
			return err
		}
	}
	return nil
}

// CheckCube is CheckMessage for a node of the shared tree.
func CheckCube(cube exchange.Cube, isAtom func(x uint64, least int64) bool) error {
	for _, b := range cube {
		if err := (codedAtom{b.Name, b.Value}).check(isAtom); err != nil {
			return err
		}
	}
	return nil
}

func (c codedAtom) check(isAtom func(x uint64, least int64) bool) error {
	if x := c.name >> nameShift; !isAtom(x, c.value) || c.name&isValue != 0 && c.name&isNotValue != 0 {
		return fmt.Errorf("the program has no literal on variable %d with the value %d", x, c.value)
	}
	return nil
}
