// Package chart draws plots as SVG and PDF. It uses package chartdraw, which
// loads nothing until it draws: this code is part of the solver's binary, and
// gonum/plot would add 4 MB and 2 ms to every solve.
package chart

import (
	"bytes"
	"math"
	"slices"
	"sync"

	"github.com/go-analyze/charts/chartdraw"
	"github.com/go-analyze/charts/chartdraw/drawing"
	"github.com/golang/freetype/truetype"
	"golang.org/x/image/font/gofont/goregular"
)

// Chart is one plot.
type Chart struct {
	Title string
	X, Y  Axis
	Marks []Mark // drawn in order
}

// Point is in the units of the axes.
type Point struct{ X, Y float64 }

// Mark is a series of points.
type Mark struct {
	Kind   Kind
	Name   string // for the legend, or "" to stay out of it; a Label's text
	Colour Colour
	Points []Point
}

// Kind is how a mark is drawn.
type Kind uint8

// The kinds.
const (
	Line Kind = iota
	Dashes
	Dots
	Polygon
	Label
)

// Colour is a colour.
type Colour = drawing.Color

// The colours of what is not data.
var (
	Ink  = Colour{R: 40, G: 40, B: 40, A: 255}
	Grey = Colour{R: 150, G: 150, B: 150, A: 255}
)

// Palette returns the colour of series i. The first seven are Okabe and Ito's,
// which colour-blind readers tell apart.
func Palette(i int) Colour {
	colours := []string{"0072b2", "d55e00", "009e73", "cc79a7", "e69f00", "56b4e9", "f0e442", "882255", "332288", "999933", "44aa99", "774411"}
	return drawing.ColorFromHex(colours[i%len(colours)])
}

// Tint mixes a colour with white, of which a strength of 1 has none.
func Tint(c Colour, strength float64) Colour {
	mix := func(part uint8) uint8 { return uint8(255 - strength*float64(255-part)) }
	return Colour{R: mix(c.R), G: mix(c.G), B: mix(c.B), A: 255}
}

const (
	plotWidth, height = 560, 380
	fontSize          = 12
	lineHeight        = 18
	maxLegendLines    = 17
	maxNameLength     = 44
)

var font = sync.OnceValues(func() (*truetype.Font, error) { return truetype.Parse(goregular.TTF) })

// SVG draws the chart.
func (c Chart) SVG() ([]byte, error) {
	svg, err := c.render(chartdraw.SVG)
	// Few have the Go font installed, and these are about as wide.
	return bytes.ReplaceAll(svg, []byte(`font-family:'Go',sans-serif"`), []byte(`font-family:Helvetica,Arial,sans-serif"`)), err
}

// PDF draws the chart on a page of its own size.
func (c Chart) PDF() ([]byte, error) { return c.render(newPDF) }

func (c Chart) render(provider chartdraw.RendererProvider) ([]byte, error) {
	face, err := font()
	if err != nil {
		return nil, err
	}
	text := chartdraw.Style{FontStyle: chartdraw.FontStyle{Font: face, FontSize: fontSize, FontColor: Ink}}
	grid := chartdraw.Style{StrokeColor: Tint(Grey, 0.25), StrokeWidth: 1}
	x := c.X.fit(c.Marks, func(p Point) float64 { return p.X })
	y := c.Y.fit(c.Marks, func(p Point) float64 { return p.Y })
	legend, legendWidth := c.legend(text)
	// The library's primary axis is on the right, so all goes on the secondary one.
	drawn := chartdraw.Chart{
		Width: plotWidth + legendWidth, Height: height, DPI: 72, Font: face,
		Background:     chartdraw.Style{Padding: chartdraw.Box{Top: 40, Left: 32, Right: 14 + legendWidth, Bottom: 10, IsSet: true}},
		XAxis:          chartdraw.XAxis{Name: c.X.Name, NameStyle: text, Style: text, Ticks: x.ticks, GridMajorStyle: grid, GridMinorStyle: grid},
		YAxis:          chartdraw.YAxis{Style: chartdraw.Hidden(), Ticks: y.ticks},
		YAxisSecondary: chartdraw.YAxis{Style: text, Ticks: y.ticks, GridMajorStyle: grid, GridMinorStyle: grid},
		Series:         []chartdraw.Series{series{Mark: Mark{Kind: Label}}}, // an empty chart still has its axes
		Elements: []chartdraw.Renderable{func(r chartdraw.Renderer, canvas chartdraw.Box, _ chartdraw.Style) {
			c.drawTitles(r, canvas, text)
			drawLegend(r, canvas, legend, text)
		}},
	}
	for _, mark := range c.Marks {
		drawn.Series = append(drawn.Series, series{mark, x, y, text})
	}
	var out bytes.Buffer
	err = drawn.Render(provider, &out)
	return out.Bytes(), err
}

