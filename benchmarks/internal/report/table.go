package report

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"

	"example.com/portfolio/benchmarks/internal/estimate"
)

// Table is one table of a report, in no particular format.
type Table struct {
	Kind    string // one of TableKinds
	Title   string
	Caption string // how to read it
	Header  []string
	Rows    [][]Cell
}

// Cell is a user's text, or a figure.
type Cell struct {
	text   string
	figure *estimate.Estimate
	digits int      // after the point
	p      *float64 // of a paired test, if there is one
}

func text(s string) Cell { return Cell{text: s} }

func count[N int | float64](n N) Cell { return number(float64(n), 0) }

func number(x float64, digits int) Cell {
	return Cell{figure: new(estimate.Exactly(x)), digits: digits}
}

func ratio(e estimate.Estimate) Cell { return Cell{figure: &e, digits: 2} }

// testedBy puts beside a figure the test of whether its sample differs from a centre.
func (c Cell) testedBy(sample []float64, centre float64) Cell {
	if p := estimate.SignedRank(sample, centre); !math.IsNaN(p) {
		c.p = &p
	}
	return c
}

// Numeric reports whether the cell is aligned to the right.
func (c Cell) Numeric() bool { return c.figure != nil }

// Value returns the cell without its interval.
func (c Cell) Value() string {
	if c.figure == nil {
		return printable(c.text)
	}
	return c.format(c.figure.Value)
}

// Interval returns the cell's confidence interval, or "".
func (c Cell) Interval() string {
	if c.figure == nil || math.IsNaN(c.figure.Low) {
		return ""
	}
	return fmt.Sprintf("[%s, %s]", c.format(c.figure.Low), c.format(c.figure.High))
}

// Test returns the p-value of the cell's paired test, or "".
func (c Cell) Test() string {
	switch {
	case c.p == nil:
		return ""
	case *c.p < 0.001:
		return "p<0.001"
	}
	return fmt.Sprintf("p=%.3f", *c.p)
}

// Evidence returns the interval and the test.
func (c Cell) Evidence() string { return strings.TrimSpace(c.Interval() + " " + c.Test()) }

func (c Cell) String() string { return strings.TrimSpace(c.Value() + " " + c.Evidence()) }

func (c Cell) format(x float64) string {
	switch {
	case math.IsNaN(x):
		return "-"
	case c.digits > 0 && math.Abs(x) >= 1e6:
		return strconv.FormatFloat(x, 'e', 2, 64)
	case c.digits > 0 && c.digits < 3 && x != 0 && math.Abs(x) < math.Pow10(-c.digits):
		return strconv.FormatFloat(x, 'g', 1, 64) // a ratio of 0.004 is not 0.00
	}
	return strconv.FormatFloat(x, 'f', c.digits, 64)
}

// printable keeps a name on one line, and from steering a terminal.
func printable(name string) string {
	return strings.Map(func(letter rune) rune {
		if unicode.IsControl(letter) {
			return ' '
		}
		return letter
	}, name)
}

// Numeric reports whether a column holds figures.
func (t Table) Numeric(column int) bool { return len(t.Rows) > 0 && t.Rows[0][column].Numeric() }
