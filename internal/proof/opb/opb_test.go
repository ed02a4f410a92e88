package opb

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/portfolio/internal/brute"
	"example.com/portfolio/internal/draw"
	"example.com/portfolio/internal/model"
)

// file is the text of a formula, read back and solved by backtracking.
type file struct {
	numbers   map[string]int // of the variables
	rows      []fileRow
	objective fileRow // whose degree is its constant
	readers   [][]int // by variable: the rows that hold it
	values    []int8  // 1, −1, or 0 while open
	trail     []int
	steps     int
}

type fileTerm struct {
	coef     int64
	variable int
	sign     int8
}

type fileRow struct {
	terms  []fileTerm
	degree int64
}

func (f *file) term(coef int64, literal string) fileTerm {
	name, negated := strings.CutPrefix(strings.TrimSpace(literal), "~")
	if _, known := f.numbers[name]; !known {
		f.numbers[name], f.readers, f.values = len(f.values), append(f.readers, nil), append(f.values, 0)
	}
	if negated {
		return fileTerm{coef, f.numbers[name], -1}
	}
	return fileTerm{coef, f.numbers[name], 1}
}

func readFile(t *testing.T, text string) *file {
	f := &file{numbers: map[string]int{}, steps: 5000}
	number := func(word string) int64 {
		n, err := strconv.ParseInt(word, 10, 64)
		if err != nil {
			t.Fatal(err)
		}
		return n
	}
	for line := range strings.Lines(text) {
		if line[0] == '*' {
			continue
		}
		line, isObjective := strings.CutPrefix(line, "min:")
		var row fileRow
		words := strings.Fields(strings.Replace(line, ">=", "", 1))
		for ; words[1] != ";"; words = words[2:] {
			row.terms = append(row.terms, f.term(number(words[0]), words[1]))
		}
		if row.degree = number(words[0]); isObjective {
			f.objective = row
			continue
		}
		for _, u := range row.terms {
			f.readers[u.variable] = append(f.readers[u.variable], len(f.rows))
		}
		f.rows = append(f.rows, row)
	}
	return f
}

// most returns the greatest that the terms can still add up to.
func (f *file) most(terms []fileTerm) (sum int64) {
	for _, u := range terms {
		if f.values[u.variable] != -u.sign {
			sum += u.coef
		}
	}
	return sum
}

func (f *file) propagate(row fileRow) bool {
	slack := f.most(row.terms) - row.degree
	for _, u := range row.terms {
		if slack < 0 || f.values[u.variable] == 0 && u.coef > slack && !f.assign(u.variable, u.sign) {
			return false
		}
	}
	return slack >= 0
}

func (f *file) assign(x int, value int8) bool {
	f.values[x], f.trail = value, append(f.trail, x)
	return !slices.ContainsFunc(f.readers[x], func(i int) bool { return !f.propagate(f.rows[i]) })
}

// search tries all values of the variables, until found reports true.
func (f *file) search(variables []int, found func() bool) bool {
	i := slices.IndexFunc(variables, func(x int) bool { return f.values[x] == 0 })
	if f.steps--; i < 0 || f.steps < 0 {
		return f.steps < 0 || found()
	}
	return slices.ContainsFunc([]int8{-1, 1}, func(value int8) bool {
		mark := len(f.trail)
		done := f.assign(variables[i], value) && f.search(variables[i+1:], found)
		for _, x := range f.trail[mark:] {
			f.values[x] = 0
		}
		f.trail = f.trail[:mark]
		return done
	})
}

