package relax

import (
	"cmp"
	"math"
	"slices"

	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/relax/simplex"
	"example.com/portfolio/core/internal/rows"
)

// cutting is the state of the search for rows that strengthen the relaxation.
type cutting struct {
	rounds, stalls int
	first, last    float64 // the bounds before the first round and the latest
	cuts           []int32 // the rows that the rounds have added
	cutEntries     int
	fractional     []simplex.Entry
	slacks         []exactEntry // the weight of a row's slack; the row is complemented for its lower side
}

const (
	maxRounds    = 40
	maxStalls    = 2 // rounds in a row that gain little
	cutsPerRound = 50
	denseCut     = 60 // terms, beyond a tenth of the columns
	cutBits      = 14 // the precision of a cut
	// denominator has every small divisor, so that most weights are exact.
	denominator = 720720 << 10
)

// cut changes the rows of the relaxation, which is solved, and reports whether it did.
func (rx *Relaxation) cut() bool {
	x := rx.lp
	if x.cutEntries > maxEntries {
		return false
	}
	entries := x.entries
	if rx.separate(); x.entries == entries && rx.s.Level() == 0 && rx.options.Gomory && x.rounds <= maxRounds && !rx.s.Fixed(rx.objective) {
		return x.cutRound(rx.s)
	}
	return x.entries > entries
}

// separate asks the propagators.
func (rx *Relaxation) separate() {
	x, s := rx.lp, rx.s
	truth := func(lit engine.Lit) float64 {
		if v, ok := x.value(engine.Var(lit)); ok {
			return v + float64(lit&1)
		}
		return float64(s.Min(engine.Var(lit)) + int64(lit&1))
	}
	rx.given.Reset()
	for _, p := range x.separators {
		p.Separate(&s.Domains, truth, &rx.given, func() {
			s.CheckInequality(&rx.given)
			if rx.pool.Load(&rx.row, &rx.given, rows.AtRoot) == rows.Loaded {
				if r, ok := x.translate(s, &rx.row); ok {
					x.addIfViolated(s, r)
				}
			}
			rx.given.Reset()
		})
	}
}

// cutRound adds Gomory's cuts while the bound rises, and then drops those that are
// not worth their cost. It reports whether it changed the rows.
func (x *linearProgram) cutRound(s *engine.Analysis) bool {
	bound := x.simplex.Value(objectiveColumn)
	switch {
	case x.rounds == 0:
		x.first = bound
	case bound-x.last <= tolerance+float64((bound-x.first)/50):
		x.stalls++
	default:
		x.stalls = 0
	}
	x.rounds, x.last = x.rounds+1, bound
	if x.rounds <= maxRounds && x.stalls < maxStalls && x.addGomoryCuts(s) {
		return true
	}
	// The bound counts from the least that propagation allows.
	x.rounds = maxRounds + 1
	pays := bound-x.first > tolerance+float64(min(x.first, x.cutoff()-x.first)/32)
	for _, i := range x.cuts {
		if !pays || !x.simplex.IsTight(i) {
			x.simplex.Forget(i)
			x.rows[i] = exactRow{}
		}
	}
	return len(x.cuts) > 0
}

// addGomoryCuts cuts off the most fractional columns, and reports whether it could.
func (x *linearProgram) addGomoryCuts(s *engine.Analysis) bool {
	before := len(x.cuts)
	x.fractional = x.fractional[:0]
	for j := int32(objectiveColumn + 1); int(j) < len(x.columns); j++ {
		if _, f := math.Modf(x.simplex.Value(j)); f > 0.02 && f < 0.98 {
			x.fractional = append(x.fractional, simplex.Entry{Index: j, Value: math.Abs(f - 0.5)})
		}
	}
	slices.SortStableFunc(x.fractional, func(a, b simplex.Entry) int { return cmp.Compare(a.Value, b.Value) })
	for _, e := range x.fractional[:min(len(x.fractional), cutsPerRound)] {
		if x.gomory(s, x.simplex.Combination(e.Index)) && len(x.sum.entries) <= denseCut+len(x.columns)/10 {
			r := exactRow{entries: slices.Clone(x.sum.entries), hi: x.sum.bound}
			x.measure(&r)
			if x.addIfViolated(s, r) {
				x.cuts = append(x.cuts, int32(len(x.rows)-1))
			}
		}
	}
	x.spend(s)
	return len(x.cuts) > before
}

