package rows

import (
	"cmp"
	"iter"
	"slices"

	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/proof/trace"
)

// trade is the state of a pool's exchange of rows. A row of the root travels as soon as the
// search leaves the root, and any other once it has proved useful.
type trade struct {
	link      exchange.Link
	message   exchange.Message
	usesToGo  int
	qualities []exchange.Quality // by row

	rootRow    engine.LearnedRowID
	hasRootRow bool

	// shared waits for the relaxation, if there is one.
	shared    []sharedRow
	hasReader bool
}

type sharedRow struct {
	engine.StoredRow
	step *trace.Step // or nil
}

const (
	usefulAt   = 3    // conflicts, after which a learned row may serve as a cut
	mostShared = 1000 // rows that wait for the relaxation
)

// Offer sends the peers a row that holds at the root, such as a cut. It is not stored.
func (p *Pool) Offer(r *Row) {
	p.Check(r)
	p.ramps = r.AppendRamps(p.ramps[:0])
	p.export(p.ramps, r.Bound, r.Step(), exchange.Quality{Kind: exchange.Row, Size: len(r.Terms), LBD: 1})
}

// Shared yields the rows that have been imported, or have proved useful, since the last
// call. They are kept from the first call on. Each has its heights at the root.
func (p *Pool) Shared() iter.Seq[*Row] {
	return func(yield func(*Row) bool) {
		waiting := p.shared
		p.shared, p.hasReader = nil, true
		for _, r := range waiting {
			if p.Derived(From(r.step)); p.LoadRamps(&p.imported, r.Ramps, r.Bound, AtRoot) && p.imported.Excess() > 0 && !yield(&p.imported) {
				return
			}
		}
	}
}

func (p *Pool) keepForRelaxation(ramps []engine.Ramp, bound int64, step *trace.Step) {
	if p.hasReader && len(p.shared) < mostShared && p.isCommon(ramps) {
		p.shared = append(p.shared, sharedRow{engine.StoredRow{Ramps: slices.Clone(ramps), Bound: bound}, step})
	}
}

// isCommon reports whether every worker has the variables of the ramps.
func (p *Pool) isCommon(ramps []engine.Ramp) bool {
	return !slices.ContainsFunc(ramps, func(r engine.Ramp) bool { return r.Var >= p.end })
}

func (p *Pool) noteLearned(id engine.LearnedRowID, r *Row, slack int64) {
	for int(id) >= len(p.qualities) {
		p.qualities = append(p.qualities, exchange.Quality{})
	}
	percent := min(100, 100*float64(max(slack, 0))/float64(max(r.Greatest, 1)))
	p.qualities[id] = exchange.Quality{Kind: exchange.Row, Size: len(r.Terms), LBD: int(p.s.Level()) + 1, Slack: int(percent)}
	if p.s.Level() == 0 {
		// Each round of cuts gives a better dual row, and the last is the one to send.
		p.rootRow, p.hasRootRow = id, true
	} else if p.usesToGo == 0 {
		p.exportStored(id)
	}
}

func (p *Pool) flushRootRow() {
	if p.hasRootRow {
		p.qualities[p.rootRow].LBD, p.qualities[p.rootRow].Slack, p.hasRootRow = 0, 0, false
		p.exportStored(p.rootRow)
	}
}

// passOnUsefulRows is called after each conflict.
func (p *Pool) passOnUsefulRows() {
	p.flushRootRow()
	for _, id := range p.s.UsedRows() {
		r := p.s.Row(id)
		if r.Origin == engine.Learned && r.Uses == p.usesToGo {
			p.exportStored(id)
		}
		if r.Origin == engine.Learned && r.Uses == usefulAt {
			p.keepForRelaxation(r.Ramps, r.Bound, p.log.Stored(id))
		}
	}
}

func (p *Pool) exportStored(id engine.LearnedRowID) {
	r := p.s.Row(id)
	p.ramps = append(p.ramps[:0], r.Ramps...)
	p.export(p.ramps, r.Bound, p.log.Stored(id), p.qualities[id])
}

// A row travels as its bound, and then a name and a coefficient for each term. The name of
// a step has this flag, and its threshold follows. No word depends on the sender's root.
const isStep = 1 << 32

// export sorts the ramps. A row with a variable that the search has made stays at home.
func (p *Pool) export(ramps []engine.Ramp, bound int64, step *trace.Step, quality exchange.Quality) {
	if p.link == nil || len(ramps) == 0 || !p.link.Wants(quality) || !p.isCommon(ramps) {
		return
	}
	p.s.Spend(4 * len(ramps))
	q := &p.given
	if sortRamps(ramps); !p.s.SetRamps(q, ramps, bound) {
		return
	}
	words := append(p.message.Words[:0], uint64(q.Bound))
	for _, t := range q.Terms {
		words = append(words, uint64(t.Var), uint64(t.Coef))
	}
	for _, i := range q.Indicators {
		words = append(words, uint64(i.All[0].Var)|isStep, uint64(i.Coef), uint64(i.All[0].Min))
	}
	if p.log != nil {
		p.log.Publish(words, step)
	}
	p.message.Quality, p.message.Words = quality, words
	p.link.Export(&p.message)
}

func sortRamps(ramps []engine.Ramp) {
	slices.SortFunc(ramps, func(p, q engine.Ramp) int {
		return cmp.Or(cmp.Compare(p.Var, q.Var), cmp.Compare(p.Low, q.Low), cmp.Compare(p.High, q.High))
	})
}

// ImportRow adds a peer's row, at any level, to hold where the condition does. It runs at
// the next Propagate. While imports have used up their work, only dual rows of a root are stored.
func (p *Pool) ImportRow(m *exchange.Message, condition engine.Atom) {
	stores := p.imports.share > 0 && (!p.imports.account.Resting() || m.LBD == 0)
	if !stores && !p.hasReader {
		return
	}
	if p.log != nil {
		step := p.log.Published(m.Words)
		if step == nil {
			return
		}
		p.Derived(From(step))
	}
	q, ticks := &p.given, p.s.Counters.Ticks
	q.Reset()
	q.When(condition)
	q.Bound = int64(m.Words[0])
	for w := m.Words[1:]; len(w) > 0; w = w[2:] {
		x, coef := engine.Var(w[0]&^isStep), int64(w[1])
		if w[0]&isStep == 0 {
			q.Add(coef, x)
		} else {
			q.AddIndicator(coef, engine.AtLeast(x, int64(w[2])))
			w = w[1:]
		}
	}
	r := &p.imported
	if p.Load(r, q, AtRoot) != Loaded || r.Excess() <= 0 {
		return
	}
	r.Saturate()
	p.ramps = r.AppendRamps(p.ramps[:0])
	if p.keepForRelaxation(p.ramps, r.Bound, r.Lasting()); stores {
		if !p.options.KeepsRows() {
			p.s.DecayRows()
		}
		p.store(r, engine.Imported)
	}
	p.s.Counters.RowTicks += p.s.Counters.Ticks - ticks
}
