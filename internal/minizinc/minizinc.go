// Package minizinc has an installed MiniZinc compile a model, and write solutions in the
// model's own words. The solving in between is done in this process.
package minizinc

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"

	"example.com/portfolio/internal/textfile"
)

// Job is one model on its way through MiniZinc.
type Job struct {
	program, dir string
}

// NewJob finds MiniZinc, by a path or by its name, and makes a directory for the job's files.
func NewJob(program string) (*Job, error) {
	path, err := exec.LookPath(cmp.Or(program, "minizinc"))
	if err != nil {
		return nil, fmt.Errorf("a .mzn file is compiled by MiniZinc (https://www.minizinc.org); install it, or give --minizinc PATH: %w", err)
	}
	dir, err := os.MkdirTemp("", "portfolio-")
	return &Job{path, dir}, err
}

// Dir returns the job's directory.
func (j *Job) Dir() string { return j.dir }

// FlatZinc returns the path of the compiled model.
func (j *Job) FlatZinc() string { return filepath.Join(j.dir, "model.fzn") }

func (j *Job) outputModel() string { return filepath.Join(j.dir, "model.ozn") }

// Close removes the job's files.
func (j *Job) Close() { os.RemoveAll(j.dir) }

// Input returns the arguments that give MiniZinc a model or data file. It gets a plain copy of
// one that it would refuse or misread: with lines that end in CR, a comment would never end.
func (j *Job) Input(path string) ([]string, error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() && !info.IsDir() {
		return []string{path}, nil // a pipe can be read only once
	}
	raw, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	extension := filepath.Ext(path)
	bareCR, utf16 := bytes.Count(raw, []byte("\r")) > bytes.Count(raw, []byte("\r\n")), bytes.IndexByte(raw, 0) >= 0
	if extension == strings.ToLower(extension) && !bareCR && !utf16 {
		return []string{path}, nil
	}
	text, err := textfile.Read(bytes.NewReader(raw), 2<<30)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	dir, err := os.MkdirTemp(j.dir, "")
	if err != nil {
		return nil, err
	}
	plain := filepath.Join(dir, strings.TrimSuffix(filepath.Base(path), extension)+strings.ToLower(extension))
	return []string{plain, "-I", filepath.Dir(path)}, os.WriteFile(plain, text, 0o600)
}

// Compile compiles files and flags for the solver whose configuration is given. It also
// returns the numbers of the named members of enums. MiniZinc's messages go to stderr.
func (j *Job) Compile(ctx context.Context, solver string, args, members []string, stderr io.Writer) (map[string]int64, error) {
	args = append([]string{"--compile", "--solver", solver, "--fzn", j.FlatZinc(), "--ozn", j.outputModel()}, args...)
	answers := filepath.Join(j.dir, "names-in-the-start.mzn")
	if len(members) > 0 {
		if err := os.WriteFile(answers, askFor(members), 0o600); err != nil {
			return nil, err
		}
		args = append(args, answers)
	}
	var said bytes.Buffer
	compile := exec.CommandContext(ctx, j.program, args...)
	compile.Stdout, compile.Stderr, compile.WaitDelay = &said, &said, 20*time.Millisecond
	detach(compile)
	err := compile.Run()
	numbers, answer := map[string]int64{}, regexp.MustCompile(`portfolio-member (\d+) (-?\d+)\r?\n`)
	for _, match := range answer.FindAllStringSubmatch(said.String(), -1) {
		if i, _ := strconv.Atoi(match[1]); i < len(members) {
			numbers[members[i]], _ = strconv.ParseInt(match[2], 10, 64)
		}
	}
	_, _ = stderr.Write(answer.ReplaceAll(said.Bytes(), nil)) // there is nowhere to report a failure
	switch _, failed := errors.AsType[*exec.ExitError](err); {
	case failed && bytes.Contains(said.Bytes(), []byte(filepath.Base(answers))):
		return nil, errors.New("the start has a value that is no member of the model's enums; replace it by _ to leave it open")
	case failed:
		return nil, fmt.Errorf("MiniZinc could not compile the model (%w)", err)
	}
	return numbers, err
}

// Aliases returns, by the model's name, each variable or array that goes by another in the
// FlatZinc. MiniZinc 2.10 renames every array that is not indexed from 1 in one dimension.
func (j *Job) Aliases() (map[string]string, error) {
	text, err := os.ReadFile(j.outputModel())
	aliases := map[string]string{}
	alias := regexp.MustCompile(`(?m)^[^=\n]*: (\w+) = (?:array\dd\(.*, ?([A-Za-z_]\w*)\)|([A-Za-z_]\w*));\r?$`)
	for _, match := range alias.FindAllStringSubmatch(string(text), -1) {
		aliases[match[1]] = match[2] + match[3]
	}
	return aliases, err
}

// askFor returns a model that prints the number of each member as it is compiled.
func askFor(members []string) []byte {
	// What may go into a model as it is: a name, or constructors around a name or a number.
	member := regexp.MustCompile(`^([\pL_][\pL\d_]*\()*([\pL_][\pL\d_]*|'[^'\n\\]+'|-?\d+)\)*$`)
	var text []byte
	for i, name := range members {
		if !member.MatchString(name) {
			name = "'" + strings.NewReplacer("'", "", "\\", "", "\n", "").Replace(name) + "'"
		}
		// 2.6 has no enum2int, and 2.10 warns of a coercion.
		text = fmt.Appendf(text, `constraint trace("portfolio-member %d \(card(min(enum_of(%s))..%[2]s))\n");`+"\n", i, name)
	}
	return text
}

// Output turns the solver's output into the model's.
type Output struct {
	io.WriteCloser
	command *exec.Cmd
}

// Output starts MiniZinc on the compiled model's output item.
func (j *Job) Output(stdout, stderr io.Writer) (*Output, error) {
	command := exec.Command(j.program, "--ozn-file", j.outputModel(), "--non-unique") //nolint:noctx // it must outlive a signal
	command.Stdout, command.Stderr = stdout, stderr
	detach(command)
	pipe, err := command.StdinPipe()
	if err == nil {
		err = command.Start()
	}
	return &Output{pipe, command}, err
}

// Close waits until all has been written.
func (o *Output) Close() error {
	o.WriteCloser.Close()
	if err := o.command.Wait(); err != nil && !lostReader(o.command.ProcessState) {
		return fmt.Errorf("MiniZinc could not write the output (%w)", err)
	}
	return nil
}
