package campaign

import (
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/BurntSushi/toml"

	"example.com/portfolio/internal/textfile"
)

const (
	fileVersion = 1
	maxFileSize = 1 << 20
)

// ReadConfigs reads a study file, whose configurations each start from base.
// Their keys are "name" and those of [Config.With]:
//
//	version = 1
//
//	[[config]]
//	name = "low slack"
//	strategies = "llg"
//	slack-limit = 1
func ReadConfigs(path string, base Config) ([]Config, error) {
	text, err := textfile.ReadFile(path, maxFileSize)
	if err != nil {
		return nil, err
	}
	configs, err := parseConfigs(string(text), filepath.Dir(path), base)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return configs, nil
}

func parseConfigs(text, dir string, base Config) ([]Config, error) {
	var file struct {
		Version int
		Config  []map[string]any
	}
	meta, err := toml.Decode(text, &file)
	switch {
	case err != nil:
		return nil, err
	case file.Version > fileVersion:
		return nil, fmt.Errorf("the file has version %d, and this program reads up to %d: use a newer portfolio", file.Version, fileVersion)
	case file.Version < 1:
		return nil, fmt.Errorf("the file must begin with \"version = %d\"", fileVersion)
	case len(meta.Undecoded()) > 0:
		return nil, fmt.Errorf("unknown key %q: a study file has a version and [[config]] tables", meta.Undecoded()[0])
	case len(file.Config) == 0:
		return nil, errors.New("the file has no [[config]] table")
	}
	configs := make([]Config, len(file.Config))
	for i, table := range file.Config {
		if configs[i], err = parseConfig(table, dir, base); err != nil {
			return nil, fmt.Errorf("configuration %d: %w", i+1, err)
		}
	}
	return configs, nil
}

func parseConfig(table map[string]any, dir string, c Config) (Config, error) {
	name, _ := table["name"].(string)
	if c.Name = name; name == "" {
		return c, errors.New("it needs a name")
	}
	delete(table, "name")
	keys := slices.Sorted(maps.Keys(table))
	if i := slices.Index(keys, "peer"); i >= 0 { // first, as it drops the settings of our solver
		keys[0], keys[i] = keys[i], keys[0]
	}
	for _, key := range keys {
		value := fmt.Sprint(table[key])
		isPath := key == "config" || key == "binary" || key == "peer" && strings.HasSuffix(value, ".msc")
		if isPath && !filepath.IsAbs(value) {
			value = dir + string(filepath.Separator) + value
		}
		var err error
		switch table[key].(type) {
		case string, bool, int64:
			c, err = c.With(key, value)
		default:
			err = fmt.Errorf("%s takes a text, an integer, true or false", key)
		}
		if err != nil {
			return c, err
		}
	}
	if c.IsPeer() && (len(c.ownArgs()) > 0 || c.binary != "") {
		return c, errors.New("a peer takes only threads, free, library and flags")
	}
	return c, nil
}
