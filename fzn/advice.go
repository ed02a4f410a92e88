package fzn

import (
	"path/filepath"
	"strings"

	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/spelling"
)

// Advice ends the message for a mistake that users often make.
const (
	howToRun          = `run "portfolio MODEL.mzn DATA.dzn" or "minizinc --solver portfolio MODEL.mzn DATA.dzn"`
	adviceForModel    = "; if this is a MiniZinc model, not FlatZinc, " + howToRun
	adviceForData     = "; if this is a data file, not FlatZinc, " + howToRun
	adviceToRecompile = `compile the model with "minizinc -c --solver portfolio"`
	adviceForSets     = "; " + adviceToRecompile + ", which turns sets into Booleans"
)

// advised returns cause with advice that suits the file's name, if any does.
func advised(cause, file string) string {
	var advice string
	switch filepath.Ext(strings.TrimSuffix(strings.ToLower(file), ".gz")) {
	case ".mzn":
		advice = "; a .mzn file is a MiniZinc model, not FlatZinc: "
	case ".dzn":
		advice = "; a .dzn file is MiniZinc data, not FlatZinc: "
	default:
		return cause
	}
	for _, guess := range []string{adviceForModel, adviceForData} {
		cause = strings.TrimSuffix(cause, guess)
	}
	return cause + advice + howToRun
}

// adviceForConstraint suggests what to do about an unknown predicate.
func adviceForConstraint(name string) string {
	var known []string
	for _, p := range model.Predicates() {
		known = append(known, p.Name)
		if p.Reifiable {
			known = append(known, p.NameIn(model.Reified), p.NameIn(model.Implied))
		}
	}
	if name == "forall" || name == "exists" {
		return adviceForModel
	}
	return spelling.Hint(name, known) + "; " + adviceToRecompile + ", which uses only constraints that this solver knows"
}
