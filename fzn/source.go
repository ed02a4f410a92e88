package fzn

import (
	"cmp"
	"fmt"
	"path/filepath"
	"strconv"
	"strings"

	"example.com/portfolio/internal/model"
)

// sources gathers where each constraint came from. A builder has it only if asked to.
type sources struct {
	introduced map[model.Var]bool
	elements   map[model.Var]string // names such as x[2,3]
	outputs    int                  // how many are in elements
	columns    map[string]string    // of the first item that was met on each line of a model

	// Of the call that is being read.
	name, expression, path string
	defines                value
}

func newSources() *sources {
	return &sources{introduced: map[model.Var]bool{}, elements: map[model.Var]string{}, columns: map[string]string{}}
}

// noteOnCall takes an annotation of the constraint that is being read.
func (b *builder) noteOnCall(a annotation) {
	b.call.wantsDomain = b.call.wantsDomain || asksForDomain([]byte(a.name))
	if a.name == "" && a.text != "" {
		b.sources.name = a.text
	}
	if len(a.parts) != 1 {
		return
	}
	switch arg := a.parts[0]; a.name {
	case "mzn_constraint_name":
		b.sources.name = arg.text
	case "mzn_expression_name":
		b.sources.expression = arg.text
	case "mzn_path":
		b.sources.path = arg.text
	case "defines_var":
		b.sources.defines = arg.value
	}
}

// addSource names the constraint that was added last.
func (b *builder) addSource() {
	s, last := b.sources, b.model.NumConstraints()-1
	source := model.Source{First: last, End: last + 1, Name: s.place()}
	var names []string
	for _, name := range []string{s.name, s.expression} {
		if name != "" {
			names = append(names, strconv.Quote(name))
		}
	}
	switch named := strings.Join(names, " "); {
	case named != "" && source.Name != "":
		source.Name = named + " (" + source.Name + ")"
	case named != "":
		source.Name = named
	case source.Name == "":
		source.Name = fmt.Sprintf("FlatZinc line %d: %s", b.call.at.line, b.spell(b.model.Constraint(last)))
	}
	if x := model.Var(s.defines.n); s.defines.kind.isVariable() && s.introduced[x] {
		source.IsDefinition, source.Defined = true, x
	} else if s.defines.kind == intVariable {
		source.Declared, source.Defined = b.spellVar(x), x
	}
	b.model.Sources = append(b.model.Sources, source)
}

func (s *sources) beginCall() { s.name, s.expression, s.path, s.defines = "", "", "", value{} }

// place reads a path, whose steps are such as "m.mzn|4|19|4|19|i=2;". It returns the file
// and line of the first, which is an item of the model, and the values of the loops that
// the author wrote: "m.mzn:4, i=2".
func (s *sources) place() (place string) {
	for step := range strings.SplitSeq(s.path, ";") {
		fields := strings.SplitN(step, "|", 6)
		if len(fields) < 6 || fields[0] == "" {
			continue
		}
		if place == "" {
			place = filepath.Base(fields[0]) + ":" + fields[1]
			line := fields[0] + ":" + fields[1]
			if s.columns[line] = cmp.Or(s.columns[line], fields[2]); s.columns[line] != fields[2] {
				place += "." + fields[2]
			}
		}
		file := filepath.ToSlash(fields[0])
		inLibrary := strings.Contains(file, "/std/") || strings.Contains(file, libraryDir+"/")
		if strings.Contains(fields[5], "=") && !strings.Contains(fields[5], "|") && !inLibrary {
			place += ", " + fields[5]
		}
	}
	return place
}

// spell writes a constraint in the author's names, as far as the file has kept them.
func (b *builder) spell(c model.Constraint) string {
	const longest = 8 // elements of an array
	var args []string
	for i, param := range c.Predicate.Definition().Params {
		var items []string
		switch {
		case param == model.ParSet:
			items = []string{fmt.Sprintf("%.60s", c.Set(i))}
		case param.HoldsVars():
			for _, x := range c.Vars(i)[:min(len(c.Vars(i)), longest+1)] {
				items = append(items, b.spellVar(x))
			}
		default:
			for _, v := range c.Ints(i)[:min(len(c.Ints(i)), longest+1)] {
				items = append(items, spellNumber(v, param.HoldsFloats()))
			}
		}
		if len(items) > longest {
			items[longest] = "…"
		}
		if args = append(args, strings.Join(items, ", ")); param.IsArray() {
			args[i] = "[" + args[i] + "]"
		}
	}
	if c.Mode != model.Enforced {
		args = append(args, b.spellVar(c.Control))
	}
	return b.call.callee.name + "(" + strings.Join(args, ", ") + ")"
}

func spellNumber(v int64, isFloat bool) string {
	if isFloat {
		return string(model.AppendFloat(nil, model.FloatOf(v)))
	}
	return strconv.FormatInt(v, 10)
}

func (b *builder) spellVar(x model.Var) string {
	s := b.sources
	for ; s.outputs < len(b.problem.outputs); s.outputs++ {
		o := &b.problem.outputs[s.outputs]
		for i := 0; o.isArray && i < len(o.vars); i++ {
			s.elements[o.vars[i]] = o.name + "[" + o.indices(i) + "]"
		}
	}
	name := b.nameOfVar(x)
	if domain := b.model.Domain(x); name == "" && domain.Size() == 1 {
		return spellNumber(domain.Min(), b.model.IsFloat(x))
	}
	return cmp.Or(s.elements[x], name, x.String())
}

// indices returns those of an array's i-th element, counted from 0.
func (o *output) indices(i int) string {
	if o.shape == nil {
		return strconv.Itoa(i + 1)
	}
	indices, rest := make([]string, len(o.shape)), int64(i)
	for d := len(indices) - 1; d >= 0; d-- {
		size := o.shape[d].Max - o.shape[d].Min + 1
		indices[d], rest = strconv.FormatInt(o.shape[d].Min+rest%size, 10), rest/size
	}
	return strings.Join(indices, ",")
}

// unescape returns the text of a string literal, whose quotes are still on.
func unescape(literal []byte) string {
	if text, err := strconv.Unquote(string(literal)); err == nil {
		return text
	}
	return strings.NewReplacer(`\\`, `\`, `\"`, `"`, `\'`, `'`, `\n`, "\n", `\t`, "\t").Replace(string(literal[1 : len(literal)-1]))
}
