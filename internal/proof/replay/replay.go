// Package replay turns a trace into the lemmas of a proof, and keeps only those that its conclusion needs.
//
// It reads the trace forwards, holding what the workers held, up to the first conflict at the root.
// Then it undoes the records one by one. A clause or a row that a later lemma has used is proved
// when its record is reached, from what is held at that point, and that marks the ones before it
// (Heule, Hunt and Wetzler, "Trimming while checking clausal proofs", 2013).
package replay

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/proof/opb"
	"example.com/portfolio/internal/proof/spool"
	"example.com/portfolio/internal/proof/trace"
	"example.com/portfolio/internal/proof/veripb"
)

// ErrUnsound says that the search has taken a step that does not follow.
var ErrUnsound = errors.New("a step of the search does not follow from those before it; this is a bug in the solver")

var (
	errUnproved = fmt.Errorf("%w: a row on one variable", ErrUnsound)
	errCreeps   = errors.New("bounds creep through wide domains, in more steps than a proof can take; narrow them")
)

// Last is the lemma that the conclusion rests on.
var Last = veripb.Lemma(1)

type replay struct {
	store
	chain
	total total
	ctx   context.Context
	polls int
	trace *trace.Trace

	literals map[opb.Atom]opb.Atom // [x = v], under the key x ≥ v
	given    map[trace.Ref]*row
	clauses  map[uint64]*clause // by hash
	rows     map[int64]*row     // by place

	root   time     // the end of the facts
	growth []growth // of those
	atoms  []opb.Atom
	words  spool.Words

	script  veripb.Script
	scripts *spool.File
	record  []byte
	lemmas  int64 // that have been named
	written int64 // those that earlier scripts have named
	locals  int
}

// growth says that a record has added the facts from some time on.
type growth struct {
	place spool.Place
	from  time
}

// aborted is the panic that carries an error up to Run.
type aborted struct{ err error }

func (r *replay) abort(err error) {
	if err != nil {
		panic(aborted{err})
	}
}

func (r *replay) poll() {
	if r.polls++; r.polls%(1<<12) == 0 {
		r.abort(context.Cause(r.ctx))
	}
}

// Run appends the scripts that prove c, the last first.
func Run(ctx context.Context, t *trace.Trace, c veripb.Conclusion, scripts *spool.File) (err error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case aborted:
			err = cause.err
		default:
			panic(cause)
		}
	}()
	r := &replay{
		store: newStore(t.Variables), ctx: ctx, trace: t, scripts: scripts, lemmas: 1, written: 1,
		literals: map[opb.Atom]opb.Atom{}, given: map[trace.Ref]*row{}, clauses: map[uint64]*clause{}, rows: map[int64]*row{},
	}
	r.total.places = map[opb.Atom]int{}
	end, refuted := spool.Place(0), !r.load()
	for place, words := range t.Records.Forward() {
		if end = place; refuted || !c.NeedsContradiction() && r.least() >= c.Least {
			break
		}
		end, refuted = t.Records.End(), !r.redo(place, words)
	}
	r.abort(t.Records.Err())
	r.conclude(c, refuted)
	for place, words := range t.Records.Backward(end) {
		r.undo(place, words)
	}
	r.abort(t.Records.Err())
	r.undoFacts(1)
	scripts.Flush()
	return scripts.Err()
}

