package fzn

import (
	"fmt"
	"iter"
	"slices"
	"strings"

	"example.com/portfolio/internal/model"
)

// Warnings returns a line for each kind of annotation on the solve item that is not followed.
func (p *Problem) Warnings() []string { return slices.Clone(p.warnings) }

// maxWarnings keeps a file that is full of strange annotations from flooding the log.
const maxWarnings = 100

// ignore warns of an annotation, once for each name.
func (b *builder) ignore(a annotation, why string) {
	name := a.name
	if name == "" {
		name = a.text
	}
	warning := fmt.Sprintf("the annotation %s is ignored%s", quote(name), why)
	known := slices.Contains(b.problem.warnings, warning)
	// MiniZinc's own notes ask nothing of a solver.
	if !known && !strings.HasPrefix(name, "mzn_") && len(b.problem.warnings) < maxWarnings {
		b.problem.warnings = append(b.problem.warnings, warning)
	}
}

// phaseOf reads how a search annotation chooses, from the arguments after its variables.
func (b *builder) phaseOf(choices []annotation) model.Phase {
	choice, knownChoice := model.ParseVarChoice(choices[0].name)
	branch, knownBranch := model.ParseValueChoice(choices[1].name)
	if !knownChoice {
		b.ignore(choices[0], "; variables are taken in input order")
	}
	if !knownBranch {
		b.ignore(choices[1], "; the least value is tried first")
	}
	if len(choices) > 2 && choices[2].name != "complete" {
		b.ignore(choices[2], "; the search is complete")
	}
	return model.Phase{Select: choice, Branch: branch}
}

// addPlan follows an annotation of experimental.mzn or diversity.mzn, or else warns.
func (b *builder) addPlan(a annotation) {
	d, args := &b.model.Diversity, a.parts
	switch {
	case a.name == "goal_hierarchy" && len(args) == 1 && args[0].isList:
		for _, goal := range args[0].parts {
			b.addGoal(goal)
		}
	case a.name == "diversity_incremental" && len(args) == 2:
		count, percent := b.intIn(args[0]), b.floatIn(args[1])
		if count < 1 || percent < 0 {
			b.lex.failAt(a.at, "diversity_incremental takes a number of solutions from 1 up, and a gap from 0 up")
		}
		d.Count, d.Gap = int(min(count, 1<<30)), percent/100
	case a.name == "diverse_pairwise" && (len(args) == 2 || len(args) == 5):
		b.addMeasure(a)
	case a.name == "diversity_aggregator" && len(args) == 1:
		d.Aggregator = b.foldIn(a)
	case a.name == "diversity_combinator" && len(args) == 1:
		d.Combinator = b.foldIn(a)
	default:
		b.ignore(a, "")
	}
}

var goalKinds = map[string]model.Goal{
	"min_goal": model.Minimize, "int_min_goal": model.Minimize, "float_min_goal": model.Minimize,
	"max_goal": model.Maximize, "int_max_goal": model.Maximize, "float_max_goal": model.Maximize,
	"sat_goal": model.Maximize,
}

// addGoal refuses a goal that it does not know, since the answer would be to another question.
func (b *builder) addGoal(a annotation) {
	goal, ok := goalKinds[a.name]
	if !ok || len(a.parts) != 1 || !b.valueIn(a.parts[0]).kind.variable().isVariable() {
		b.lex.failAt(a.at, "expected a goal such as int_min_goal(x), int_max_goal(x) or sat_goal(b)")
	}
	b.goals = append(b.goals, model.Aim{Goal: goal, Var: b.varOf(a.parts[0].value)})
}

func (b *builder) addMeasure(a annotation) {
	args := a.parts
	metric := args[1].text
	if metric != "hamming_distance" && metric != "manhattan_distance" {
		b.ignore(a, ": the distances are hamming_distance and manhattan_distance, not "+quote(metric))
		return
	}
	measure := model.Measure{Vars: b.varsIn(args[0]), Manhattan: metric == "manhattan_distance", Max: model.NoMax, Weight: 1}
	if len(args) == 5 {
		measure.Min, measure.Max, measure.Weight = b.intIn(args[2]), b.intIn(args[3]), b.intIn(args[4])
	}
	if measure.Weight < 0 {
		b.lex.failAt(a.at, "the weight of a distance must not be negative")
	}
	b.model.Diversity.Measures = append(b.model.Diversity.Measures, measure)
}

func (b *builder) foldIn(a annotation) model.Fold {
	fold, ok := model.ParseFold(a.parts[0].text)
	if !ok {
		b.ignore(a, ": it takes sum, min or max, not "+quote(a.parts[0].text))
	}
	return fold
}

// assumeCall is the predicate by which MiniZinc 2.10 passes assumptions.
const assumeCall = "fzn_assume"

// addAssumptions requires each Boolean of the call, and notes its name for the core.
func (b *builder) addAssumptions() {
	if len(b.call.args) != 1 {
		b.lex.failAt(b.call.at, "%s takes one array of Booleans", assumeCall)
	}
	m := b.model
	for _, x := range m.Vars(b.store(0, model.VarBools)) {
		name := b.nameOfVar(x)
		if domain := m.Domain(x); name == "" && len(domain) > 0 {
			name = fmt.Sprint(domain.Min() == 1)
		}
		source := model.Source{First: m.NumConstraints(), End: m.NumConstraints() + 1, Name: name}
		m.Post("bool_clause", 0, m.VarsArg(x), m.VarsArg())
		m.Assumed = append(m.Assumed, source)
		if b.sources != nil {
			source.Name = "the assumption " + name
			m.Sources = append(m.Sources, source)
		}
	}
}

// nameOfVar returns a name that the file has given x, or "".
func (b *builder) nameOfVar(x model.Var) string {
	if int(x) >= len(b.names) && b.namedSymbols != b.symbols.count {
		b.names, b.namedSymbols = make([]string, b.model.NumVars()), b.symbols.count
		for name, v := range b.symbols.all() {
			if v.kind.isVariable() && b.names[v.n] == "" {
				b.names[v.n] = name
			}
		}
	}
	if int(x) >= len(b.names) {
		return ""
	}
	return b.names[x]
}

// all yields each name with its value: the author's in order, and then the introduced ones.
func (s *symbols) all() iter.Seq2[string, value] {
	return func(yield func(string, value) bool) {
		for _, e := range s.entries {
			if !yield(string(s.text(e)), e.value) {
				return
			}
		}
		for p, page := range s.bySerial {
			for i := 0; page != nil && i < pageSize; i++ {
				if page[i].kind != undefined && !yield(fmt.Sprint(introducedPrefix, p*pageSize+i, "_"), page[i]) {
					return
				}
			}
		}
	}
}
