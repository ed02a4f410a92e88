package results

import (
	"bytes"
	"encoding/json"
	"errors"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Stats holds a solver's statistics by name. They stay encoded as one compact
// JSON object: a report reads a few of the hundreds in each run, and decoding
// them all would take most of its time and memory.
type Stats struct{ object string }

// NewStats encodes values as a solver printed them: numbers, or else texts.
func NewStats(values map[string]string) Stats {
	if len(values) == 0 {
		return Stats{}
	}
	object := []byte{'{'}
	for _, name := range slices.Sorted(maps.Keys(values)) {
		object = append(appendText(object, name), ':')
		object = append(appendValue(object, values[name]), ',')
	}
	object[len(object)-1] = '}'
	return Stats{string(object)}
}

func appendValue(dst []byte, value string) []byte {
	if n, err := strconv.ParseInt(value, 10, 64); err == nil {
		return strconv.AppendInt(dst, n, 10)
	}
	if x, err := strconv.ParseFloat(value, 64); err == nil && !math.IsInf(x, 0) && !math.IsNaN(x) {
		return strconv.AppendFloat(dst, x, 'g', -1, 64)
	}
	if unquoted, err := strconv.Unquote(value); err == nil {
		value = unquoted
	}
	return appendText(dst, value)
}

func appendText(dst []byte, text string) []byte {
	quoted, _ := json.Marshal(text) // a string always encodes
	return append(dst, quoted...)
}

// after returns the text that follows the name, or "". Within a string a quote is
// escaped, so a match after "{" or "," can only be a key.
func (s Stats) after(name string) string {
	for rest := s.object; ; {
		i := strings.Index(rest, name)
		if i < 0 || name == "" {
			return ""
		}
		before := rest[:i]
		rest = rest[i+len(name):]
		if strings.HasPrefix(rest, `":`) && (strings.HasSuffix(before, `,"`) || strings.HasSuffix(before, `{"`)) {
			return rest[2:]
		}
	}
}

// Number returns the named statistic, if there is such a number.
func (s Stats) Number(name string) (float64, bool) {
	rest := s.after(name)
	end := strings.IndexAny(rest, ",}")
	if end < 0 {
		return 0, false
	}
	x, err := strconv.ParseFloat(rest[:end], 64)
	return x, err == nil
}

// Count returns the named statistic, or 0 if there is none.
func (s Stats) Count(name string) float64 {
	if x, ok := s.Number(name); ok {
		return x
	}
	return 0
}

// Text returns the named statistic, if there is such a text.
func (s Stats) Text(name string) (text string, ok bool) {
	rest := s.after(name)
	err := json.NewDecoder(strings.NewReader(rest)).Decode(&text)
	return text, err == nil
}

// MarshalJSON implements json.Marshaler.
func (s Stats) MarshalJSON() ([]byte, error) {
	if s.object == "" {
		return []byte("{}"), nil
	}
	return []byte(s.object), nil
}

// UnmarshalJSON implements json.Unmarshaler.
func (s *Stats) UnmarshalJSON(data []byte) error {
	if data[0] != '{' {
		return errors.New("statistics must be an object")
	}
	if bytes.Contains(data, []byte(`" `)) || bytes.Contains(data, []byte(` "`)) || bytes.Contains(data, []byte(": ")) {
		var compact bytes.Buffer // another program has written the line again, with spaces
		if err := json.Compact(&compact, data); err != nil {
			return err
		}
		data = compact.Bytes()
	}
	s.object = string(data)
	return nil
}
