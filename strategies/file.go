package strategies

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/BurntSushi/toml"

	"example.com/portfolio/core"
	"example.com/portfolio/internal/options"
	"example.com/portfolio/internal/spelling"
	"example.com/portfolio/internal/textfile"
	"example.com/portfolio/sharing"
)

const (
	fileVersion  = 1
	maxFileBytes = 1 << 20
	// maxFileDepth bounds brackets and dotted keys, on which the TOML parser
	// spends quadratic time. A valid file needs two levels.
	maxFileDepth = 64
)

// Portfolio is the content of a portfolio file:
//
//	version = 1
//	share = "clauses,bounds"
//
//	[options]
//	minimise = false
//
//	[[worker]]
//	strategy = "llg"
//	slack-limit = 1
type Portfolio struct {
	Strategies []Strategy  // none stands for the default portfolio
	Config     core.Config // common to all workers
	Share      sharing.Policy
}

// ReadFile reads a portfolio file.
func ReadFile(path string) (Portfolio, error) {
	text, err := textfile.ReadFile(path, maxFileBytes)
	if err != nil {
		return Portfolio{}, err
	}
	p, err := decode(string(text))
	if err != nil {
		return Portfolio{}, fmt.Errorf("%s: %w", path, err)
	}
	return p, nil
}

// table is a TOML table as the parser gives it.
type table = map[string]any

func decode(text string) (Portfolio, error) {
	if err := checkDepth(text); err != nil {
		return Portfolio{}, err
	}
	var file table
	if _, err := toml.Decode(text, &file); err != nil {
		if syntax, ok := errors.AsType[toml.ParseError](err); ok {
			err = fmt.Errorf("line %d, column %d: %s", syntax.Position.Line, syntax.Position.Col, syntax.Message)
		}
		return Portfolio{}, err
	}
	switch version := file["version"]; version {
	case int64(fileVersion), strconv.Itoa(fileVersion):
	case nil:
		return Portfolio{}, fmt.Errorf("a portfolio file must begin with \"version = %d\"", fileVersion)
	default:
		return Portfolio{}, fmt.Errorf("the file has version %#v, but this release reads version %d", version, fileVersion)
	}
	var p Portfolio
	for _, key := range slices.Sorted(maps.Keys(file)) {
		if err := p.decodeKey(key, file[key]); err != nil {
			return Portfolio{}, err
		}
	}
	return p, nil
}

// checkDepth refuses deep nesting. Valid strings hold no brackets, dots or "#",
// so it need not tell strings apart.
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
			if depth+dots > maxFileDepth {
				return fmt.Errorf("line %d: nested more than %d deep", number, maxFileDepth)
			}
		}
	}
	return nil
}

func (p *Portfolio) decodeKey(key string, value any) error {
	switch key {
	case "version":
		return nil
	case "share":
		text, ok := value.(string)
		if !ok {
			return errors.New(`share must be a string, such as "clauses,bounds"`)
		}
		return p.Share.Set(text)
	case "options":
		if err := eachOption(value, p.Config.Set); err != nil {
			return fmt.Errorf("[options]: %w", err)
		}
		return nil
	case "worker":
		return p.decodeWorkers(value)
	}
	if _, err := options.Lookup(key); err == nil {
		return fmt.Errorf("option %s belongs under [options] or [[worker]]", key)
	}
	known := []string{"version", "share", "options", "worker"}
	return fmt.Errorf("unknown key %q%s; the keys are %s", key, spelling.Hint(key, known), strings.Join(known, ", "))
}

func (p *Portfolio) decodeWorkers(value any) error {
	var workers []any
	switch list := value.(type) {
	case []any: // written inline
		workers = list
	case []table:
		for _, worker := range list {
			workers = append(workers, worker)
		}
	default:
		return errors.New("each worker must be headed [[worker]], with double brackets")
	}
	for i, worker := range workers {
		s, err := decodeWorker(worker)
		if err != nil {
			return fmt.Errorf("[[worker]] number %d: %w", i+1, err)
		}
		p.Strategies = append(p.Strategies, s)
	}
	return nil
}

func decodeWorker(value any) (Strategy, error) {
	worker, _ := value.(table)
	text, ok := worker["strategy"].(string)
	if !ok {
		return Strategy{}, errors.New(`it needs a line such as strategy = "llg"`)
	}
	s, err := Parse(text)
	if err != nil {
		return s, err
	}
	delete(worker, "strategy")
	err = eachOption(worker, func(name, value string) (err error) {
		s, err = s.With(name, value)
		return err
	})
	return s, err
}

// eachOption gives set every entry of a table, as it would stand on the command line.
func eachOption(value any, set func(name, value string) error) error {
	entries, ok := value.(table)
	if !ok {
		return errors.New("it must be one table of options")
	}
	for _, name := range slices.Sorted(maps.Keys(entries)) {
		if err := set(name, fmt.Sprint(entries[name])); err != nil {
			return err
		}
	}
	return nil
}

// Write writes p as a portfolio file of the current version.
func (p Portfolio) Write(w io.Writer) error {
	text := fmt.Appendf(nil, "version = %d\n", fileVersion)
	if p.Share != (sharing.Policy{}) {
		text = fmt.Appendf(text, "share = %q\n", p.Share)
	}
	if common := options.Edits(p.Config); len(common.List()) > 0 {
		text = appendEdits(append(text, "\n[options]\n"...), common)
	}
	for _, s := range p.Strategies {
		text = appendEdits(fmt.Appendf(text, "\n[[worker]]\nstrategy = %q\n", s.name()), s.overrides)
	}
	_, err := w.Write(text)
	return err
}

func appendEdits(text []byte, edits options.Edits) []byte {
	list := edits.List()
	slices.SortFunc(list, func(a, b options.Edit) int { return strings.Compare(a.Name, b.Name) })
	for _, edit := range list {
		if option, _ := options.Lookup(edit.Name); option.Type == options.Choice {
			edit.Value = strconv.Quote(edit.Value)
		}
		text = fmt.Appendf(text, "%s = %s\n", edit.Name, edit.Value)
	}
	return text
}
