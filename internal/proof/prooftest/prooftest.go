// Package prooftest is a small checker of the VeriPB rules that we write, for tests that have no
// outside one. It is slow, is meant to be as strict as CakePB, and shares no code with what it checks.
package prooftest

import (
	"context"
	"fmt"
	"math/big"
	"os"
	"slices"
	"strings"

	"example.com/portfolio/internal/proof"
)

// Checker returns the checker that the environment names, or else the small one.
func Checker() proof.Checker {
	if path := os.Getenv(proof.CheckerVariable); path != "" {
		return proof.Program(path)
	}
	return func(_ context.Context, files proof.Files) (string, error) {
		formula, err := os.ReadFile(files.Formula())
		if err != nil {
			return "", err
		}
		steps, err := os.ReadFile(files.Proof())
		return Verify(string(formula), string(steps)), err
	}
}

// problem is an OPB file.
type problem struct {
	constraints []constraint
	// objective is the constraint that the cost is not negative.
	objective constraint
}

// parseProblem reads a well-formed OPB file.
func parseProblem(text string) problem {
	f := problem{objective: newConstraint()}
	for line := range strings.Lines(text) {
		switch words := strings.Fields(line); words[0] {
		case "*":
		case "min:":
			constant := len(words) - 2
			f.objective, _ = parse(slices.Concat(words[1:constant], []string{">=", "0"}))
			f.objective.degree.Sub(f.objective.degree, number(words[constant]))
		default:
			c, _ := parse(words)
			f.constraints = append(f.constraints, c)
		}
	}
	return f
}

// cost returns the objective of an assignment to all its variables.
func (f problem) cost(a assignment) *big.Int { return f.objective.slack(a) }

func (f problem) costAtLeast(least *big.Int) constraint {
	c := f.objective.times(one)
	c.degree.Add(c.degree, least)
	return c
}

type rejection string

func demand(holds bool, otherwise string) {
	if !holds {
		panic(rejection(otherwise))
	}
}

type checker struct {
	problem
	lines    []string
	line     int
	database []*constraint    // by id; nil once deleted
	mentions map[string][]int // the ids that hold a variable
	depth    int              // of subproofs
	best     *big.Int         // the cost of the solution, if there is one
}

// Verify returns what a checker prints for a formula and its proof.
func Verify(formula, steps string) (verdict string) {
	c := &checker{problem: parseProblem(formula), lines: strings.Split(steps, "\n"), database: []*constraint{nil}, mentions: map[string][]int{}}
	defer func() {
		if cause := recover(); cause != nil { // a malformed line runs out of words
			verdict = fmt.Sprintf("c line %d is rejected: %v: %.300s", c.line, cause, c.lines[min(c.line, len(c.lines))-1])
		}
	}()
	for _, given := range c.constraints {
		c.add(given)
	}
	c.expect("pseudo-Boolean proof version 3.0")
	c.expect(fmt.Sprintf("f %d ;", len(c.constraints)))
	demand(slices.Equal(c.steps(), []string{"output", "NONE"}), "unknown rule")
	verdict = c.conclude(c.next())
	c.expect("end pseudo-Boolean proof ;")
	return "s VERIFIED " + verdict
}

func (c *checker) expect(line string) {
	c.line++
	demand(c.lines[c.line-1] == line, "expected "+line)
}

// next returns the words of a line, but for its semicolon.
func (c *checker) next() []string {
	c.line++
	words := strings.Fields(c.lines[c.line-1])
	if last := len(words) - 1; words[last] != "subproof" {
		demand(words[last] == ";", "no semicolon")
		return words[:last]
	}
	return words
}

func (c *checker) add(derived constraint) {
	for name := range derived.coefs {
		c.mentions[name] = append(c.mentions[name], len(c.database))
	}
	c.database = append(c.database, &derived)
}

func (c *checker) get(id string) constraint {
	found := c.database[number(id).Int64()]
	demand(found != nil, "no constraint "+id)
	return *found
}

