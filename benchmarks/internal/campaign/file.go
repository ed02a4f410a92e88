package campaign

import (
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"example.com/portfolio/internal/tomlfile"
)

const fileVersion = 1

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
	return tomlfile.Read(path, func(text string) ([]Config, error) { return parseConfigs(text, filepath.Dir(path), base) })
}

func parseConfigs(text, dir string, base Config) ([]Config, error) {
	file, err := tomlfile.Parse(text, fileVersion)
	if err != nil {
		return nil, err
	}
	for _, key := range slices.Sorted(maps.Keys(file)) {
		if key != "config" {
			return nil, fmt.Errorf("unknown key %q: a study file has a version and [[config]] tables", key)
		}
	}
	tables, err := tomlfile.Tables("config", file["config"])
	if err != nil || len(tables) == 0 {
		return nil, errors.New("the file has no [[config]] table")
	}
	configs := make([]Config, len(tables))
	for i, table := range tables {
		if configs[i], err = parseConfig(table, dir, base); err != nil {
			return nil, fmt.Errorf("configuration %d: %w", i+1, err)
		}
	}
	return configs, nil
}

func parseConfig(table tomlfile.Table, dir string, c Config) (Config, error) {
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
