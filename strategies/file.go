package strategies

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"example.com/portfolio/core"
	"example.com/portfolio/internal/options"
	"example.com/portfolio/internal/spelling"
	"example.com/portfolio/internal/tomlfile"
	"example.com/portfolio/sharing"
)

const fileVersion = 1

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
func ReadFile(path string) (Portfolio, error) { return tomlfile.Read(path, decode) }

func decode(text string) (Portfolio, error) {
	file, err := tomlfile.Parse(text, fileVersion)
	if err != nil {
		return Portfolio{}, err
	}
	var p Portfolio
	for _, key := range slices.Sorted(maps.Keys(file)) {
		if err := p.decodeKey(key, file[key]); err != nil {
			return Portfolio{}, err
		}
	}
	return p, nil
}

func (p *Portfolio) decodeKey(key string, value any) error {
	switch key {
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
	workers, err := tomlfile.Tables("worker", value)
	if err != nil {
		return err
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

func decodeWorker(worker tomlfile.Table) (Strategy, error) {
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
	entries, ok := value.(tomlfile.Table)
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
