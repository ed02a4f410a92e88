// Package fzn reads FlatZinc, as text or JSON, into a [core.Model], and writes
// solutions in the form that MiniZinc expects. It also holds the library of
// predicates against which MiniZinc compiles models for this solver.
package fzn

import (
	"context"
	"fmt"
	"io"
	"os"

	"example.com/portfolio/core"
	"example.com/portfolio/internal/textfile"
)

// Problem is a FlatZinc file: a model, and the names of what it prints. It is
// safe for concurrent use.
type Problem struct {
	model    core.Model
	outputs  []output
	warnings []string
}

// Model returns the problem's variables, constraints and goal.
func (p *Problem) Model() *core.Model { return &p.model }

// Read parses FlatZinc text or JSON, which may be gzipped. The name stands for
// the file in messages. A fault in the input is reported as an [*Error]. Once ctx
// is done, Read returns its error, though it cannot interrupt a blocked r.
func Read(ctx context.Context, r io.Reader, name string) (*Problem, error) {
	return Reader{}.Read(ctx, r, name)
}

// ReadFile is [Read] for the file at path.
func ReadFile(ctx context.Context, path string) (*Problem, error) {
	return Reader{}.ReadFile(ctx, path)
}

// Reader reads FlatZinc with options.
type Reader struct {
	// Sources keeps each constraint's name and its place in the model, for worker.Why.
	// That takes time and memory.
	Sources bool
}

// Read is the function [Read].
func (options Reader) Read(ctx context.Context, r io.Reader, name string) (problem *Problem, err error) {
	defer func() {
		switch stop := recover().(type) {
		case nil:
		case abort:
			problem, err = nil, stop.err
		default:
			panic(stop)
		}
	}()
	text, err := textfile.NewReader(r, maxTextSize)
	if err != nil {
		return nil, readError(ctx, name, err)
	}
	b := newBuilder(newLexer(ctx, text, name))
	if options.Sources {
		b.sources = newSources()
	}
	if b.lex.token == '{' {
		readJSON(b)
	} else {
		readText(b)
	}
	return b.finish(), nil
}

// ReadFile is the function [ReadFile].
func (options Reader) ReadFile(ctx context.Context, path string) (*Problem, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	// The path may name a pipe, on which a read waits until the file is closed.
	defer context.AfterFunc(ctx, func() { file.Close() })()
	return options.Read(ctx, file, path)
}

// Error is a fault in a FlatZinc file.
type Error struct {
	File         string
	Line, Column int // counted from 1, the column in bytes of UTF-8
	Cause        string
}

// Error returns "file:line:column: cause".
func (e *Error) Error() string {
	return fmt.Sprintf("%s:%d:%d: %s", e.File, e.Line, e.Column, e.Cause)
}

// abort is the panic that carries an error from deep in a parser up to Read.
type abort struct{ err error }

func readError(ctx context.Context, name string, err error) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if _, named := err.(*os.PathError); named { //nolint:errorlint // a wrapped one names another file
		return err
	}
	return fmt.Errorf("%s: %w", name, err)
}
