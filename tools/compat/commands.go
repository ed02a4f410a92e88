package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

// probe learns about the program by running it, as a user's script would.
type probe struct {
	facts
	dir, program string
	failures     []error
}

func commandFacts(checkout string) (facts, error) {
	dir, err := os.MkdirTemp("", "compat")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	p := probe{dir: dir, program: filepath.Join(dir, "portfolio.exe")}
	if _, err := output(checkout, "go", "build", "-pgo=off", "-buildvcs=false", "-o", p.program, "./cmd/portfolio"); err != nil {
		return nil, err
	}
	p.commands()
	p.strategiesAndOptions()
	p.miniZincFlags()
	p.statistics()
	return p.facts, errors.Join(p.failures...)
}

func (p *probe) run(args ...string) string {
	text, err := output(p.dir, p.program, args...)
	p.failures = append(p.failures, err)
	return text
}

func (p *probe) accepts(args ...string) bool {
	_, err := output(p.dir, p.program, append(args, "--help")...)
	return err == nil
}

var (
	commandLine  = regexp.MustCompile(`(?m)^  portfolio ([a-z][\w-]*) `)
	flagLine     = regexp.MustCompile(`(?m)^  (?:(-\w), |    )(--[\w-]+)( \S)?`)
	strategyLine = regexp.MustCompile(`(?m)^  ([\w-]+)  `)
	optionLine   = regexp.MustCompile(`(?m)^  ([\w-]+)(\*?) +(\S+) .*?(?:\[(\S+)\])?$`)
)

func (p *probe) commands() {
	help := p.run("--help")
	p.flags("portfolio", help)
	if p.accepts("--cpuprofile", "FILE") { // which the help leaves out
		p.add("flag portfolio --cpuprofile takes a value")
	}
	for _, command := range commandLine.FindAllStringSubmatch(help, -1) {
		p.add("command %s", command[1])
		p.flags(command[1], p.run(command[1], "--help"))
	}
}

func (p *probe) flags(command, help string) {
	for _, match := range flagLine.FindAllStringSubmatch(help, -1) {
		short, long, kind := match[1], match[2], "is a switch"
		if match[3] != "" {
			kind = "takes a value"
		}
		if p.add("flag %s %s %s", command, long, kind); short != "" {
			p.add("flag %s %s is %s", command, short, long)
		}
	}
}

// strategiesAndOptions leaves out the defaults, since a release may search differently.
func (p *probe) strategiesAndOptions() {
	strategies, options, _ := strings.Cut(p.run("strategies"), "\nOptions")
	for _, match := range strategyLine.FindAllStringSubmatch(strategies, -1) {
		p.add("strategy %s", match[1])
	}
	var flags []string
	for _, match := range optionLine.FindAllStringSubmatch(options, -1) {
		name, wholeRun, value, values := match[1], match[2] != "", match[3], match[4]
		if values == "" {
			values = "true|false"
		}
		for choice := range strings.SplitSeq(values, "|") {
			p.add("option %s takes %s", name, choice)
		}
		if !wholeRun {
			p.add("option %s may differ by worker", name)
		}
		flags = append(flags, "--"+name+"="+value)
	}
	if p.accepts(flags...) {
		p.add("flag portfolio has every option")
	}
	if p.accepts(append([]string{"bench"}, flags...)...) {
		p.add("flag bench has every option")
	}
}

func (p *probe) miniZincFlags() {
	p.run("install", "--dir", p.dir)
	var solver struct {
		ID         string
		StdFlags   []string
		ExtraFlags [][]string
	}
	text, err := os.ReadFile(filepath.Join(p.dir, "portfolio.msc"))
	p.failures = append(p.failures, err, json.Unmarshal(text, &solver))
	p.add("minizinc id %s", solver.ID)
	for _, flag := range solver.StdFlags {
		p.add("minizinc flag %s", flag)
	}
	for _, flag := range solver.ExtraFlags {
		p.add("minizinc flag %s", flag[0])
	}
}

var (
	statisticLine = regexp.MustCompile(`(?m)^%%%mzn-stat: (\w+)=(.*)$`)
	workerNumber  = regexp.MustCompile(`(^worker|From)\d+`)
)

func (p *probe) statistics() {
	p.failures = append(p.failures, os.WriteFile(filepath.Join(p.dir, "pigeons.fzn"), pigeons(), 0o666))
	text := p.run("-s", "-p", "2", "--strategies", "lcg,lcg+free", "--deterministic", "--work-limit", "5e6", "pigeons.fzn")
	for _, match := range statisticLine.FindAllStringSubmatch(text, -1) {
		kind := "an integer"
		if strings.HasPrefix(match[2], `"`) {
			kind = "a string"
		} else if strings.Contains(match[2], ".") {
			kind = "a real"
		}
		p.add("statistic %s is %s", workerNumber.ReplaceAllString(match[1], "${1}N"), kind)
	}
}

// pigeons returns a model with an easy solution and a long proof, so that the
// statistics of objectives and of sharing appear. Spare values and a warm start keep
// presolve from shortening the proof.
func pigeons() []byte {
	const n = 12
	var variables, constraints []byte
	for i := range n {
		variables = fmt.Appendf(variables, "var 1..%d: x%d;\n", 3*n, i)
		constraints = fmt.Appendf(constraints, "constraint int_le(x%d, holes);\n", i)
		for j := range i {
			constraints = fmt.Appendf(constraints, "constraint int_ne(x%d, x%d);\n", i, j)
		}
	}
	return fmt.Appendf(nil, "var 1..%d: holes :: output_var;\n%s%ssolve :: warm_start([x0], [1]) minimize holes;\n", 3*n, variables, constraints)
}
