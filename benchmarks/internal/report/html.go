package report

import (
	"encoding/base64"
	"fmt"
	"html"
	"strings"

	_ "embed"
)

//go:embed page.css
var style string

// maxPageRows keeps the page quick to open. The CSV files hold every row.
const maxPageRows = 2000

// page is HTML under construction. Every text goes through add, which escapes
// it. (html/template would keep the linker from dropping the solver's dead code.)
type page struct{ strings.Builder }

func (p *page) add(markup string, texts ...string) {
	escaped := make([]any, len(texts))
	for i, text := range texts {
		escaped[i] = html.EscapeString(text)
	}
	fmt.Fprintf(p, markup, escaped...)
}

// HTML returns one page that holds all it shows, and no script.
func (s *Study) HTML(tables []Table, plots []Plot) ([]byte, error) {
	var p page
	p.add("<!doctype html>\n<html lang=\"en\"><head><meta charset=\"utf-8\"><title>portfolio report</title>\n" +
		"<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n" +
		"<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n")
	p.WriteString("<style>\n" + style + "</style></head><body>\n")
	p.add("<h1>portfolio report</h1>\n<p>%s</p>\n", s.Method())
	for _, note := range s.Notes {
		p.add("<p class=\"note\">%s</p>\n", note)
	}
	isDetail := func(t Table) bool { return t.Kind == "problems" || t.Kind == "instances" || t.Kind == "configurations" }
	for _, t := range tables {
		if !isDetail(t) {
			p.table(t)
		}
	}
	p.add("<h2>Plots</h2>\n<div class=\"plots\">\n")
	for _, plot := range plots {
		if err := p.plot(plot); err != nil {
			return nil, err
		}
	}
	p.add("</div>\n")
	for _, t := range tables {
		if isDetail(t) {
			p.table(t)
		}
	}
	p.add("</body></html>\n")
	return []byte(p.String()), nil
}

func (p *page) table(t Table) {
	class := map[bool]string{true: "figure", false: "text"}
	p.add("<section class=\"%s\"><h2>%s</h2>\n<div class=\"scroll\"><table><thead><tr>", t.Kind, t.Title)
	for column, name := range t.Header {
		p.add("<th class=\"%s\">%s</th>", class[t.Numeric(column)], name)
	}
	p.add("</tr></thead><tbody>\n")
	for _, row := range t.Rows[:min(len(t.Rows), maxPageRows)] {
		p.add("<tr>")
		for _, cell := range row {
			if p.add("<td class=\"%s\">%s", class[cell.Numeric()], cell.Value()); cell.Evidence() != "" {
				p.add(" <small>%s</small>", cell.Evidence())
			}
			p.add("</td>")
		}
		p.add("</tr>\n")
	}
	p.add("</tbody></table></div>\n")
	if len(t.Rows) > maxPageRows {
		p.add("<p class=\"note\">%s more rows are in the files that --csv writes.</p>\n", fmt.Sprint(len(t.Rows)-maxPageRows))
	}
	p.add("<p class=\"caption\">%s</p></section>\n", t.Caption)
}

func (p *page) plot(plot Plot) error {
	svg, err := plot.SVG()
	if err != nil {
		return err
	}
	pdf, err := plot.PDF()
	if err != nil {
		return err
	}
	p.add("<figure id=\"%s\">", plot.ID)
	p.Write(svg) // the plotting library has escaped its texts
	p.add("\n<figcaption class=\"caption\">%s Save <code>%s</code> as "+
		"<a download=\"%[2]s.svg\" href=\"data:image/svg+xml;base64,%s\">SVG</a> or "+
		"<a download=\"%[2]s.pdf\" href=\"data:application/pdf;base64,%[4]s\">PDF</a>.</figcaption></figure>\n",
		plot.Caption, plot.ID, base64.StdEncoding.EncodeToString(svg), base64.StdEncoding.EncodeToString(pdf))
	return nil
}
