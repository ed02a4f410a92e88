package suite

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"regexp"
	"strings"
	"sync"

	"example.com/portfolio/benchmarks/internal/results"
	"example.com/portfolio/internal/textfile"
)

// lazyPattern compiles on first use, so that starting the solver pays nothing.
func lazyPattern(pattern string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(pattern) })
}

// Goal is the solve item of a FlatZinc file.
type Goal struct {
	Sense     results.Sense
	Objective string // a variable's name, or a constant
}

// tailSize is how much of the end of a file is searched for its goal.
const tailSize = 64 << 10

var (
	comment   = lazyPattern(`"(?:[^"\\\n]|\\.)*"|%.*`)
	solveItem = lazyPattern(`\b(?:satisfy|(minimize|maximize)\s+([^\s;]+))\s*;\s*$`)
)

// ReadGoal finds the goal without holding the model, which may be large.
func ReadGoal(path string) (Goal, error) {
	file, err := os.Open(path)
	if err != nil {
		return Goal{}, err
	}
	defer file.Close()
	goal, err := readGoal(file)
	if err != nil {
		err = fmt.Errorf("%s: %w", path, err)
	}
	return goal, err
}

func readGoal(r io.Reader) (Goal, error) {
	clean, err := textfile.NewReader(r, math.MaxInt64)
	if err != nil {
		return Goal{}, err
	}
	text := bufio.NewReader(clean)
	if isJSON(text) {
		return readJSONGoal(text)
	}
	var end tail
	if _, err := io.Copy(&end, text); err != nil {
		return Goal{}, err
	}
	code := strings.TrimSpace(comment().ReplaceAllString(string(end), ""))
	match := solveItem().FindStringSubmatch(code[max(0, len(code)-1024):])
	if match == nil {
		return Goal{}, errors.New("the file does not end in a solve item, so it is not FlatZinc")
	}
	return goalOf(match[1], match[2]), nil
}

func isJSON(text *bufio.Reader) bool {
	start, _ := text.Peek(256)
	return strings.HasPrefix(strings.TrimSpace(string(start)), "{")
}

func readJSONGoal(r io.Reader) (Goal, error) {
	var model struct {
		Solve struct {
			Method    string
			Objective json.RawMessage
		}
	}
	err := json.NewDecoder(r).Decode(&model)
	return goalOf(model.Solve.Method, strings.Trim(string(model.Solve.Objective), `"`)), err
}

func goalOf(method, objective string) Goal {
	switch method {
	case "minimize":
		return Goal{results.Minimise, objective}
	case "maximize":
		return Goal{results.Maximise, objective}
	}
	return Goal{Sense: results.Satisfy}
}

// tail keeps the end of what is written to it.
type tail []byte

func (t *tail) Write(p []byte) (int, error) {
	if *t = append(*t, p...); len(*t) > 2*tailSize {
		*t = (*t)[:copy(*t, (*t)[len(*t)-tailSize:])]
	}
	return len(p), nil
}
