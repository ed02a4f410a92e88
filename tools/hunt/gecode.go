package main

import (
	"bytes"
	"fmt"
	"os/exec"
	"slices"
	"strconv"
	"strings"

	"example.com/portfolio/internal/draw"
	"example.com/portfolio/internal/model"
)

const (
	gecodeCommand = "fzn-gecode"
	gecodeNodes   = "2000"
	gecodeMillis  = "100" // its bounds may creep, with no node counted
)

func hasGecode() bool {
	_, err := exec.LookPath(gecodeCommand)
	return err == nil
}

// gecodeNames gives Gecode's call for each of our globals that it has, with a
// number for each of our arguments.
var gecodeNames = map[string]string{
	"portfolio_all_different":      "all_different_int(%[1]s)",
	"portfolio_count":              "count(%s, %s, %s)",
	"portfolio_global_cardinality": "gecode_global_cardinality(%s, %s, %s)",
	"portfolio_circuit":            "gecode_circuit(%[2]s, %[1]s)",
	"portfolio_cumulative":         "cumulatives(%s, %s, %s, %s)",
	"portfolio_diffn":              "gecode_nooverlap(%[1]s, %[3]s, %[2]s, %[4]s)",
	"portfolio_diffn_nonstrict":    "gecode_nooverlap(%[1]s, %[3]s, %[2]s, %[4]s)",
	"portfolio_bin_packing_load":   "gecode_bin_packing_load(%s, %s, %s, %s)",
	"portfolio_table":              "gecode_table_int(%s, %s)",
	"portfolio_regular":            "gecode_regular(%s, %s, %s, %s, %s, %s)",
	"portfolio_lex_less":           "array_int_lt(%s, %s)",
	"portfolio_lex_lesseq":         "array_int_lq(%s, %s)",
	"portfolio_value_precede":      "gecode_precede(%[3]s, %[1]s, %[2]s)",
}

// gecode returns what Gecode finds within a few thousand nodes. A model that it
// refuses gives an empty answer.
func gecode(spec *draw.Spec) (answer, error) {
	text, err := translate(spec)
	if err != nil {
		return answer{}, err
	}
	command := exec.Command(gecodeCommand, "-node", gecodeNodes, "-time", gecodeMillis, "-")
	if spec.Goal == model.Satisfy {
		command.Args = slices.Insert(command.Args, 1, "-n", strconv.Itoa(mostSolutions))
	}
	command.Stdin = strings.NewReader(text)
	output, _ := command.Output() // a refusal leaves no solutions
	var a answer
	values := spec.Hidden()
	for line := range strings.Lines(string(output)) {
		name, value, _ := strings.Cut(strings.TrimRight(line, ";\n"), " = ")
		if x, err := strconv.Atoi(strings.TrimPrefix(name, "x")); err == nil && x < len(values) {
			if values[x], _ = strconv.ParseInt(value, 10, 64); value == "true" {
				values[x] = 1
			}
		} else if strings.HasPrefix(line, "-----") {
			a.solutions = append(a.solutions, slices.Clone(values))
		}
		a.proved = strings.HasPrefix(line, "==========")
	}
	return a, nil
}

// translate writes FlatZinc for Gecode, in which every variable is an output.
func translate(spec *draw.Spec) (string, error) {
	plain := decomposer{spec.Clone()}
	plain.Calls, plain.Search, plain.Outputs = nil, model.Search{}, nil
	for x, v := range spec.Vars {
		if v.Domain.Size() > 1 {
			plain.Outputs = append(plain.Outputs, model.Var(x))
		}
	}
	for _, c := range spec.Calls {
		plain.restate(c)
	}
	var text bytes.Buffer
	if err := must(build(plain.Spec)).WriteFlatZinc(&text); err != nil {
		return "", err
	}
	lines := strings.Split(text.String(), "\n")
	for i, line := range lines {
		name, args, _ := strings.Cut(strings.TrimPrefix(line, "constraint "), "(")
		if format, ok := gecodeNames[name]; ok {
			var words []any
			for word := range strings.SplitSeq(strings.TrimSuffix(args, ");"), ", ") {
				words = append(words, word)
			}
			lines[i] = "constraint " + fmt.Sprintf(format, words...) + ";"
		}
	}
	return strings.Join(lines, "\n"), nil
}