// load adds the formula, the variables of the workers, and the bound of the best solution.
// It reports false if they propagate to a conflict.
func (r *replay) load() bool {
	f, ok := r.trace.Formula, true
	addClause := func(atoms []opb.Atom, c constraint) {
		if atoms, satisfied := r.undecided(slices.Clone(atoms)); !satisfied && ok {
			made := &clause{c, atoms}
			r.attachClause(made)
			ok = r.fire(made)
		}
	}
	addRow := func(name trace.Ref, given opb.Row, c constraint) {
		r.given[name] = newRow(given, c)
		r.attachRow(r.given[name])
		r.schedule(r.given[name])
	}
	for i := range f.Constraints {
		given, c := &f.Constraints[i], constraint{ref: veripb.InFormula(i), tier: spare}
		if given.Source == opb.Channel {
			c.tier = channels
		}
		if given.IsClause() {
			addClause(given.Clause, c)
		} else {
			addRow(trace.Ref{Kind: trace.InFormula, Index: int64(i)}, given.Unconditional(), c)
		}
	}
	for i, v := range r.Variables {
		x := opb.Var(2 * i)
		if v.Owner != opb.One {
			r.literals[opb.Atom{Var: v.Owner, Min: v.Value}] = opb.Atom{Var: x, Min: 1}
		}
		if v.Parts != nil {
			below := opb.Row{Ramps: append(slices.Clone(v.Parts), r.Whole(x.Neg())), Bound: r.Whole(x).Width()}
			above := below.Not()
			above.Bound++
			addRow(trace.Ref{Kind: trace.OfSum, Index: int64(x)}, below, constraint{tier: spare})
			addRow(trace.Ref{Kind: trace.OfSum, Index: int64(x.Neg())}, above, constraint{tier: spare})
		} else if i >= len(f.Variables) {
			for k, atoms := range r.ValueClauses(x) {
				addClause(atoms, constraint{ref: veripb.ValueClause(x, k)})
			}
		}
	}
	if best := r.trace.Best; best != nil && f.Model.Goal != model.Satisfy {
		addRow(trace.Ref{}, r.costAtMost(best.Cost-1), constraint{ref: veripb.Improvement, tier: needed})
	}
	return ok && r.propagate(spare)
}

// least returns the least cost that the bounds allow.
func (r *replay) least() int64 {
	cost := r.trace.Formula.Cost
	return cost.Offset + height(cost.Ramp, r.min[cost.Var])
}

func (r *replay) costAtMost(most int64) opb.Row {
	cost := r.trace.Formula.Cost
	if cost.Width() == 0 {
		return opb.Row{Bound: most - cost.Offset}
	}
	return opb.Row{Ramps: []opb.Ramp{cost.Ramp}, Bound: most - cost.Offset}
}

// undecided drops the atoms of a clause that the declared bounds make false.
func (r *replay) undecided(atoms []opb.Atom) (open []opb.Atom, satisfied bool) {
	given := func(a opb.Atom) bool { return a.Min <= r.vars[a.Var].declared }
	return slices.DeleteFunc(atoms, func(a opb.Atom) bool {
		satisfied = satisfied || given(a)
		return given(a.Not())
	}), satisfied
}

// recordedClause returns the clause of a record and its key, or nil if it says nothing.
func (r *replay) recordedClause(words spool.Words) (*clause, uint64) {
	var satisfied bool
	if r.atoms, satisfied = r.undecided(trace.ReadAtoms(r.atoms, &words)); satisfied {
		return nil, 0
	}
	var hash uint64
	for _, a := range r.atoms {
		hash += veripb.Mix(veripb.Mix(0, int64(a.Var)), a.Min)
	}
	c := r.clauses[hash]
	if c == nil {
		c = &clause{constraint{tier: spare, recorded: true}, slices.Clone(r.atoms)}
		r.clauses[hash] = c
	}
	return c, hash
}

func (r *replay) recordedRow(place int64) *row {
	if r.rows[place] == nil {
		var err error
		r.words, err = r.trace.Records.At(r.words, spool.Place(place))
		r.abort(err)
		steps := trace.ReadSteps(r.words[1:])
		r.rows[place] = newRow(steps[len(steps)-1].Row, constraint{tier: spare, recorded: true})
	}
	return r.rows[place]
}

func (c *constraint) isIdle() bool { return c.holds == 0 && !c.pinned && c.tier == spare }

// holdClause changes how often a clause is held, and reports whether that has attached it.
func (r *replay) holdClause(c *clause, hash uint64, change int32) bool {
	if c.holds += change; c.holds == 0 {
		r.detach(&c.constraint, 2)
	} else if c.holds == change {
		r.attachClause(c)
	}
	if c.isIdle() {
		delete(r.clauses, hash)
	}
	return c.holds == change
}

func (r *replay) holdRow(place int64, change int32) *row {
	w := r.recordedRow(place)
	if w.holds += change; w.holds == 0 {
		r.detach(&w.constraint, len(w.Ramps))
	} else if w.holds == change {
		r.attachRow(w)
	}
	if w.isIdle() {
		delete(r.rows, place)
	}
	return w
}

