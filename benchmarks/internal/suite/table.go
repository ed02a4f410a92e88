package suite

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"example.com/portfolio/benchmarks/internal/results"
	"example.com/portfolio/internal/spelling"
	"example.com/portfolio/internal/textfile"
)

const maxTableSize = 64 << 20

var columns = []string{"name", "model", "data", "sense", "known", "objective", "problem"}

// readTable reads a suite table, whose paths start at its own folder.
func readTable(table string) ([]Instance, error) {
	text, err := textfile.ReadFile(table, maxTableSize)
	if err != nil {
		return nil, err
	}
	instances, err := parseTable(text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", table, err)
	}
	for _, instance := range instances {
		for i, file := range instance.Files {
			if !filepath.IsAbs(file) {
				instance.Files[i] = filepath.Join(filepath.Dir(table), file)
			}
			if _, err := os.Stat(instance.Files[i]); err != nil {
				return nil, fmt.Errorf("%s: instance %q: %w (paths start at the table's folder)", table, instance.Name, err)
			}
		}
	}
	return instances, nil
}

func parseTable(text []byte) ([]Instance, error) {
	header, separator, skipped, rest := findHeader(text)
	if header == nil {
		return nil, fmt.Errorf("no header line with a column \"model\": a suite table has the columns %s", strings.Join(columns[:6], ", "))
	}
	for i, name := range header {
		if hint := spelling.Hint(name, columns); !slices.Contains(columns, name) && hint != "" && len(name) > 3 && !hasMeant(header, name) {
			return nil, fmt.Errorf("line %d: unknown column %q%s", skipped, name, hint)
		}
		if slices.Contains(columns, name) && slices.Contains(header[:i], name) {
			return nil, fmt.Errorf("line %d: there are two columns %q", skipped, name)
		}
	}
	var instances []Instance
	for reader := newReader(rest, separator); ; {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		if strings.TrimSpace(strings.Join(cells, "")) == "" || slices.Equal(normalise(cells), header) {
			continue
		}
		instance, err := parseRow(header, cells)
		if err != nil {
			line, _ := reader.FieldPos(0)
			return nil, fmt.Errorf("line %d: %w", skipped+line, err)
		}
		instances = append(instances, instance)
	}
	if len(instances) == 0 {
		return nil, errors.New("the table lists no instance")
	}
	return instances, nil
}

// hasMeant reports whether the column that name resembles is there too, so that name is the user's own.
func hasMeant(header []string, name string) bool {
	meant, _ := spelling.Closest(name, columns)
	return slices.Contains(header, meant)
}

func newReader(text []byte, separator rune) *csv.Reader {
	reader := csv.NewReader(bytes.NewReader(text))
	reader.Comma, reader.Comment, reader.FieldsPerRecord, reader.LazyQuotes = separator, '#', -1, true
	reader.TrimLeadingSpace = separator != '\t'
	return reader
}

// findHeader passes over whatever a spreadsheet put above the header, and
// learns from the header how cells are separated.
func findHeader(text []byte) (header []string, separator rune, lines int, rest []byte) {
	for rest = text; len(rest) > 0; {
		var line []byte
		line, rest, _ = bytes.Cut(rest, []byte{'\n'})
		lines++
		for _, separator := range "\t,;|" {
			cells, err := newReader(line, separator).Read()
			if header := normalise(cells); err == nil && slices.Contains(header, "model") {
				return header, separator, lines, rest
			}
		}
	}
	return nil, 0, 0, nil
}

func normalise(cells []string) []string {
	names := make([]string, len(cells))
	for i, cell := range cells {
		names[i] = strings.ToLower(strings.TrimSpace(cell))
	}
	return names
}

func parseRow(header, cells []string) (Instance, error) {
	if extra := cells[min(len(header), len(cells)):]; strings.TrimSpace(strings.Join(extra, "")) != "" {
		return Instance{}, fmt.Errorf("the row has %d cells, and the header %d", len(cells), len(header))
	}
	cell := func(column string) string {
		if i := slices.Index(header, column); i >= 0 && i < len(cells) && strings.TrimSpace(cells[i]) != "-" {
			return strings.TrimSpace(cells[i])
		}
		return ""
	}
	model, data := strings.ReplaceAll(cell("model"), `\`, "/"), strings.ReplaceAll(cell("data"), `\`, "/")
	instance := Instance{Files: []string{model}}
	switch kind := kindOf(model); {
	case kind != modelFile && kind != flatFile:
		return instance, fmt.Errorf("the model %q is neither a .mzn nor a .fzn file", model)
	case data != "" && kind == flatFile:
		return instance, fmt.Errorf("the model %q is FlatZinc, which takes no data", model)
	case data != "":
		instance.Files = append(instance.Files, data)
	}
	if instance.Name = cell("name"); instance.Name == "" {
		instance.Name = path.Join(path.Dir(model), stem(instance.Files[len(instance.Files)-1]))
	}
	if instance.Problem = cell("problem"); instance.Problem == "" {
		if instance.Problem = path.Base(path.Dir(model)); instance.Problem == "." || instance.Problem == ".." {
			instance.Problem = stem(model)
		}
	}
	return instance, parseAnswer(&instance.Instance, strings.ToLower(cell("sense")), strings.ToLower(cell("known")), cell("objective"))
}

func parseAnswer(instance *results.Instance, sense, known, objective string) (err error) {
	instance.Sense, instance.Known = results.Sense(sense), results.Known(known)
	switch {
	case sense != "" && instance.Sense != results.Satisfy && !instance.Sense.Optimises():
		return fmt.Errorf("the sense is min, max or sat, not %q", sense)
	case known != "" && !instance.Known.HasObjective() && instance.Known != results.KnownSat && instance.Known != results.KnownUnsat:
		return fmt.Errorf("known is optimum, best, sat, unsat or -, not %q", known)
	case instance.Known.HasObjective() && instance.Sense == results.Satisfy:
		return fmt.Errorf("an instance of sense sat has no %s", known)
	case instance.Known.HasObjective():
		instance.Best, err = parseObjective(objective)
	case known == "" && objective != "":
		return fmt.Errorf("say in the column \"known\" whether %s is the optimum or the best known", objective)
	}
	return err
}

// wholeNumber admits a spreadsheet's "28.0", but not "1.000" or "1,000", which may be a thousand.
var wholeNumber = lazyPattern(`^([+-]?\d{1,19})([.,]00?)?$`)

// decimal has no exponent, since a spreadsheet drops digits when it writes one.
var decimal, thousands = lazyPattern(`^[+-]?\d+\.\d+$`), lazyPattern(`^[+-]?[1-9]\d{0,2}\.\d{3}$`)

func parseObjective(text string) (results.Value, error) {
	number := strings.Replace(text, "−", "-", 1)
	if match := wholeNumber().FindStringSubmatch(number); match != nil {
		number = match[1]
	} else if thousands().MatchString(number) {
		return results.Value{}, fmt.Errorf("the objective %q is not a whole number: leave out the point if it marks thousands, or else write %s0", text, text)
	} else if !decimal().MatchString(number) {
		number = ""
	}
	if v, ok := results.ParseValue(number); ok {
		return v, nil
	}
	return results.Value{}, fmt.Errorf("the objective %q is not a whole number or a decimal such as 2.5: write all its digits, with no separators", text)
}
