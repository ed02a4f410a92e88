package lookup

import (
	"slices"

	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
)

// missingWords returns the combinations of values that the sorted words lack, if those are
// few and a clause for each is domain consistent. It is so when any two differ in two places:
// a value then loses its last support only once all the other variables are fixed.
func missingWords(columns []column, words [][]symbol) (missing [][]symbol, ok bool) {
	const most = 8
	combinations := 1
	for _, c := range columns {
		if combinations *= len(c.values); combinations > len(words)+most {
			return nil, false
		}
	}
	word := make([]symbol, len(columns))
	for range combinations {
		if len(words) > 0 && slices.Equal(words[0], word) {
			words = words[1:]
		} else if slices.ContainsFunc(missing, func(other []symbol) bool { return differences(word, other) < 2 }) {
			return nil, false
		} else {
			missing = append(missing, slices.Clone(word))
		}
		for i := range slices.Backward(word) {
			if word[i] = (word[i] + 1) % symbol(len(columns[i].values)); word[i] > 0 {
				break
			}
		}
	}
	return missing, true
}

func differences(p, q []symbol) (count int) {
	for i := range p {
		if p[i] != q[i] {
			count++
		}
	}
	return count
}

// forbid adds a clause against each word.
func forbid(b *build.Builder, columns []column, words [][]symbol) {
	labels := labelsOf(b, columns)
	for _, word := range words {
		clause := make([]engine.Lit, len(word))
		for i, on := range word {
			clause[i] = labels[i][on].Not()
		}
		b.AddRowClause(clause...)
	}
}

func labelsOf(b *build.Builder, columns []column) [][]engine.Lit {
	labels := make([][]engine.Lit, len(columns))
	for i, c := range columns {
		labels[i] = c.literals(b)
	}
	return labels
}
