package chart

import (
	"math"
	"slices"

	"github.com/go-analyze/charts/chartdraw"
	"github.com/golang/freetype/truetype"
)

const (
	margin         = 6
	usualHeight    = 210 // of the area within the axes
	categoryHeight = 22
	maxLabelWidth  = 165
	keyWidth       = 28 // of an entry of the legend, before its name
	maxLegendLines = 18
)

type pixel struct{ x, y int }

// sheet is a chart that has been laid out: the title, the axes, and the legend below them.
type sheet struct {
	Chart
	pen                      chartdraw.Renderer
	style                    chartdraw.Style // of text
	x, y                     scale
	left, right, top, bottom int // of the area within the axes
	height                   int
	legend                   []entry
	lengths                  []int // of the texts, as they are drawn
	tips                     []*tip
	tipAt                    map[pixel]*tip
}

type entry struct {
	Mark
	at pixel
}

func (s *sheet) use(pen chartdraw.Renderer) {
	s.pen = pen
	pen.SetDPI(72)
}

func layOut(c Chart, face *truetype.Font) *sheet {
	s := &sheet{Chart: c, tipAt: map[pixel]*tip{}}
	s.style.FontStyle = chartdraw.FontStyle{Font: face, FontSize: fontSize, FontColor: Ink}
	s.use(chartdraw.SVG(1, 1)) // to measure with
	s.x, s.y = c.X.fit(c.Marks, func(p Point) float64 { return p.X }), c.Y.fit(c.Marks, func(p Point) float64 { return p.Y })
	if c.Square {
		both := c.X
		for _, mark := range c.Marks {
			for _, p := range mark.Points {
				both.Include = append(both.Include, p.Y)
			}
		}
		s.x = both.fit(c.Marks, func(p Point) float64 { return p.X })
		s.y = s.x
	}
	for _, tick := range s.y.ticks {
		s.left = max(s.left, s.measure(s.shorten(tick.Label, maxLabelWidth)))
	}
	if s.left += 2*margin + 2; c.Y.Name != "" {
		s.left += lineHeight
	}
	s.right = width - max(2*margin, margin+s.measure(s.x.ticks[len(s.x.ticks)-1].Label)/2)
	s.top = lineHeight + 2*margin
	switch rows := len(c.Y.Categories); {
	case c.Square:
		s.bottom = s.top + s.right - s.left
	case rows > 0:
		s.bottom = s.top + max(rows*categoryHeight, min(2*rows*categoryHeight, usualHeight))
	default:
		s.bottom = s.top + usualHeight
	}
	s.layOutLegend(s.bottom + 2*lineHeight + margin)
	return s
}

// layOutLegend fills as many columns as the longest name allows.
func (s *sheet) layOutLegend(top int) {
	marks := slices.DeleteFunc(slices.Clone(s.Marks), func(m Mark) bool { return m.Name == "" || m.Kind == Label })
	widest := 1
	for i := range marks {
		marks[i].Name = s.shorten(marks[i].Name, width-4*margin-keyWidth)
		widest = max(widest, keyWidth+s.measure(marks[i].Name)+2*margin)
	}
	columns := max(1, (width-margin)/widest)
	if most := columns * maxLegendLines; len(marks) > most {
		marks = append(marks[:most-1], Mark{Kind: Label, Name: "and more"})
	}
	s.height = top + margin
	for i, mark := range marks {
		at := pixel{margin + i%columns*widest, top + lineHeight/2 + i/columns*lineHeight + 2}
		s.legend, s.height = append(s.legend, entry{mark, at}), at.y+lineHeight/2+margin
	}
}

func (s *sheet) measure(text string) int {
	return chartdraw.Draw.MeasureText(s.pen, text, s.style).Width()
}

// shorten cuts the middle out of a name that lacks room, as its ends tell it from its like.
func (s *sheet) shorten(name string, room int) string {
	letters := []rune(name)
	for n := min(len(letters), room/3); n > 0 && s.measure(name) > room; n-- {
		name = string(letters[:n/3]) + "…" + string(letters[len(letters)-2*n/3:])
	}
	return name
}

func (s *sheet) write(text string, x, y int) { s.writeIn(s.style, text, x, y) }

func (s *sheet) writeIn(style chartdraw.Style, text string, x, y int) {
	if text != "" {
		s.lengths = append(s.lengths, s.measure(text))
		chartdraw.Draw.Text(s.pen, text, x, y, style)
	}
}

func (s *sheet) centre(text string, x, y int) {
	length := s.measure(text)
	s.write(text, min(max(x-length/2, margin), width-margin-length), y)
}

func (s *sheet) column(position float64) int {
	return s.left + int(math.Round(s.x.fraction(position)*float64(s.right-s.left)))
}

// row lists categories from the top, as one reads them.
func (s *sheet) row(position float64) int {
	offset := int(math.Round(s.y.fraction(position) * float64(s.bottom-s.top)))
	if len(s.Y.Categories) > 0 {
		return s.top + offset
	}
	return s.bottom - offset
}

func (s *sheet) draw() {
	s.fill(paper, []pixel{{0, 0}, {width, 0}, {width, s.height}, {0, s.height}})
	s.centre(s.shorten(s.Title, width-2*margin), (s.left+s.right)/2, lineHeight)
	s.drawAxes()
	for _, mark := range s.Marks {
		s.drawMark(mark, s.pixelsOf(mark))
	}
	for _, e := range s.legend {
		x, y := e.at.x, e.at.y
		switch e.Kind {
		case Polygon:
			s.drawMark(e.Mark, []pixel{{x, y - 5}, {x + 22, y - 5}, {x + 22, y + 5}, {x, y + 5}})
		case Line, Dashes, Path:
			s.drawLine(e.Mark, []pixel{{x, y}, {x + 22, y}})
		}
		if e.Kind == Dots || e.Symbol != 0 {
			s.drawSymbol(e.Mark, pixel{x + 11, y})
		}
		s.write(e.Name, x+keyWidth, y+4)
	}
}

func (s *sheet) drawAxes() {
	grid, taken := Tint(Grey, 0.2), 0
	for _, tick := range s.x.ticks {
		x, half := s.column(tick.Value), s.measure(tick.Label)/2
		if tick.Label != "" {
			s.stroke(grid, 1, []pixel{{x, s.top}, {x, s.bottom + 3}})
		}
		if tick.Label != "" && x-half > taken {
			s.centre(tick.Label, x, s.bottom+lineHeight)
			taken = x + half + 3
		}
	}
	for _, tick := range s.y.ticks {
		if y, label := s.row(tick.Value), s.shorten(tick.Label, maxLabelWidth); label != "" {
			s.stroke(grid, 1, []pixel{{s.left - 3, y}, {s.right, y}})
			s.write(label, s.left-margin-s.measure(label), y+4)
		}
	}
	s.stroke(Ink, 1, []pixel{{s.left, s.top}, {s.left, s.bottom}, {s.right, s.bottom}})
	s.centre(s.shorten(s.X.Name, width-2*margin), (s.left+s.right)/2, s.bottom+2*lineHeight)
	name, turned := s.shorten(s.Y.Name, s.bottom+lineHeight), s.style
	turned.TextRotationDegrees = 270
	s.writeIn(turned, name, lineHeight-2, (s.top+s.bottom+s.measure(name))/2)
}
