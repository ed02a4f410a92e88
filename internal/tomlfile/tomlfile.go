// Package tomlfile reads the versioned TOML files that users write by hand:
// portfolio files and study files.
package tomlfile

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/BurntSushi/toml"

	"example.com/portfolio/internal/textfile"
)

const (
	maxBytes = 1 << 20
	// maxDepth bounds brackets and dotted keys, on which the TOML parser spends
	// quadratic time. A valid file needs two levels.
	maxDepth = 64
)

// Table is a TOML table as the parser gives it.
type Table = map[string]any

// Read returns what decode makes of the text of a file. Its errors name the file.
func Read[T any](path string, decode func(text string) (T, error)) (content T, err error) {
	text, err := textfile.ReadFile(path, maxBytes)
	if err != nil {
		return content, err
	}
	if content, err = decode(string(text)); err != nil {
		err = fmt.Errorf("%s: %w", path, err)
	}
	return content, err
}

// Parse returns the keys of a file that has the given version, without that key.
func Parse(text string, version int) (Table, error) {
	if err := checkDepth(text); err != nil {
		return nil, err
	}
	var file Table
	if _, err := toml.Decode(text, &file); err != nil {
		if syntax, ok := errors.AsType[toml.ParseError](err); ok {
			err = fmt.Errorf("line %d, column %d: %s", syntax.Position.Line, syntax.Position.Col, syntax.Message)
		}
		return nil, err
	}
	switch found := file["version"]; found {
	case int64(version), strconv.Itoa(version):
		delete(file, "version")
		return file, nil
	case nil:
		return nil, fmt.Errorf("the file must begin with \"version = %d\"", version)
	default:
		return nil, fmt.Errorf("the file has version %#v, but this release reads version %d", found, version)
	}
}

// Tables returns the tables headed [[key]], given the value of that key.
func Tables(key string, value any) ([]Table, error) {
	switch list := value.(type) {
	case []Table:
		return list, nil
	case []any: // written inline
		tables := make([]Table, len(list))
		for i, item := range list {
			tables[i], _ = item.(Table) // anything else lacks the keys that a table needs
		}
		return tables, nil
	}
	return nil, fmt.Errorf("each %s must be headed [[%[1]s]], with double brackets", key)
}

// checkDepth refuses deep nesting. Strings hold few brackets and dots, so it
// need not tell them apart.
func checkDepth(text string) error {
	depth, number := 0, 0
	for line := range strings.Lines(text) {
		number++
		if !strings.ContainsAny(line[:max(strings.IndexByte(line, '#'), 0)], `"'`) {
			line, _, _ = strings.Cut(line, "#")
		}
		dots := 0
		for _, c := range []byte(line) {
			switch c {
			case '[', '{':
				depth++
			case ']', '}':
				depth = max(depth-1, 0)
			case '.':
				dots++
			}
			if depth+dots > maxDepth {
				return fmt.Errorf("line %d: nested more than %d deep", number, maxDepth)
			}
		}
	}
	return nil
}
