// Command compat prints what a checkout offers to other programs, one fact a line:
// exported Go names, commands, flags, options, strategies and statistics.
//
//	go run ./tools/compat CHECKOUT > tools/compat/testdata/VERSION.txt
//
// Each release leaves such a record, which is never edited. This package's test
// fails if a recorded fact no longer holds; new facts are always allowed.
package main

import (
	"bytes"
	"fmt"
	"log"
	"os"
	"os/exec"
	"slices"
	"strings"
)

func main() {
	log.SetFlags(0)
	if len(os.Args) != 2 {
		log.Fatal("usage: go run ./tools/compat CHECKOUT")
	}
	facts, err := surface(os.Args[1])
	if err != nil {
		log.Fatal("compat: ", err)
	}
	fmt.Println(strings.Join(facts, "\n"))
}

// facts is a list of lines, each of which a program may rely on by itself.
type facts []string

func (f *facts) add(format string, args ...any) { *f = append(*f, fmt.Sprintf(format, args...)) }

func surface(checkout string) (facts, error) {
	names, err := goFacts(checkout)
	if err != nil {
		return nil, err
	}
	commands, err := commandFacts(checkout)
	if err != nil {
		return nil, err
	}
	return slices.Compact(slices.Sorted(slices.Values(append(names, commands...)))), nil
}

// output runs a program in dir, and returns what it prints.
func output(dir, program string, args ...string) (string, error) {
	var stderr bytes.Buffer
	cmd := exec.Command(program, args...)
	cmd.Dir, cmd.Stderr = dir, &stderr
	text, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s: %w: %s", cmd, err, &stderr)
	}
	return string(text), nil
}