func (x *linearProgram) addIfViolated(s *engine.Analysis, r exactRow) bool {
	var squares float64
	for _, e := range r.entries {
		squares += float64(float64(e.coef) * float64(e.coef))
	}
	if r.mass > maxRowMass || len(r.entries) == 0 || x.activity(r.entries)-float64(r.hi) <= 0.005*math.Sqrt(squares) {
		return false
	}
	s.Counters.RelaxationCuts++
	x.cutEntries += len(r.entries)
	x.add(r)
	return true
}

func (x *linearProgram) activity(entries []exactEntry) (activity float64) {
	for _, e := range entries {
		activity += float64(float64(e.coef) * x.simplex.Value(e.column))
	}
	return activity
}

// gomory sets the sum to the mixed-integer rounding of the rows under the multipliers.
// Each row is an equation with its slack, and each column counts from its nearer
// bound, which must be the root's.
func (x *linearProgram) gomory(s *engine.Analysis, multipliers []simplex.Entry) bool {
	if !(x.massOf(multipliers) < rows.MaxMass/16/denominator) {
		return false
	}
	u := &x.sum
	var right int64
	x.slacks = x.slacks[:0]
	for _, m := range multipliers {
		r, weight := &x.rows[m.Index], int64(math.Round(m.Value*denominator))
		u.add(weight, r)
		s.Spend(len(r.entries))
		switch {
		case r.lo == r.hi:
			right += weight * r.hi
		case x.isNearerTop(r):
			right, x.slacks = right+weight*r.hi, append(x.slacks, exactEntry{weight, m.Index})
		default:
			right, x.slacks = right+weight*r.lo, append(x.slacks, exactEntry{-weight, ^m.Index})
		}
	}
	u.collect()
	for _, e := range u.entries {
		from, _ := x.nearerBound(e.column)
		right -= e.coef * from
	}
	rest := right - arith.FloorDiv(right, denominator)*denominator
	if rest < denominator/100 || rest > denominator-denominator/100 {
		return false
	}
	round := func(a int64) int64 {
		whole := arith.FloorDiv(a, denominator)
		return whole*(denominator-rest) + max(0, a-whole*denominator-rest)
	}
	u.bound = round(right)
	for _, e := range u.entries {
		if c := x.columns[e.column]; c.lo < c.hi {
			from, sign := x.nearerBound(e.column)
			coef := sign * round(sign*e.coef)
			u.coefs[e.column], u.touched, u.bound = coef, append(u.touched, e.column), u.bound+coef*from
		}
	}
	for _, slack := range x.slacks {
		if weight := round(slack.coef); slack.column >= 0 {
			u.add(-weight, &x.rows[slack.column])
			u.bound -= weight * x.rows[slack.column].hi
		} else {
			u.add(weight, &x.rows[^slack.column])
			u.bound += weight * x.rows[^slack.column].lo
		}
	}
	u.collect()
	x.shorten(cutBits)
	s.Spend(4 * len(u.entries))
	return true
}

func (x *linearProgram) isNearerTop(r *exactRow) bool {
	return 2*x.activity(r.entries) >= float64(r.lo+r.hi)
}

// nearerBound returns the bound of a column that is nearer its value, and the
// direction in which the column lies from there.
func (x *linearProgram) nearerBound(j int32) (from, sign int64) {
	c := &x.columns[j]
	if 2*x.simplex.Value(j) > float64(c.lo+c.hi) {
		return c.hi, -1
	}
	return c.lo, 1
}
