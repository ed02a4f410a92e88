package report

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// latexPreamble lets the tables stand without booktabs, and keeps each within the page.
const latexPreamble = `% For \input. Needs graphicx, and looks best with booktabs.
\providecommand{\toprule}{\hline}\providecommand{\midrule}{\hline}\providecommand{\bottomrule}{\hline}
\providecommand{\withinpage}[1]{\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{#1}}
`

// maxFloatLines is how many lines of a table fit on a page.
const maxFloatLines = 42

// LaTeX gives each table as a float, or as several if it is long.
func (s *Study) LaTeX(tables []Table) string {
	out, floats := new(strings.Builder), map[string]int{}
	fmt.Fprintf(out, "%s%% %s\n", latexPreamble, printable(s.Method()))
	for _, note := range s.Notes {
		fmt.Fprintf(out, "%% Note: %s\n", printable(note))
	}
	for _, t := range tables {
		lines := 1
		for _, row := range t.Rows {
			lines = max(lines, len(latexLines(row)))
		}
		caption := t.Title + ". " + t.Caption
		for rows := range slices.Chunk(t.Rows, maxFloatLines/lines) {
			label := t.Kind
			if floats[t.Kind]++; floats[t.Kind] > 1 {
				label += fmt.Sprint("-", floats[t.Kind])
			}
			fmt.Fprintf(out, "\n\\begin{table*}[tp]\n\\centering\\small\n\\caption{%s}\\label{tab:%s}\n\\smallskip\n", escapeLaTeX(strings.TrimSpace(caption)), label)
			t.writeTabular(out, rows)
			out.WriteString("\\end{table*}\n")
			caption = t.Title + ", continued."
		}
	}
	return out.String()
}

func (t Table) writeTabular(out *strings.Builder, rows [][]Cell) {
	var alignment string
	var header []string
	for column, name := range t.Header {
		alignment, header = alignment+map[bool]string{true: "r", false: "l"}[t.Numeric(column)], append(header, escapeLaTeX(name))
	}
	fmt.Fprintf(out, "\\withinpage{\\begin{tabular}{%s}\n\\toprule\n%s \\\\\n\\midrule\n", alignment, strings.Join(header, " & "))
	for _, row := range rows {
		for _, line := range latexLines(row) {
			fmt.Fprintf(out, "%s \\\\\n", strings.Join(line, " & "))
		}
	}
	out.WriteString("\\bottomrule\n\\end{tabular}}\n")
}

// latexLines puts the intervals of a row below its figures, and the tests below those.
func latexLines(row []Cell) [][]string {
	values, intervals, tests := make([]string, len(row)), make([]string, len(row)), make([]string, len(row))
	small := func(text string) string {
		if text == "" {
			return ""
		}
		return `{\scriptsize $` + text + `$}`
	}
	for i, cell := range row {
		switch intervals[i], tests[i] = small(cell.Interval()), small(cell.Test()); {
		case !cell.Numeric():
			values[i] = escapeLaTeX(cut(cell.Value(), maxTextWidth))
		case math.IsNaN(cell.figure.Value):
			values[i] = "--"
		default:
			values[i] = strings.Replace(cell.Value(), "-", "$-$", 1)
		}
	}
	return slices.DeleteFunc([][]string{values, intervals, tests}, func(line []string) bool { return strings.Join(line, "") == "" })
}

var latexLetters = map[rune]string{
	'\\': `\textbackslash{}`, '~': `\textasciitilde{}`, '^': `\textasciicircum{}`, '<': `\textless{}`, '>': `\textgreater{}`,
	'|': `\textbar{}`, '"': `\texttt{"}`, '[': `{[}`, '*': `{*}`, '…': `\dots{}`,
}

func escapeLaTeX(text string) string {
	var out strings.Builder
	last := ' '
	for _, letter := range printable(text) {
		switch command, special := latexLetters[letter]; {
		case special:
			out.WriteString(command)
		case strings.ContainsRune("#$%&_{}", letter):
			out.WriteString(`\` + string(letter))
		case letter == '-' && last == '-': // a flag's dashes are no ligature
			out.WriteString("{}-")
		default:
			out.WriteRune(letter)
		}
		last = letter
	}
	return out.String()
}