// decomposer restates the calls that Gecode lacks.
type decomposer struct{ *draw.Spec }

func (d decomposer) add(name string, args ...draw.Arg) {
	d.Calls = append(d.Calls, draw.NewCall(name, args...))
}

func (d decomposer) declare(domain model.Set, isBool bool) model.Var {
	d.Vars = append(d.Vars, draw.Variable{Domain: domain, IsBool: isBool})
	return model.Var(len(d.Vars) - 1)
}

func (d decomposer) constant(v int64) model.Var { return d.declare(model.Range(v, v), false) }

// truthOf adds c with a new Boolean as its truth.
func (d decomposer) truthOf(c draw.Call) model.Var {
	c.Mode, c.Control = model.Reified, d.declare(model.Range(0, 1), true)
	d.Calls = append(d.Calls, c)
	return c.Control
}

func (d decomposer) equals(x model.Var, v int64) model.Var {
	return d.truthOf(draw.NewCall("int_eq", draw.Vars(x), draw.Vars(d.constant(v))))
}

func (d decomposer) restate(c draw.Call) {
	c.WantsDomain = false
	switch name, xs := c.Name(), c.Args[0].Vars; {
	case c.Mode == model.Implied || c.Mode == model.Enforced && c.Predicate.Definition().BareReified:
		if c.Mode == model.Enforced {
			c.Control = d.constant(1)
		}
		d.add("bool_clause", draw.Vars(d.truthOf(c)), draw.Vars(c.Control))
	case strings.HasPrefix(name, "portfolio_disjunctive"):
		one := d.constant(1)
		d.add("portfolio_cumulative", c.Args[0], c.Args[1], draw.Vars(slices.Repeat([]model.Var{one}, len(xs))...), draw.Vars(one))
	case name == "portfolio_value_precede_chain":
		for i, order := 1, c.Args[0].Ints; i < len(order); i++ {
			d.add("portfolio_value_precede", draw.Ints(order[i-1]), draw.Ints(order[i]), c.Args[1])
		}
	case name == "portfolio_all_different_except":
		for i, x := range xs {
			excepted := d.truthOf(draw.NewCall("set_in", draw.Vars(x), c.Args[1]))
			for _, y := range xs[:i] {
				d.add("bool_clause", draw.Vars(excepted, d.truthOf(draw.NewCall("int_ne", draw.Vars(x), draw.Vars(y)))), draw.Arg{})
			}
		}
	case name == "portfolio_inverse":
		d.inverse(xs, c.Args[1].Vars, c.Args[2].Ints[0], c.Args[3].Ints[0])
	case name == "int_pow", name == "portfolio_subcircuit", name == "portfolio_circuit" && c.Args[1].Ints[0] < 0:
		// Gecode gets the part of the model in which these keep their hidden values.
		for _, arg := range c.Args {
			for _, x := range arg.Vars {
				d.Vars[x].Domain = model.SetOf(d.Vars[x].Hidden)
			}
		}
	default:
		d.Calls = append(d.Calls, c)
	}
}

func (d decomposer) inverse(f, g []model.Var, fBase, gBase int64) {
	last := int64(len(f)) - 1
	for i, x := range f {
		d.add("set_in", draw.Vars(x), draw.Arg{Set: model.Range(gBase, gBase+last)})
		for j, y := range g {
			d.add("bool_eq", draw.Vars(d.equals(x, gBase+int64(j))), draw.Vars(d.equals(y, fBase+int64(i))))
		}
	}
}
