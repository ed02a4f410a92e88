package campaign

import (
	"fmt"
	"strings"
	"unicode"
)

// splitWords cuts text at its spaces, except within quotes that begin a word or follow "=".
func splitWords(text string) (words []string, err error) {
	for text = strings.TrimSpace(text); text != ""; text = strings.TrimSpace(text) {
		var word strings.Builder
		for mayQuote := true; text != "" && !unicode.IsSpace(rune(min(text[0], unicode.MaxASCII))); {
			if !mayQuote || text[0] != '"' && text[0] != '\'' {
				word.WriteByte(text[0])
				mayQuote, text = text[0] == '=', text[1:]
				continue
			}
			quoted, rest, closed := strings.Cut(text[1:], text[:1])
			if !closed {
				return nil, fmt.Errorf("the quote before %q is not closed", quoted)
			}
			word.WriteString(quoted)
			mayQuote, text = false, rest
		}
		words = append(words, word.String())
	}
	return words, nil
}

// peerWords is splitWords, except that the path of a .msc file needs no quotes.
func peerWords(text string) ([]string, error) {
	text = strings.TrimSpace(text)
	path, flags, found := strings.Cut(text+" ", ".msc ")
	first, _, _ := strings.Cut(text, " ")
	if !found || strings.Contains(path, " -") && !strings.ContainsAny(first, `/\`) { // the file is a flag's
		return splitWords(text)
	}
	words, err := splitWords(flags)
	return append([]string{path + ".msc"}, words...), err
}
