// Package spelling guesses which name a user meant.
package spelling

import (
	"fmt"
	"strings"
)

// Hint returns ` (did you mean "x"?)` for the known name closest to word, or ""
// if none is close.
func Hint(word string, known []string) string {
	if name, ok := Closest(word, known); ok {
		return fmt.Sprintf(" (did you mean %q?)", name)
	}
	return ""
}

// Closest returns the known name that is the fewest slips away from word, if
// there is one within about one slip for every three letters.
func Closest(word string, known []string) (name string, ok bool) {
	word = strings.ToLower(word)
	least := len(word)/3 + 2
	for _, candidate := range known {
		if max(len(word)-len(candidate), len(candidate)-len(word)) >= least {
			continue
		}
		if d := distance(word, strings.ToLower(candidate)); d < least && d < len(word) {
			name, least, ok = candidate, d, true
		}
	}
	return name, ok
}

// distance counts the insertions, deletions, changes and swaps from a to b.
func distance(a, b string) int {
	older, old, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		older, old, row = old, row, older
		row[0] = i + 1
		for j := range len(b) {
			change := old[j]
			if a[i] != b[j] {
				change++
			}
			row[j+1] = min(change, old[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
	}
	return row[len(b)]
}
