package suite

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"example.com/portfolio/benchmarks/internal/digest"
	"example.com/portfolio/benchmarks/internal/results"
	"example.com/portfolio/internal/textfile"
)

// ShowObjective returns the path of FlatZinc that prints its objective with each
// solution: the file itself if it does, or else a copy in the cache. MiniZinc
// often leaves the objective out, and a peer has no other way to tell it.
func ShowObjective(path string, goal Goal, cache string) (string, error) {
	if !goal.Sense.Optimises() {
		return path, nil
	}
	hidden, err := copyShowing(io.Discard, path, goal.Objective)
	if err != nil || !hidden {
		return path, err
	}
	content, err := digest.File(path)
	if err != nil {
		return "", err
	}
	shown := filepath.Join(cache, "shown", content+".fzn")
	if strings.HasSuffix(strings.TrimSuffix(strings.ToLower(path), ".gz"), ".json") {
		shown += ".json" // by which some solvers know the format
	}
	if _, err := os.Stat(shown); err == nil {
		return shown, nil
	}
	return shown, create(shown, func(draft string) error {
		file, err := os.Create(draft)
		if err != nil {
			return err
		}
		out := bufio.NewWriter(file)
		_, err = copyShowing(out, path, goal.Objective)
		return errors.Join(err, out.Flush(), file.Close())
	})
}

// copyShowing copies a model, and reports whether it had to make the variable an output.
func copyShowing(out io.Writer, path, variable string) (hidden bool, err error) {
	file, err := os.Open(path)
	if err != nil {
		return false, err
	}
	defer file.Close()
	text, err := textfile.NewReader(file, math.MaxInt64)
	if err != nil {
		return false, err
	}
	lines := bufio.NewReader(text)
	if isJSON(lines) {
		return copyJSONShowing(out, lines, variable)
	}
	declaration := regexp.MustCompile(`^\s*var\b[^:;]*:\s*` + regexp.QuoteMeta(variable) + `\b([^;]*);`)
	for name := []byte(variable); ; {
		line, err := lines.ReadBytes('\n')
		if bytes.Contains(line, name) && !bytes.HasPrefix(line, []byte("constraint")) {
			if at := declaration.FindSubmatchIndex(line); at != nil && !bytes.Contains(line[at[2]:at[3]], []byte("output_var")) {
				hidden, line = true, slices.Concat(line[:at[2]], []byte(" :: output_var"), line[at[2]:])
			}
		}
		if _, err := out.Write(line); err != nil {
			return false, err
		}
		if errors.Is(err, io.EOF) {
			return hidden, nil
		} else if err != nil {
			return false, err
		}
	}
}

// copyJSONShowing keeps the order of the sections, on which readers rely.
func copyJSONShowing(out io.Writer, text io.Reader, variable string) (hidden bool, err error) {
	if _, isConstant := results.ParseValue(variable); isConstant {
		return false, nil
	}
	decoder, separator := json.NewDecoder(text), "{"
	if _, err := decoder.Token(); err != nil {
		return false, err
	}
	for decoder.More() {
		var section json.RawMessage
		key, err := decoder.Token()
		if err := cmp.Or(err, decoder.Decode(&section)); err != nil {
			return false, err
		}
		var names []string
		if key == "output" && json.Unmarshal(section, &names) == nil && !slices.Contains(names, variable) {
			hidden = true
			section, _ = json.Marshal(append(names, variable)) // texts always encode
		}
		if _, err := fmt.Fprintf(out, "%s\n%q: %s", separator, key, section); err != nil {
			return false, err
		}
		separator = ","
	}
	_, err = io.WriteString(out, "\n}\n")
	return hidden, err
}
