package fzn

import (
	"fmt"
	"slices"
	"strconv"

	"example.com/portfolio/core"
	"example.com/portfolio/internal/model"
)

// output is a variable or an array that each solution prints.
type output struct {
	name    string
	vars    []model.Var
	shape   []model.Interval // the index ranges of an array, if the file gives them
	isArray bool
	isBool  bool
	isFloat bool
}

func (b *builder) addOutput(at position, n name, v value, shape []model.Interval) {
	o, element := output{name: string(n.text), shape: shape, isArray: v.kind == arrayValue}, v.kind
	if o.isArray {
		element = b.arrays[v.n].element
	}
	if element != undefined && !element.variable().isVariable() {
		b.lex.failAt(at, "only numbers and Booleans can be printed, but %s is %s", quote(n.text), b.describe(v))
	}
	o.isFloat = element.isFloat()
	if o.isBool = element.variable() == boolVariable; o.isArray {
		o.vars = b.model.Vars(b.varsOf(&b.arrays[v.n]))
	} else {
		o.vars = b.model.Vars(b.model.VarsArg(b.varOf(v)))
	}
	if shape != nil && !holdsExactly(shape, len(o.vars)) {
		b.lex.failAt(at, "the ranges of output_array do not fit the %d elements of %s", len(o.vars), quote(n.text))
	}
	b.problem.outputs = append(b.problem.outputs, o)
}

// holdsExactly reports whether an array with these index ranges has n elements.
func holdsExactly(shape []model.Interval, n int) bool {
	size, tooMany := int64(1), int64(n)+1
	for _, r := range shape {
		size = min(size*min(model.Range(r.Min, r.Max).Size(), tooMany), tooMany)
	}
	return size == int64(n)
}

// AppendSolution appends a line "name = value;" for each output variable and
// array, and returns the extended buffer. The line of dashes that must follow is
// left to the caller.
func (p *Problem) AppendSolution(dst []byte, s core.Solution) []byte {
	for i := range p.outputs {
		dst = p.outputs[i].appendTo(dst, s)
	}
	return dst
}

func (o *output) appendTo(dst []byte, s core.Solution) []byte {
	dst = append(append(dst, o.name...), " = "...)
	if o.shape != nil {
		dst = fmt.Appendf(dst, "array%dd(", len(o.shape))
		for _, r := range o.shape {
			dst = fmt.Appendf(dst, "%d..%d, ", r.Min, r.Max)
		}
	}
	if o.isArray {
		dst = append(dst, '[')
	}
	for i, x := range o.vars {
		if i > 0 {
			dst = append(dst, ", "...)
		}
		if v := s.Value(core.Var(x)); o.isBool {
			dst = strconv.AppendBool(dst, v != 0)
		} else if o.isFloat {
			dst = model.AppendFloat(dst, s.Float(core.FloatVar(x)))
		} else {
			dst = strconv.AppendInt(dst, v, 10)
		}
	}
	if o.isArray {
		dst = append(dst, ']')
	}
	if o.shape != nil {
		dst = append(dst, ')')
	}
	return append(dst, ";\n"...)
}

// Outputs returns the names of the variables and arrays that a solution prints, in order.
func (p *Problem) Outputs() []string {
	names := make([]string, len(p.outputs))
	for i, o := range p.outputs {
		names[i] = o.name
	}
	return names
}

// Var returns the output variable of the given name, if there is one.
func (p *Problem) Var(name string) (core.Var, bool) {
	if o := p.find(name); o != nil && !o.isArray && !o.isFloat {
		return public[core.Var](o.vars)[0], true
	}
	return 0, false
}

// Array returns the elements of the output array of the given name, row after
// row, if there is one.
func (p *Problem) Array(name string) ([]core.Var, bool) {
	o := p.find(name)
	if o == nil || !o.isArray || o.isFloat {
		return nil, false
	}
	return public[core.Var](o.vars), true
}

// FloatVar is [Problem.Var] for a float.
func (p *Problem) FloatVar(name string) (core.FloatVar, bool) {
	if o := p.find(name); o != nil && !o.isArray && o.isFloat {
		return public[core.FloatVar](o.vars)[0], true
	}
	return 0, false
}

// FloatArray is [Problem.Array] for floats.
func (p *Problem) FloatArray(name string) ([]core.FloatVar, bool) {
	o := p.find(name)
	if o == nil || !o.isArray || !o.isFloat && len(o.vars) > 0 {
		return nil, false
	}
	return public[core.FloatVar](o.vars), true
}

func public[Var core.Var | core.FloatVar](vars []model.Var) []Var {
	xs := make([]Var, len(vars))
	for i, x := range vars {
		xs[i] = Var(x)
	}
	return xs
}

func (p *Problem) find(name string) *output {
	if i := slices.IndexFunc(p.outputs, func(o output) bool { return o.name == name }); i >= 0 {
		return &p.outputs[i]
	}
	return nil
}