// redo applies a record, and reports false if the root then fails.
func (r *replay) redo(place spool.Place, words spool.Words) bool {
	r.poll()
	r.sweepIfDue()
	from, ok := r.now(), true
	switch kind := trace.Kind(words.Next()); kind {
	case trace.DeriveClause, trace.ImportClause:
		if c, hash := r.recordedClause(words); c != nil && r.holdClause(c, hash, 1) {
			ok = r.fire(c)
		}
	case trace.ReleaseClause:
		if c, hash := r.recordedClause(words); c != nil {
			r.holdClause(c, hash, -1)
		}
	case trace.TakeRow:
		r.schedule(r.holdRow(words.Next(), 1))
	case trace.ReleaseRow:
		r.holdRow(words.Next(), -1)
	}
	if ok = ok && r.propagate(spare); r.now() > from {
		r.growth = append(r.growth, growth{place, from})
	}
	for _, e := range r.trail[from:] {
		if e.clause != nil {
			e.clause.pinned = true
		} else {
			e.row.pinned = true
		}
	}
	return ok
}

func (r *replay) conclude(c veripb.Conclusion, refuted bool) {
	switch r.root = r.now(); {
	case refuted:
		r.hintConflict()
		r.script.Clause(Last, nil)
		r.restore(r.save())
	case c.NeedsContradiction() || !r.proveSteps(Last, []trace.Step{{Row: r.costAtMost(c.Least - 1).Not()}}):
		r.abort(fmt.Errorf("%w: its conclusion", ErrUnsound))
	}
	r.endScript()
}

// undo takes a record back, and proves what it derived if that is needed.
func (r *replay) undo(place spool.Place, words spool.Words) {
	r.poll()
	r.sweepIfDue()
	if last := len(r.growth) - 1; last >= 0 && r.growth[last].place == place {
		r.undoFacts(r.growth[last].from)
		r.growth = r.growth[:last]
	}
	switch kind := trace.Kind(words.Next()); kind {
	case trace.DeriveClause, trace.ImportClause, trace.ReleaseClause:
		r.undoClause(kind, words)
	case trace.TakeRow:
		r.holdRow(words.Next(), -1)
	case trace.ReleaseRow:
		r.holdRow(words.Next(), 1)
	case trace.DeriveRow:
		w := r.rows[int64(place)]
		if delete(r.rows, int64(place)); w == nil || w.tier != needed {
			return
		}
		if !r.proveSteps(w.ref, trace.ReadSteps(words)) {
			r.abort(fmt.Errorf("%w: the row %.500s", ErrUnsound, fmt.Sprint(w.Row)))
		}
		r.endScript()
	}
}

func (r *replay) undoClause(kind trace.Kind, words spool.Words) {
	c, hash := r.recordedClause(words)
	switch {
	case c == nil:
	case kind == trace.ReleaseClause:
		r.holdClause(c, hash, 1)
	case kind == trace.ImportClause || c.holds > 1 || c.tier != needed:
		r.holdClause(c, hash, -1)
	default:
		c.tier = spare
		if r.holdClause(c, hash, -1); !r.proveClause(c.ref, c.atoms, spare) {
			r.abort(fmt.Errorf("%w: the clause %.500s", ErrUnsound, fmt.Sprint(c.atoms)))
		}
		r.endScript()
	}
}

// undoFacts takes back the facts from some time on, and proves those that are needed.
func (r *replay) undoFacts(from time) {
	for t := r.now() - 1; t >= from; t-- {
		if r.root = t; r.trail[t].lemma != 0 {
			r.proveClause(veripb.Lemma(r.trail[t].lemma), []opb.Atom{r.trail[t].Atom}, channels)
			r.endScript()
		}
		r.restore(state{t, [tiers]time{t, t, t}})
	}
}

func (r *replay) newLemma() int64 {
	r.lemmas++
	return r.lemmas
}

// need notes that the proof uses c, and reports whether it must move to its new tier.
func (r *replay) need(c *constraint) bool {
	if c.tier != spare {
		return false
	}
	if c.tier = needed; c.recorded {
		c.ref = veripb.Lemma(r.newLemma())
	}
	return true
}

// endScript stores the script. Going backwards, the first to name a lemma is the last to use it.
func (r *replay) endScript() {
	for r.written < r.lemmas {
		r.written++
		r.script.Delete(veripb.Lemma(r.written))
	}
	r.record = spool.Encode(r.record, r.script)
	r.scripts.Append(r.record)
	r.script, r.locals = r.script[:0], 0
	r.abort(r.scripts.Err())
}