func (c Chart) drawTitles(r chartdraw.Renderer, canvas chartdraw.Box, text chartdraw.Style) {
	name, turned, large := shorten(c.Y.Name, 55), text, text
	turned.TextRotationDegrees, large.FontSize = 270, fontSize+2
	chartdraw.Draw.Text(r, name, 18, (canvas.Top+canvas.Bottom+chartdraw.Draw.MeasureText(r, name, text).Width())/2, turned)
	chartdraw.Draw.Text(r, shorten(c.Title, 80), 10, 22, large)
}

// legend returns the marks that have an entry, and the width that they need.
func (c Chart) legend(text chartdraw.Style) (entries []Mark, width int) {
	entries = slices.DeleteFunc(slices.Clone(c.Marks), func(m Mark) bool { return m.Name == "" || m.Kind == Label })
	if len(entries) > maxLegendLines {
		entries = append(entries[:maxLegendLines-1], Mark{Kind: Label, Name: "and more"})
	}
	ruler := chartdraw.SVG(1, 1)
	ruler.SetDPI(72)
	for i := range entries {
		entries[i].Name = shorten(entries[i].Name, maxNameLength)
		width = max(width, 46+chartdraw.Draw.MeasureText(ruler, entries[i].Name, text).Width())
	}
	return entries, width
}

func drawLegend(r chartdraw.Renderer, canvas chartdraw.Box, entries []Mark, text chartdraw.Style) {
	for i, entry := range entries {
		x, y := plotWidth, canvas.Top+6+i*lineHeight
		key := map[Kind][]pixel{
			Line: {{x, y}, {x + 22, y}}, Dashes: {{x, y}, {x + 22, y}}, Dots: {{x + 11, y}},
			Polygon: {{x, y - 5}, {x + 22, y - 5}, {x + 22, y + 5}, {x, y + 5}},
		}
		entry.draw(r, key[entry.Kind], text)
		chartdraw.Draw.Text(r, entry.Name, x+28, y+4, text)
	}
}

// shorten cuts the middle out of a long name, whose ends tell it from its like.
func shorten(name string, length int) string {
	if letters := []rune(name); len(letters) > length {
		return string(letters[:length/3]) + "…" + string(letters[len(letters)-2*length/3:])
	}
	return name
}

type pixel struct{ x, y int }

// series draws a mark for the library.
type series struct {
	Mark
	x, y scale
	text chartdraw.Style
}

func (s series) GetName() string             { return s.Name }
func (series) GetYAxis() chartdraw.YAxisType { return chartdraw.YAxisSecondary }
func (series) GetStyle() chartdraw.Style     { return chartdraw.Style{} }
func (series) Validate() error               { return nil }

// Render draws no pixel twice, so that a plot of many runs stays small.
func (s series) Render(r chartdraw.Renderer, canvas chartdraw.Box, x, y chartdraw.Range, _ chartdraw.Style) {
	var pixels []pixel
	seen := map[pixel]bool{}
	for _, p := range s.Points {
		if math.IsNaN(p.X + p.Y) {
			continue
		}
		at := pixel{canvas.Left + x.Translate(s.x.place(p.X)), canvas.Bottom - y.Translate(s.y.place(p.Y))}
		if spot := (pixel{at.x / 2, at.y / 2}); s.Kind == Dots && !seen[spot] {
			seen[spot], pixels = true, append(pixels, at)
		} else if s.Kind != Dots && (len(pixels) == 0 || pixels[len(pixels)-1] != at) {
			pixels = append(pixels, at)
		}
	}
	s.draw(r, pixels, s.text)
}

func (m Mark) draw(r chartdraw.Renderer, pixels []pixel, text chartdraw.Style) {
	if len(pixels) == 0 {
		return
	}
	r.ResetStyle()
	defer r.ResetStyle()
	switch m.Kind {
	case Label:
		width := chartdraw.Draw.MeasureText(r, m.Name, text).Width()
		chartdraw.Draw.Text(r, m.Name, pixels[0].x-width/2, pixels[0].y+4, text)
	case Dots:
		r.SetFillColor(m.Colour.WithAlpha(170))
		for _, p := range pixels {
			r.Circle(3, p.x, p.y)
		}
		r.Fill()
	case Polygon:
		r.SetFillColor(m.Colour)
		trace(r, pixels)
		r.Close()
		r.Fill()
	case Dashes:
		r.SetStrokeDashArray([]float64{5, 4})
		fallthrough
	case Line:
		r.SetStrokeColor(m.Colour)
		r.SetStrokeWidth(1.8)
		trace(r, pixels)
		r.Stroke()
	}
}

func trace(r chartdraw.Renderer, pixels []pixel) {
	r.MoveTo(pixels[0].x, pixels[0].y)
	for _, p := range pixels[1:] {
		r.LineTo(p.x, p.y)
	}
}
