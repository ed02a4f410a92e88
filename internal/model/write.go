package model

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
)

// String returns the name that WriteFlatZinc gives the variable.
func (x Var) String() string { return "x" + strconv.Itoa(int(x)) }

// String returns the set as FlatZinc writes it, which with more than one
// interval means value by value.
func (s Set) String() string {
	if len(s) == 1 {
		return fmt.Sprintf("%d..%d", s.Min(), s.Max())
	}
	if s.Size() > maxListed {
		return join(s, " union ", func(p Interval) string { return Set{p}.String() })
	}
	return "{" + join(slices.Collect(s.Values()), ",", formatInt) + "}"
}

// maxListed is the size up to which a set with holes is written as a list.
const maxListed = 10_000

// String returns the call as FlatZinc writes it.
func (c Constraint) String() string {
	p := c.Predicate.Definition()
	var args []string
	for i, param := range p.Params {
		args = append(args, c.formatArg(i, param))
	}
	if c.Mode != Enforced {
		args = append(args, c.model.formatVars(VarBool, c.Control))
	}
	return p.NameIn(c.Mode) + "(" + strings.Join(args, ", ") + ")"
}

func (c Constraint) formatArg(i int, param Param) string {
	switch {
	case param == ParSet:
		return c.Set(i).String()
	case param.HoldsVars():
		return c.model.formatVars(param, c.Vars(i)...)
	}
	return bracket(param, join(c.Ints(i), ",", func(v int64) string { return formatConstant(param, v) }))
}

// formatVars writes fixed integers as literals, since they serve as Booleans too.
func (m *Model) formatVars(param Param, xs ...Var) string {
	return bracket(param, join(xs, ",", func(x Var) string {
		if d := m.Domain(x); !m.IsBool(x) && d.Size() == 1 {
			return formatConstant(param, d.Min())
		}
		return x.String()
	}))
}

func formatInt(v int64) string { return strconv.FormatInt(v, 10) }

// AppendFloat appends a finite f as a FlatZinc literal, in the fewest digits that identify it.
func AppendFloat(dst []byte, f float64) []byte {
	format, start := byte('f'), len(dst)
	if size := math.Abs(f); size >= 1e21 || size > 0 && size < 1e-6 {
		format = 'e'
	}
	if dst = strconv.AppendFloat(dst, f, format, -1, 64); !bytes.ContainsAny(dst[start:], ".e") {
		dst = append(dst, ".0"...)
	}
	return dst
}

func formatFloat(code int64) string {
	if f := FloatOf(code); !math.IsInf(f, 0) {
		return string(AppendFloat(nil, f))
	} else if f < 0 {
		return "-1e999"
	}
	return "1e999"
}

func formatFloatSet(s Set) string {
	if len(s) == 0 {
		return "1.0..0.0"
	}
	return join(s, " union ", func(r Interval) string { return formatFloat(r.Min) + ".." + formatFloat(r.Max) })
}

func formatConstant(param Param, v int64) string {
	if param.HoldsFloats() {
		return formatFloat(v)
	}
	if param.HoldsBools() {
		return strconv.FormatBool(v != 0)
	}
	return formatInt(v)
}

func bracket(param Param, text string) string {
	if param.IsArray() {
		return "[" + text + "]"
	}
	return text
}

func join[T Var | int64 | Interval](items []T, separator string, format func(T) string) string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = format(item)
	}
	return strings.Join(texts, separator)
}

// WriteFlatZinc writes the model, but for its Arrays, as FlatZinc text. Read
// back, variable i is again the i-th. Booleans and integers must each stand in
// positions of their own type. A set with holes and over 10,000 values is written
// as a union of ranges, which other solvers do not read.
func (m *Model) WriteFlatZinc(w io.Writer) error {
	out := bufio.NewWriter(w)
	isOutput := make([]bool, m.NumVars())
	for _, x := range m.Outputs {
		isOutput[x] = true
	}
	for i := range m.NumVars() {
		fmt.Fprintf(out, "%s;\n", m.declaration(Var(i), isOutput[i]))
	}
	for i := range m.NumVars() {
		if x := Var(i); m.IsBool(x) && len(m.Domain(x)) == 0 {
			fmt.Fprintln(out, "constraint bool_clause([], []);")
		}
	}
	for i := range m.NumConstraints() {
		if c := m.Constraint(i); c.WantsDomain {
			fmt.Fprintf(out, "constraint %s :: domain;\n", c)
		} else {
			fmt.Fprintf(out, "constraint %s;\n", c)
		}
	}
	fmt.Fprint(out, "solve ")
	for _, annotation := range m.searchAnnotations() {
		fmt.Fprintf(out, ":: %s ", annotation)
	}
	if m.Goal == Satisfy {
		fmt.Fprintln(out, "satisfy;")
	} else {
		fmt.Fprintf(out, "%s %s;\n", [...]string{Minimize: "minimize", Maximize: "maximize"}[m.Goal], m.Objective)
	}
	return out.Flush()
}

func (m *Model) declaration(x Var, isOutput bool) string {
	var kind, annotation, value string
	switch domain := m.Domain(x); {
	case m.IsBool(x):
		kind = "bool"
		if domain.Size() == 1 {
			value = " = " + formatConstant(VarBool, domain.Min())
		}
	case !m.IsFloat(x) && slices.Equal(domain, Set{{NoMin, NoMax}}):
		kind = "int"
	case m.IsFloat(x):
		kind = formatFloatSet(domain)
	default:
		kind = domain.String()
	}
	if isOutput {
		annotation = " :: output_var"
	}
	return fmt.Sprintf("var %s: %s%s%s", kind, x, annotation, value)
}

func (m *Model) searchAnnotations() (annotations []string) {
	s := m.Search
	var phases []string
	for _, p := range s.Phases {
		if slices.ContainsFunc(p.Vars, m.IsFloat) {
			phases = append(phases, fmt.Sprintf("float_search(%s, %s, %s, %s, complete)",
				m.formatVars(VarFloats, p.Vars...), AppendFloat(nil, p.Precision), p.Select, p.Branch))
			continue
		}
		name, param := "int_search", VarInts
		if slices.ContainsFunc(p.Vars, m.IsBool) {
			name = "bool_search"
		}
		phases = append(phases, fmt.Sprintf("%s(%s, %s, %s, complete)", name, m.formatVars(param, p.Vars...), p.Select, p.Branch))
	}
	if len(phases) > 0 {
		annotations = append(annotations, "seq_search(["+strings.Join(phases, ", ")+"])")
	}
	switch r := s.Restart; r.Kind {
	case RestartNone:
	case RestartGeometric:
		annotations = append(annotations, fmt.Sprintf("%s(%s, %d)", r.Kind, strconv.FormatFloat(r.Base, 'e', -1, 64), r.Scale))
	default:
		annotations = append(annotations, fmt.Sprintf("%s(%d)", r.Kind, r.Scale))
	}
	for _, h := range s.Hints {
		annotations = append(annotations, fmt.Sprintf("warm_start([%s], [%d])", h.Var, h.Value))
	}
	for _, r := range s.Relax {
		annotations = append(annotations, fmt.Sprintf("relax_and_reconstruct(%s, %d)", m.formatVars(VarInts, r.Vars...), r.KeepPercent))
	}
	return annotations
}