// steps checks rules, and returns the first line that is none.
func (c *checker) steps() []string {
	for {
		switch words := c.next(); {
		case words[0] == "pol":
			c.add(c.polish(words[1:]))
		case words[0] == "rup":
			c.unitPropagation(parse(words[1:]))
		case words[0] == "pbc":
			c.contradiction(parse(words[1:]))
		case words[0] == "red" && c.depth == 0:
			c.redundance(parse(words[1:]))
		case words[0] == "deld" && c.depth == 0:
			for _, id := range words[1:] {
				demand(number(id).Int64() > int64(len(c.constraints)), "the formula is deleted")
				c.database[number(id).Int64()] = nil
			}
		case (words[0] == "sol" || words[0] == "soli") && c.depth == 0 && c.best == nil:
			c.solution(words[1:], words[0] == "soli")
		default:
			return words
		}
	}
}

func (c *checker) polish(words []string) constraint {
	var stack []constraint
	for i := 0; i < len(words); i++ {
		switch top, word := len(stack)-1, words[i]; {
		case word == "+":
			stack = append(stack[:top-1], stack[top-1].plus(one, stack[top]))
		case i+1 < len(words) && words[i+1] == "*":
			demand(number(word).Sign() > 0, "a factor is not positive")
			stack[top], i = stack[top].times(number(word)), i+1
		case '0' <= word[0] && word[0] <= '9':
			stack = append(stack, c.get(word).times(one))
		default:
			axiom, _ := parse([]string{"1", word, ">=", "0"})
			stack = append(stack, axiom)
		}
	}
	demand(len(stack) == 1, "operands are left over")
	return stack[0]
}

func (c *checker) unitPropagation(claim constraint, rest []string) {
	demand(rest[0] == ":" && len(rest) > 1, "no hints")
	a := assignment{}
	for i, id := range rest[1:] {
		hint := claim.not()
		if id != "~" {
			hint = c.get(id)
		}
		if i == len(rest)-2 {
			demand(hint.violated(a), "the last hint is not violated")
		}
		hint.propagate(a)
	}
	c.add(claim)
}

func (c *checker) contradiction(claim constraint, rest []string) {
	demand(slices.Equal(rest, []string{":", "subproof"}), "no subproof")
	first := len(c.database)
	c.add(claim.not())
	c.depth++
	end := c.steps()
	c.depth--
	demand(len(end) == 3 && end[0] == "qed" && c.get(end[2]).violated(nil), "no contradiction")
	clear(c.database[first:])
	c.add(claim)
}

// redundance takes a witness of one variable outside the objective, whose goals need no proof.
func (c *checker) redundance(claim constraint, rest []string) {
	name, value := rest[1], number(rest[3]).Int64()
	demand(len(rest) == 6 && rest[2] == "->" && value>>1 == 0 && c.objective.coefs[name] == nil, "a strange witness")
	c.expect("qed ;")
	demand(claim.not().implies(claim.given(name, value)), "the witness does not satisfy the constraint")
	for _, id := range c.mentions[name] {
		if old := c.database[id]; old != nil {
			goal := old.given(name, value)
			demand(old.implies(goal) || claim.not().implies(goal), fmt.Sprint("the witness may violate constraint ", id))
		}
	}
	c.database = append(c.database, nil)
	c.add(claim)
}

func (c *checker) solution(literals []string, improve bool) {
	a := assignment{}
	for _, literal := range literals {
		if name, negated := strings.CutPrefix(literal, "~"); negated {
			a[name] = 0
		} else {
			a[name] = 1
		}
	}
	for i, given := range c.constraints {
		demand(given.isDecided(a) && !given.violated(a), fmt.Sprint("the solution does not satisfy constraint ", i+1))
	}
	demand(c.objective.isDecided(a), "the solution has no objective")
	if c.best = c.cost(a); improve {
		c.add(c.costAtLeast(c.best).not())
	}
}

func (c *checker) conclude(words []string) string {
	demand(words[0] == "conclusion", "no conclusion")
	switch words[1] {
	case "NONE":
		return "NO CONCLUSION"
	case "SAT":
		demand(c.best != nil, "no solution")
		return "SATISFIABLE"
	case "UNSAT":
		demand(c.best == nil && c.get(words[3]).violated(nil), "no contradiction")
		return "UNSATISFIABLE"
	}
	least, most := number(words[2]), words[5]
	demand(words[1] == "BOUNDS" && c.get(words[4]).implies(c.costAtLeast(least)), "the lower bound does not follow")
	demand(c.best == nil || least.Cmp(c.best) <= 0, "the lower bound excludes the solution")
	demand(most == "INF" || c.best != nil && c.best.Cmp(number(most)) <= 0, "no solution is that good")
	return fmt.Sprintf("BOUNDS %v <= obj <= %s", least, most)
}