// solutions returns the cost of each assignment to the model's variables that the text allows.
func solutions(t *testing.T, formula *Formula) (costs map[string]int64, complete bool) {
	var text strings.Builder
	require.NoError(t, formula.Write(&text))
	f, heights := readFile(t, text.String()), make([][]fileTerm, len(formula.Views))
	var shown, all []int
	for i, v := range formula.Views {
		for k := 0; v.Width()>>k > 0; k++ {
			p := Printer{Variables: formula.Variables}
			if v.IsStep() {
				p.Literal(v.Top())
			} else {
				p.Bit(v.Var, k, false)
			}
			heights[i] = append(heights[i], f.term(1<<k, string(p.Text)))
			shown = append(shown, heights[i][k].variable)
		}
	}
	for x := range f.values {
		all = append(all, x)
	}
	costs = map[string]int64{}
	if slices.ContainsFunc(f.rows, func(row fileRow) bool { return !f.propagate(row) }) {
		return costs, true
	}
	note := func() bool {
		values := make([]int64, len(heights))
		for i, v := range formula.Views {
			if values[i] = v.Min() + f.most(heights[i]); v.Width() > 1 && v.Var.IsNeg() {
				values[i] = v.Max() - f.most(heights[i])
			}
		}
		costs[fmt.Sprint(values)] = f.most(f.objective.terms) + f.objective.degree
		return true
	}
	f.search(shown, func() bool { return f.search(all, note) && f.steps < 0 })
	return costs, f.steps >= 0
}

// mirror makes every other small integer a view, 5 − y, of a new variable.
func mirror(spec *draw.Spec) {
	for x := 0; x < len(spec.Vars) && x < 8; x += 2 {
		if v := spec.Vars[x]; !v.IsBool && len(v.Domain) > 0 && v.Domain.Min() > -1000 && v.Domain.Max() < 1000 {
			sum := draw.NewCall("int_lin_eq", draw.Ints(1, 1), draw.Vars(model.Var(x), model.Var(len(spec.Vars))), draw.Ints(5))
			spec.Vars = append(spec.Vars, draw.Variable{Domain: model.Range(4-v.Domain.Max(), 5-v.Domain.Min())})
			spec.Calls = append([]draw.Call{sum}, spec.Calls...)
		}
	}
}

func TestTheFileHasTheSolutionsOfTheModel(t *testing.T) {
	judged := map[string]int{}
	for seed := range uint64(3000) {
		var m model.Model
		spec, want := draw.Small(rand.New(rand.NewPCG(seed, 0))), map[string]int64{}
		if seed%3 == 0 {
			mirror(spec)
		}
		if spec.Build(&m) != nil || !brute.Solve(&m, 1000, func(values []int64) {
			if want[fmt.Sprint(values)] = 0; m.Goal != model.Satisfy {
				want[fmt.Sprint(values)] = m.Aims()[0].Cost(values)
			}
		}) {
			continue
		}
		f, err := translate(t.Context(), &m, []int64{2, 64}[seed%2]) // with 2, the forms for wide domains
		if err != nil {
			require.Regexp(t, `2\^59|has no bounds`, err.Error())
			continue
		}
		if got, complete := solutions(t, f); complete {
			require.Equal(t, want, got, "seed %d", seed)
			for _, c := range spec.Calls {
				judged[c.Name()]++
			}
		}
	}
	for _, p := range model.Predicates()[:model.NumPredicates()] {
		assert.GreaterOrEqual(t, judged[p.Name], 5, p.Name)
	}
}

func TestRefusalsNameTheirCause(t *testing.T) {
	for cause, build := range map[string]func(*model.Model){
		"the variable x0 has no bounds":            func(m *model.Model) { m.NewInt(model.Range(0, model.NoMax)) },
		"the variable x0 has values outside ±2^59": func(m *model.Model) { m.NewInt(model.Range(0, 1<<60)) },
		"the model has several goals in order":     func(m *model.Model) { m.Later = []model.Aim{{Goal: model.Minimize, Var: m.NewBool()}} },
		"constraint 1, int_lin_le([1099511627776, 1], [x0, x1], 5): its numbers are too large": func(m *model.Model) {
			m.Post("int_lin_le", 0, m.IntsArg(1<<40, 1), m.VarsArg(m.NewInt(model.Range(0, 1<<30)), m.NewBool()), m.IntsArg(5))
		},
	} {
		var m model.Model
		build(&m)
		_, err := Translate(t.Context(), &m)
		require.Error(t, err, cause)
		assert.Contains(t, strings.ReplaceAll(err.Error(), " ", ""), strings.ReplaceAll(cause, " ", ""))
	}
}

func TestANameCannotEndItsComment(t *testing.T) {
	var m model.Model
	m.NewBool()
	m.Names = []string{"a\n1 v1 >= 2 ;"}
	f, err := Translate(t.Context(), &m)
	require.NoError(t, err)
	costs, _ := solutions(t, f)
	assert.Len(t, costs, 2)
}
