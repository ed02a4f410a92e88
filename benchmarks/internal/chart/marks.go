package chart

import (
	"fmt"
	"math"
	"strings"
)

// Symbol is a shape, filled or hollow. The zero value is none on a line, and a disc as a dot.
type Symbol int

// outlines are the shapes besides the circle, which is the first.
var outlines = [][]pixel{
	nil,
	{{-3, -3}, {3, -3}, {3, 3}, {-3, 3}},
	{{0, -5}, {4, 3}, {-4, 3}},
	{{0, -5}, {4, 0}, {0, 5}, {-4, 0}},
	{{0, 5}, {4, -3}, {-4, -3}},
	{{-4, -4}, {4, -4}, {-4, 4}, {4, 4}},
}

// tip names the dots at one spot.
type tip struct {
	pixel
	names []string
	more  int
}

const maxNamesInTip = 4

func (t *tip) String() string {
	if t.more > 0 {
		return fmt.Sprintf("%s\nand %d more", strings.Join(t.names, "\n"), t.more)
	}
	return strings.Join(t.names, "\n")
}

// spot stands for the pixels that the eye does not tell apart.
func (p pixel) spot() pixel { return pixel{p.x / 3, p.y / 3} }

func (s *sheet) addTip(at pixel, name string) {
	t := s.tipAt[at.spot()]
	if t == nil {
		t = &tip{pixel: at}
		s.tipAt[at.spot()], s.tips = t, append(s.tips, t)
	}
	if len(t.names) < maxNamesInTip {
		t.names = append(t.names, name)
	} else {
		t.more++
	}
}

// pixelsOf gives no pixel twice, so that a plot of many runs stays small.
func (s *sheet) pixelsOf(m Mark) (pixels []pixel) {
	seen := map[pixel]bool{}
	for i, p := range m.Points {
		if math.IsNaN(p.X + p.Y) {
			continue
		}
		at := pixel{s.column(s.x.place(p.X)) + m.Nudge, s.row(s.y.place(p.Y))}
		if i < len(m.Tips) {
			s.addTip(at, m.Tips[i])
		}
		if m.Kind == Dots && seen[at.spot()] || m.Kind != Spans && len(pixels) > 0 && pixels[len(pixels)-1] == at {
			continue
		}
		seen[at.spot()], pixels = true, append(pixels, at)
	}
	return pixels
}

func (s *sheet) drawMark(m Mark, pixels []pixel) {
	if len(pixels) == 0 {
		return
	}
	switch m.Kind {
	case Label:
		s.centre(m.Name, pixels[0].x, pixels[0].y+4)
	case Polygon:
		s.fill(m.Colour, pixels)
	case Spans:
		for ; len(pixels) > 1; pixels = pixels[2:] {
			x, from, to := pixels[0].x, pixels[0].y, pixels[1].y
			s.stroke(m.Colour, 1.1, []pixel{{x - 2, from}, {x + 2, from}, {x, from}, {x, to}, {x - 2, to}, {x + 2, to}})
		}
	case Line, Dashes:
		if s.drawLine(m, pixels); m.Symbol == 0 {
			return
		}
		for _, at := range spaced(pixels, m.Symbol) {
			s.drawSymbol(m, at)
		}
	case Path:
		s.drawLine(m, pixels)
		fallthrough
	case Dots:
		for _, at := range pixels {
			s.drawSymbol(m, at)
		}
	}
}

// spaced returns places for the symbol of a line that runs to the right, never on the
// riser of a step. They differ by symbol, as lines may coincide.
func spaced(line []pixel, symbol Symbol) (places []pixel) {
	const gap = 47
	x := line[0].x + int(symbol)*11%gap
	for i, to := range line[1:] {
		for from := line[i]; from.x <= x && x < to.x; x += gap {
			places = append(places, pixel{x, from.y + (to.y-from.y)*(x-from.x)/(to.x-from.x)})
		}
	}
	return places
}

func (s *sheet) drawLine(m Mark, pixels []pixel) {
	if m.Kind == Dashes {
		s.stroke(m.Colour, 1.3, pixels, 5, 4)
	} else {
		s.stroke(m.Colour, 1.6, pixels)
	}
}

// drawSymbol alternates filled and hollow, and swaps them when the shapes come round again.
func (s *sheet) drawSymbol(m Mark, at pixel) {
	defer s.pen.ResetStyle()
	n, inside := max(int(m.Symbol)-1, 0), m.Colour
	if (n+n/len(outlines))%2 == 1 {
		inside = paper
	}
	s.pen.SetFillColor(inside)
	s.pen.SetStrokeColor(m.Colour)
	s.pen.SetStrokeWidth(1.2)
	var outline []pixel
	for _, corner := range outlines[n%len(outlines)] {
		outline = append(outline, pixel{at.x + corner.x, at.y + corner.y})
	}
	if outline == nil {
		s.pen.Circle(3, at.x, at.y)
	} else {
		s.trace(append(outline, outline[:2]...))
	}
	s.pen.FillStroke()
}

func (s *sheet) stroke(colour Colour, thickness float64, pixels []pixel, dashes ...float64) {
	defer s.pen.ResetStyle()
	s.pen.SetStrokeColor(colour)
	s.pen.SetStrokeWidth(thickness)
	s.pen.SetStrokeDashArray(dashes)
	s.trace(pixels)
	s.pen.Stroke()
}

func (s *sheet) fill(colour Colour, pixels []pixel) {
	defer s.pen.ResetStyle()
	s.pen.SetFillColor(colour)
	s.trace(pixels)
	s.pen.Close()
	s.pen.Fill()
}

func (s *sheet) trace(pixels []pixel) {
	s.pen.MoveTo(pixels[0].x, pixels[0].y)
	for _, p := range pixels[1:] {
		s.pen.LineTo(p.x, p.y)
	}
}
