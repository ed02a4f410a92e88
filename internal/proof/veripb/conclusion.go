package veripb

import (
	"fmt"
	"strconv"
	"strings"
)

// Kind is the kind of a conclusion.
type Kind uint8

// The kinds of conclusion.
const (
	Nothing Kind = iota
	Satisfiable
	Unsatisfiable
	Bounded
)

// Conclusion is what a proof shows.
type Conclusion struct {
	Kind Kind
	// If Bounded, no solution costs less than Least and, if HasBest, one costs at most Best.
	Least, Best int64
	HasBest     bool
}

// NeedsContradiction reports whether c says that nothing is better than the best solution, if there is one.
func (c Conclusion) NeedsContradiction() bool {
	return c.Kind == Unsatisfiable || c.Kind == Bounded && c.HasBest && c.Least >= c.Best
}

func (c Conclusion) best() string {
	if !c.HasBest {
		return "INF"
	}
	return strconv.FormatInt(c.Best, 10)
}

// String returns the line that a checker prints when it has verified c.
func (c Conclusion) String() string {
	if c.Kind == Bounded {
		return fmt.Sprintf("s VERIFIED BOUNDS %d <= obj <= %s", c.Least, c.best())
	}
	return "s VERIFIED " + [...]string{Nothing: "NO CONCLUSION", Satisfiable: "SATISFIABLE", Unsatisfiable: "UNSATISFIABLE"}[c.Kind]
}

// Verified returns the conclusion in the output of a checker, if it has verified one.
func Verified(output string) (Conclusion, bool) {
	for line := range strings.Lines(output) {
		line = strings.ReplaceAll(strings.TrimSpace(line), "~", "-") // CakePB writes its numbers as ML does
		bounded := Conclusion{Kind: Bounded}
		n, _ := fmt.Sscanf(line, "s VERIFIED BOUNDS %d <= obj <= %d", &bounded.Least, &bounded.Best)
		bounded.HasBest = n == 2
		for _, c := range []Conclusion{{Kind: Nothing}, {Kind: Satisfiable}, {Kind: Unsatisfiable}, bounded} {
			if line == c.String() {
				return c, true
			}
		}
	}
	return Conclusion{}, false
}

// VerifiedIn reports whether the output of a checker confirms c.
func (c Conclusion) VerifiedIn(output string) bool {
	verified, ok := Verified(output)
	return ok && verified == c
}

// Excludes reports whether c says that no solution has the given cost.
func (c Conclusion) Excludes(cost int64) bool {
	return c.Kind == Unsatisfiable || c.Kind == Bounded && cost < c.Least
}
