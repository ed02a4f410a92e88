package firstorder

import (
	"math"
	"slices"
)

// scale evens out the largest entries of the rows and columns (Ruiz 2001). Then it divides each by
// the root of its sum (Pock and Chambolle 2011), after which steps of length 1 are safe.
func (s *saddle) scale() {
	const passes = 2
	columns := s.primal.origins
	for pass := 0; pass <= passes; pass++ {
		sizes, start := s.scratch(len(columns)), 0
		for i, y := range s.dual.points {
			size, scale := 0.0, &s.dual.origins[i].scale
			if pass == 0 {
				for _, e := range s.dual.entries[start:y.end] {
					size = max(size, math.Abs(float64(e.value))*columns[e.index].scale)
				}
				size, *scale = 0, 1/size
			}
			for _, e := range s.dual.entries[start:y.end] {
				a := float64(math.Abs(float64(e.value)) * *scale * columns[e.index].scale)
				if pass < passes {
					size, sizes[e.index] = max(size, a), max(sizes[e.index], a)
				} else {
					size, sizes[e.index] = size+a, sizes[e.index]+a
				}
			}
			*scale, start = *scale/math.Sqrt(1.01*size), y.end
		}
		for j, size := range sizes {
			if size > 0 {
				columns[j].scale /= math.Sqrt(size)
			}
		}
	}
	s.applyScales()
}

func (s *saddle) applyScales() {
	for j, o := range s.primal.origins {
		x := &s.primal.points[j]
		x.lo, x.hi, x.cost, x.stepped = x.lo/o.scale, x.hi/o.scale, x.cost*o.scale, x.stepped/o.scale
	}
	start := 0
	for i, o := range s.dual.origins {
		y := &s.dual.points[i]
		y.lo, y.hi, y.stepped = y.lo*o.scale, y.hi*o.scale, y.stepped/o.scale
		for ; start < y.end; start++ {
			e := &s.dual.entries[start]
			e.value = float32(float64(e.value) * o.scale * s.primal.origins[e.index].scale)
		}
	}
	for _, d := range []*side{&s.primal, &s.dual} {
		d.values = slices.Grow(d.values, len(d.points))[:len(d.points)]
		d.anchor()
	}
}

// transpose lists the entries by columns.
func (s *saddle) transpose() {
	columns, rows := s.primal.points, s.dual.entries
	for _, e := range rows {
		columns[e.index].end++
	}
	start := 0
	for j := range columns {
		start, columns[j].end = start+columns[j].end, start
	}
	s.primal.entries, start = slices.Grow(s.primal.entries, len(rows))[:len(rows)], 0
	for i, y := range s.dual.points {
		for _, e := range rows[start:y.end] {
			x := &columns[e.index]
			s.primal.entries[x.end], x.end = entry{e.value, int32(i)}, x.end+1
		}
		start = y.end
	}
}

// firstBalance guesses that multipliers are as large as costs, and columns as their widths.
func (s *saddle) firstBalance() float64 {
	costs, widths := 1e-12, 1e-12
	for _, x := range s.primal.points {
		if x.cost != 0 {
			costs, widths = costs+float64(x.cost*x.cost), widths+float64((x.hi-x.lo)*(x.hi-x.lo))
		}
	}
	return math.Sqrt(costs / widths)
}
