package chart

import (
	"io"
	"math"
	"slices"
	"strings"

	"codeberg.org/go-pdf/fpdf"
	"github.com/go-analyze/charts/chartdraw"
	"golang.org/x/image/font/gofont/goregular"
)

// pdf is a back end for the plotting library, which has none for PDF. It draws
// what a Chart uses, and leaves the measuring of text to the SVG back end, so
// that both formats have one layout. The font is embedded, as publishers ask.
type pdf struct {
	chartdraw.Renderer
	page *fpdf.Fpdf

	stroke, fill, ink Colour
	width, size, turn float64
	dashes            []float64
	paths             [][]fpdf.PointType
	circles           []circle
}

type circle struct{ x, y, radius float64 }

func newPDF(width, height int) chartdraw.Renderer {
	page := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: float64(width) * pointsPerPixel, Ht: float64(height) * pointsPerPixel}})
	page.AddUTF8FontFromBytes("go", "", slices.Clone(goregular.TTF)) // fpdf writes to its font
	page.AddPage()
	page.SetLineJoinStyle("round")
	page.TransformBegin()
	page.TransformScaleXY(100*pointsPerPixel, 0, 0)
	return &pdf{Renderer: chartdraw.SVG(width, height), page: page}
}

func (p *pdf) ResetStyle() {
	p.Renderer.ResetStyle()
	*p = pdf{Renderer: p.Renderer, page: p.page}
}

func (p *pdf) SetStrokeColor(c Colour)             { p.stroke = c }
func (p *pdf) SetFillColor(c Colour)               { p.fill = c }
func (p *pdf) SetFontColor(c Colour)               { p.ink = c }
func (p *pdf) SetStrokeWidth(width float64)        { p.width = width }
func (p *pdf) SetStrokeDashArray(dashes []float64) { p.dashes = dashes }
func (p *pdf) SetTextRotation(radians float64)     { p.turn = radians }
func (p *pdf) ClearTextRotation()                  { p.turn = 0 }

func (p *pdf) SetFontSize(size float64) {
	p.Renderer.SetFontSize(size)
	p.size = size
}

func (p *pdf) MoveTo(x, y int) {
	p.paths = append(p.paths, nil)
	p.LineTo(x, y)
}

func (p *pdf) LineTo(x, y int) {
	last := &p.paths[len(p.paths)-1]
	*last = append(*last, fpdf.PointType{X: float64(x), Y: float64(y)})
}

func (p *pdf) Close() {} // only filled paths are closed, which filling does

func (p *pdf) Circle(radius float64, x, y int) {
	p.circles = append(p.circles, circle{float64(x), float64(y), radius})
}

func (p *pdf) Stroke()     { p.paint(false, true) }
func (p *pdf) Fill()       { p.paint(true, false) }
func (p *pdf) FillStroke() { p.paint(true, true) }

func (p *pdf) paint(fill, stroke bool) {
	if fill && !p.fill.IsTransparent() {
		p.page.SetFillColor(int(p.fill.R), int(p.fill.G), int(p.fill.B))
		p.drawShapes("F")
	}
	if stroke && p.width > 0 && !p.stroke.IsTransparent() {
		p.page.SetDrawColor(int(p.stroke.R), int(p.stroke.G), int(p.stroke.B))
		p.page.SetLineWidth(p.width)
		p.page.SetDashPattern(p.dashes, 0)
		p.drawShapes("D")
	}
	p.paths, p.circles = nil, nil
}

func (p *pdf) drawShapes(style string) {
	for _, c := range p.circles {
		p.page.Circle(c.x, c.y, c.radius, style)
	}
	for _, path := range p.paths {
		p.page.MoveTo(path[0].X, path[0].Y)
		for _, point := range path[1:] {
			p.page.LineTo(point.X, point.Y)
		}
		p.page.DrawPath(style)
	}
}

func (p *pdf) Text(text string, x, y int) {
	if text == "" {
		return
	}
	p.page.SetFont("go", "", p.size)
	p.page.SetTextColor(int(p.ink.R), int(p.ink.G), int(p.ink.B))
	p.page.TransformBegin()
	p.page.TransformRotate(-p.turn*180/math.Pi, float64(x), float64(y))
	p.page.Text(float64(x), float64(y), strings.Map(withinPlane, text))
	p.page.TransformEnd()
}

// withinPlane replaces the letters that fpdf cannot take.
func withinPlane(letter rune) rune {
	if letter < ' ' || letter >= 0xfffd {
		return '?'
	}
	return letter
}

func (p *pdf) Save(w io.Writer) error {
	p.page.TransformEnd()
	return p.page.Output(w)
}
