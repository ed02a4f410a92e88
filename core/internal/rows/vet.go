package rows

import (
	"errors"
	"fmt"
	"math"

	"example.com/portfolio/internal/exchange"
)

// CheckMessage says why a row from another machine cannot be given to [Pool.ImportRow].
func CheckMessage(m *exchange.Message, isAtom func(x uint64, least int64) bool) error {
	if len(m.Words) == 0 {
		return errors.New("a row has no bound")
	}
	for w := m.Words[1:]; len(w) > 0; {
		length, least := 2, int64(0)
		if w[0]&isStep != 0 {
			length = 3
		}
		if len(w) < length {
			return errors.New("a row is cut short")
		}
		if length == 3 {
			least = int64(w[2])
		}
		if x := w[0] &^ isStep; !isAtom(x, least) || int64(w[1]) == math.MinInt64 {
			return fmt.Errorf("a row has a term on variable %d that the program cannot hold", x)
		}
		w = w[length:]
	}
	return nil
}
