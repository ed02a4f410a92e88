package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"example.com/portfolio/core"
	"example.com/portfolio/fzn"
	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/startfile"
)

// start is an earlier solution, from which to plan again.
type start struct {
	path        string
	assignments []startfile.Assignment
	// If the model was compiled here: the numbers of enums' members, and FlatZinc's names for the model's.
	members map[string]int64
	aliases map[string]string
}

func (s *start) read() (err error) {
	if s.path != "" {
		s.assignments, err = startfile.Read(s.path)
	}
	return err
}

func (s *start) memberNames() (names []string) {
	for _, a := range s.assignments {
		for _, v := range a.Values {
			if v.Member != "" {
				names = append(names, v.Member)
			}
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// hint replaces the model's hints, and returns warnings.
func (s *start) hint(problem *fzn.Problem) (warnings []string, err error) {
	if s.path == "" {
		return nil, nil
	}
	m, inner := problem.Model(), modelOf(problem)
	inner.Search.Hints = nil
	var unused []string
	for i, xs := range s.targets(problem) {
		a := s.assignments[i]
		if a.Skipped || xs == nil {
			if !strings.HasPrefix(a.Name, "_") { // MiniZinc's own, such as _objective
				unused = append(unused, a.Name)
			}
			continue
		}
		place, how := align(a, len(xs))
		if how != "" {
			warnings = append(warnings, fmt.Sprintf("%s:%d: %s has %d values, and the model has %d; %s", s.path, a.Line, a.Name, len(a.Values), len(xs), how))
		}
		for i, v := range a.Values {
			if number, known := s.members[v.Member]; known {
				v.Number = number
			} else if v.Member != "" {
				return nil, fmt.Errorf("%s:%d: FlatZinc has no names for members of enums, such as %.60q; "+
					"run \"portfolio MODEL.mzn DATA.dzn --start FILE\", or start from a file that --save wrote", s.path, a.Line, v.Member)
			}
			if j := place(i); !v.Absent && j < len(xs) {
				m.Hint(xs[j], v.Number)
			}
		}
	}
	if len(inner.Search.Hints) == 0 && len(inner.Outputs) > 0 {
		return nil, fmt.Errorf("%s gives no value to any integer or Boolean that the model prints", s.path)
	}
	if len(unused) > 0 {
		warnings = append(warnings, fmt.Sprintf("%s: not used, since the model prints no such integers or Booleans: %.200s", s.path, strings.Join(unused, ", ")))
	}
	dropGoalHints(problem)
	return warnings, nil
}

// targets returns the variables that each assignment is to, or nil. The names that MiniZinc
// makes up change with the data, so arrays that have them are paired in order, by their lengths.
func (s *start) targets(problem *fzn.Problem) [][]core.Var {
	madeUp := func(name string) bool { return strings.HasPrefix(name, "X_INTRODUCED_") }
	lookUp := func(name string) []core.Var {
		if x, ok := problem.Var(name); ok {
			return []core.Var{x}
		}
		xs, _ := problem.Array(name)
		return xs
	}
	targets := make([][]core.Var, len(s.assignments))
	free := slices.DeleteFunc(problem.Outputs(), func(name string) bool { return !madeUp(name) })
	var open []int
	for i, a := range s.assignments {
		if name := cmp.Or(s.aliases[a.Name], a.Name); !madeUp(a.Name) && lookUp(name) != nil {
			targets[i], free = lookUp(name), slices.DeleteFunc(free, func(other string) bool { return other == name })
		} else if !a.Skipped && (madeUp(a.Name) || s.aliases == nil && len(a.Values) > 1) {
			open = append(open, i)
		}
	}
	sameArrays := len(open) == len(free) && !slices.ContainsFunc(open, func(i int) bool { return !madeUp(s.assignments[i].Name) })
	for _, i := range open {
		fits := func(name string) bool { return sameArrays || len(lookUp(name)) == len(s.assignments[i].Values) }
		if j := slices.IndexFunc(free, fits); j >= 0 {
			targets[i] = lookUp(free[j])
			free = slices.Delete(free, j, j+1)
		}
	}
	return targets
}

// dropGoalHints forgets what a goal was worth before, which is no reason to change anything
// else. One that is all that the model prints stays.
func dropGoalHints(problem *fzn.Problem) {
	m := modelOf(problem)
	hints := slices.Clone(m.Search.Hints)
	for _, aim := range m.Aims() {
		hints = slices.DeleteFunc(hints, func(h model.Hint) bool { return h.Var == aim.Var })
	}
	if len(hints) > 0 {
		m.Search.Hints = hints
	}
}

// align says where each value of an array goes when the model's has n elements, and how
// if that is a guess. A place from n up is none.
func align(a startfile.Assignment, n int) (place func(int) int, how string) {
	place = func(i int) int { return i }
	if len(a.Values) == n {
		return place, ""
	}
	rows := len(a.Values) / max(a.Row, 1)
	if a.Row == 0 || rows == 0 || n%a.Row == 0 || n%rows != 0 {
		return place, "they are taken in order"
	}
	return func(i int) int {
		if i%a.Row >= n/rows {
			return n
		}
		return i/a.Row*(n/rows) + i%a.Row
	}, "they are taken row by row"
}

// save writes a solution for a later --start. An earlier file stays whole until the new one is.
func save(path string, text []byte) error {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return os.WriteFile(path, text, 0o666)
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	draft := fmt.Sprint(path, ".", os.Getpid(), ".tmp")
	defer os.Remove(draft)
	if err := os.WriteFile(draft, text, 0o666); err != nil {
		return err
	}
	return os.Rename(draft, path)
}
