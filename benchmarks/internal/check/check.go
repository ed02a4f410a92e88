// Package check holds another solver's solutions against the model. A solver
// prints only the output variables, so a solution passes if our solver can
// complete it to a whole assignment that is as good as was claimed.
package check

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"iter"
	"math"
	"os"
	"slices"
	"strings"
	"time"

	"example.com/portfolio/benchmarks/internal/results"
	"example.com/portfolio/core"
	"example.com/portfolio/fzn"
	"example.com/portfolio/internal/model"
)

// Flag is the flag of "portfolio bench" that calls Serve. A check is a process
// of its own, so that limits on time and memory hold for it.
const Flag = "check-solutions"

// Request asks for the check of one run.
type Request struct {
	Model string // FlatZinc that our solver reads
	// Reflattened says that the solver ran other FlatZinc, whose introduced names mean something else.
	Reflattened bool
	Solutions   []Solution
	// Patience is the time after which no more solutions are begun. The last is checked first.
	Patience time.Duration
}

// Solution is what a solver printed.
type Solution struct {
	Text      string
	Objective *results.Value
}

// Serve answers the request in a file by a line of JSON for each solution, each
// a results.Check that replaces the one before.
func Serve(ctx context.Context, path string, out io.Writer) error {
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	var request Request
	if err := json.Unmarshal(text, &request); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	problem, err := fzn.ReadFile(ctx, request.Model)
	if err != nil {
		return err
	}
	var verdict results.Check
	started := time.Now()
	for _, solution := range slices.Backward(request.Solutions) {
		err := request.check(ctx, problem, solution)
		if fault, wrong := errors.AsType[rejection](err); wrong {
			verdict.Rejected = string(fault)
		} else if err != nil {
			return err
		} else {
			verdict.Passed++
		}
		if err := json.NewEncoder(out).Encode(verdict); err != nil || verdict.Rejected != "" || time.Since(started) > request.Patience {
			return err
		}
	}
	return nil
}

// rejection says what is wrong with a solution. Any other error leaves that open.
type rejection string

func (r rejection) Error() string { return string(r) }

func (r Request) check(ctx context.Context, problem *fzn.Problem, solution Solution) error {
	fixed := problem.Model().Clone()
	m := model.Open((*model.Handle)(fixed))
	if err := r.assign(m, problem, solution.Text); err != nil {
		return err
	}
	claim := ""
	if solution.Objective != nil && m.Goal != model.Satisfy {
		claim = fmt.Sprint(" with the objective ", *solution.Objective)
		demand(m, *solution.Objective)
	}
	m.SetAims()
	solver, err := core.NewSolver(ctx, fixed, core.SolverOptions{})
	if err != nil {
		return err
	}
	for range solver.Solutions(ctx) {
		return nil
	}
	if solver.Status() == core.Unsatisfiable {
		return rejection("its values do not satisfy the constraints" + claim)
	}
	return errors.Join(errors.New("the solution could be neither completed nor refuted"), solver.Err())
}

// assign fixes the variables of m, a clone of the problem's model, that a solution prints.
func (r Request) assign(m *model.Model, problem *fzn.Problem, text string) error {
	known := 0
	for name, literals := range assignments(text) {
		vars, isOutput := outputs(m, problem, name)
		if !isOutput || r.Reflattened && strings.HasPrefix(name, "X_INTRODUCED_") {
			continue
		}
		if known++; len(vars) != len(literals) {
			return rejection(fmt.Sprintf("%s has %d values for %d variables", name, len(literals), len(vars)))
		}
		for i, x := range vars {
			allowed, ok := valuesOf(m, x, literals[i])
			if !ok {
				return fmt.Errorf("cannot read the value %.40q of %s", literals[i], name)
			}
			if m.Restrict(x, model.Range(allowed.Min, allowed.Max)); len(m.Domain(x)) == 0 {
				return rejection(fmt.Sprintf("%s cannot take the value %s", name, literals[i]))
			}
		}
	}
	if known == 0 && len(m.Outputs) > 0 {
		return errors.New("the solution has none of the model's output variables")
	}
	return nil
}

// demand asks for an objective as good as claimed. It may be better: where
// constraints are half reified, a solver's own can lag behind the true one.
func demand(m *model.Model, claimed results.Value) {
	near, ok := valuesOf(m, m.Objective, claimed.String())
	domain := m.Domain(m.Objective)
	switch {
	case !ok || len(domain) == 0:
	case m.Goal == model.Minimize:
		m.Restrict(m.Objective, model.Range(domain[0].Min, near.Max))
	default:
		m.Restrict(m.Objective, model.Range(near.Min, domain[len(domain)-1].Max))
	}
}

// floatSlack is the relative error that a printed float may have.
const floatSlack = 1e-4

// valuesOf returns the values of x that a literal may stand for.
func valuesOf(m *model.Model, x model.Var, literal string) (model.Interval, bool) {
	switch literal {
	case "false":
		literal = "0"
	case "true":
		literal = "1"
	}
	value, ok := results.ParseValue(literal)
	if f := value.Float(); m.IsFloat(x) {
		slack := floatSlack * max(1, math.Abs(f))
		return model.Interval{Min: model.FloatCode(f - slack), Max: model.FloatCode(f + slack)}, ok
	}
	n, whole := value.Whole()
	return model.Interval{Min: n, Max: n}, ok && whole
}

// assignments yields the name and the literals of each item such as "x = array1d(1..2, [4, 5]);".
func assignments(text string) iter.Seq2[string, []string] {
	return func(yield func(string, []string) bool) {
		for item := range strings.SplitSeq(text, ";") {
			name, value, ok := strings.Cut(item, "=")
			if start, end := strings.Index(value, "["), strings.LastIndex(value, "]"); 0 <= start && start < end {
				value = value[start+1 : end]
			}
			words := strings.Fields(name)
			literals := strings.FieldsFunc(value, func(r rune) bool { return r <= ' ' || strings.ContainsRune(",|[]", r) })
			// Those that MiniZinc runs print the indices of an array that does not start at 1.
			if ok && len(words) > 0 && !strings.Contains(value, ":") && !yield(words[len(words)-1], literals) {
				return
			}
		}
	}
}

func outputs(m *model.Model, problem *fzn.Problem, name string) ([]model.Var, bool) {
	if x, ok := problem.Var(name); ok {
		return inner(m, x), true
	}
	if x, ok := problem.FloatVar(name); ok {
		return inner(m, x), true
	}
	if xs, ok := problem.Array(name); ok {
		return inner(m, xs...), true
	}
	xs, ok := problem.FloatArray(name)
	return inner(m, xs...), ok
}

func inner[Var core.Var | core.FloatVar](m *model.Model, xs ...Var) []model.Var {
	vars := make([]model.Var, len(xs))
	for i, x := range xs {
		vars[i], _ = m.Numbering.Var(int32(x), m.NumVars()) // one of its own
	}
	return vars
}
