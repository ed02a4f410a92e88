package report

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// maxTextWidth keeps a long error from widening a whole table.
const maxTextWidth = 120

// Text lays tables out for a terminal.
func (s *Study) Text(tables []Table) string {
	var out strings.Builder
	fmt.Fprintln(&out, printable(s.Method()))
	for _, note := range s.Notes {
		fmt.Fprintln(&out, "Note:", printable(note))
	}
	for _, t := range tables {
		fmt.Fprintf(&out, "\n%s\n", printable(t.Title))
		for _, row := range t.aligned(func(cell string) string { return cut(cell, maxTextWidth) }) {
			fmt.Fprintln(&out, strings.TrimRight("  "+strings.Join(row, "  "), " "))
		}
	}
	return out.String()
}

func cut(text string, length int) string {
	if letters := []rune(text); len(letters) > length {
		return string(letters[:length-1]) + "…"
	}
	return text
}

// aligned returns the header and the rows, padded to the width of each column.
func (t Table) aligned(escape func(string) string) [][]string {
	rows := make([][]string, 1+len(t.Rows))
	for column, name := range t.Header {
		cells, width, intervalWidth := []string{escape(printable(name))}, 0, 0
		for _, row := range t.Rows {
			intervalWidth = max(intervalWidth, len(row[column].Evidence()))
		}
		for _, row := range t.Rows {
			switch cell := row[column]; {
			case !cell.Numeric():
				cells = append(cells, escape(cell.Value()))
			case intervalWidth > 0:
				cells = append(cells, fmt.Sprintf("%s %-*s", cell.Value(), intervalWidth, cell.Evidence()))
			default:
				cells = append(cells, cell.Value())
			}
		}
		for _, cell := range cells {
			width = max(width, utf8.RuneCountInString(cell))
		}
		if !t.Numeric(column) {
			width = -width
		}
		for i, cell := range cells {
			rows[i] = append(rows[i], fmt.Sprintf("%*s", width, cell))
		}
	}
	return rows
}

// Markdown lays tables out for a page of documentation, with their method.
func (s *Study) Markdown(tables []Table) string {
	var out strings.Builder
	fmt.Fprintln(&out, escapeMarkdown(s.Method()))
	for _, note := range s.Notes {
		fmt.Fprintf(&out, "\nNote: %s\n", escapeMarkdown(note))
	}
	for _, t := range tables {
		fmt.Fprintf(&out, "\n### %s\n\n", escapeMarkdown(t.Title))
		for i, row := range t.aligned(escapeMarkdown) {
			fmt.Fprintf(&out, "| %s |\n", strings.Join(row, " | "))
			if i == 0 {
				fmt.Fprintln(&out, t.markdownRule())
			}
		}
		if t.Caption != "" {
			fmt.Fprintf(&out, "\n%s\n", t.Caption)
		}
	}
	return out.String()
}

func (t Table) markdownRule() string {
	rule := "|"
	for column := range t.Header {
		if t.Numeric(column) {
			rule += "--:|"
		} else {
			rule += "---|"
		}
	}
	return rule
}

func escapeMarkdown(text string) string {
	var out strings.Builder
	for _, letter := range printable(text) {
		if strings.ContainsRune("\\`*_[]<>|&~#$", letter) {
			out.WriteByte('\\')
		}
		out.WriteRune(letter)
	}
	return out.String()
}
