// Package chart draws plots as SVG and PDF, as wide as a column of a paper. It uses
// package chartdraw, which loads nothing until it draws: this code is part of the
// solver's binary, and gonum/plot would add 4 MB and 2 ms to every solve.
package chart

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"slices"
	"sync"

	"github.com/go-analyze/charts/chartdraw"
	"github.com/go-analyze/charts/chartdraw/drawing"
	"github.com/golang/freetype/truetype"
	"golang.org/x/image/font/gofont/goregular"
)

// Chart is one plot.
type Chart struct {
	Title  string
	X, Y   Axis
	Square bool   // both axes then span the same values
	Marks  []Mark // drawn in order
}

// Point is in the units of the axes.
type Point struct{ X, Y float64 }

// Mark is a series of points.
type Mark struct {
	Kind   Kind
	Name   string // for the legend, or "" to stay out of it; a Label's text
	Colour Colour
	Symbol Symbol
	Points []Point
	Tips   []string // for Dots: what each says when the pointer is on it
	Nudge  int      // pixels to the right, which keep it from hiding its like
}

// Kind is how a mark is drawn.
type Kind uint8

// The kinds.
const (
	Line   Kind = iota // with its symbol here and there
	Dashes             // the same
	Dots
	Polygon
	Label
	Path  // a line with its symbol at every point
	Spans // a vertical interval between each two points
)

// Series returns a mark in the look of series i, which is its own even in grey.
func Series(i int, kind Kind, name string, points []Point) Mark {
	return Mark{Kind: kind, Name: name, Colour: Palette(i), Symbol: Symbol(1 + i), Points: points}
}

// Colour is a colour.
type Colour = drawing.Color

// The colours of what is not data.
var (
	Ink   = Colour{R: 40, G: 40, B: 40, A: 255}
	Grey  = Colour{R: 130, G: 130, B: 130, A: 255}
	paper = Colour{R: 255, G: 255, B: 255, A: 255}
)

// Palette returns the colour of series i. The first six are Okabe and Ito's,
// which colour-blind readers tell apart.
func Palette(i int) Colour {
	colours := []string{"0072b2", "d55e00", "009e73", "cc79a7", "e69f00", "56b4e9", "882255", "332288", "999933", "44aa99", "774411"}
	return drawing.ColorFromHex(colours[i%len(colours)])
}

// Tint mixes a colour with white, of which a strength of 1 has none.
func Tint(c Colour, strength float64) Colour {
	mix := func(part uint8) uint8 { return uint8(255 - strength*float64(255-part)) }
	return Colour{R: mix(c.R), G: mix(c.G), B: mix(c.B), A: 255}
}

const (
	width          = 400  // in pixels, as all lengths are
	pointsPerPixel = 0.57 // which makes a column of 228 pt, and letters of over 7 pt
	fontSize       = 13
	lineHeight     = 17
)

var font = sync.OnceValues(func() (*truetype.Font, error) { return truetype.Parse(goregular.TTF) })

// SVG draws the chart.
func (c Chart) SVG() ([]byte, error) {
	svg, s, err := c.render(chartdraw.SVG)
	if err != nil {
		return nil, err
	}
	// Few have the Go font installed, and these are about as wide.
	svg = bytes.ReplaceAll(svg, []byte(`font-family:'Go',sans-serif"`), []byte(`font-family:Helvetica,Arial,sans-serif"`))
	// Whatever font stands in, each text keeps the length for which room was made.
	parts := bytes.Split(svg, []byte("<text "))
	svg = slices.Clip(parts[0])
	for i, part := range parts[1:] {
		svg = append(fmt.Appendf(svg, `<text textLength="%d" lengthAdjust="spacingAndGlyphs" `, s.lengths[i]), part...)
	}
	size := fmt.Appendf(nil, `<svg width="%gpt" height="%.1fpt" `, width*pointsPerPixel, float64(s.height)*pointsPerPixel)
	out := bytes.NewBuffer(bytes.Replace(bytes.TrimSuffix(svg, []byte("</svg>")), []byte("<svg "), size, 1))
	for _, t := range s.tips {
		fmt.Fprintf(out, `<circle class="tip" cx="%d" cy="%d" r="5" fill="none" pointer-events="all"><title>`, t.x, t.y)
		_ = xml.EscapeText(out, []byte(t.String())) // a buffer takes all
		out.WriteString("</title></circle>")
	}
	return append(out.Bytes(), "</svg>"...), nil
}

// PDF draws the chart on a page of its own size.
func (c Chart) PDF() ([]byte, error) {
	document, _, err := c.render(newPDF)
	return document, err
}

func (c Chart) render(provider chartdraw.RendererProvider) ([]byte, *sheet, error) {
	face, err := font()
	if err != nil {
		return nil, nil, err
	}
	s := layOut(c, face)
	s.use(provider(width, s.height))
	s.draw()
	var out bytes.Buffer
	err = s.pen.Save(&out)
	return out.Bytes(), s, err
}
