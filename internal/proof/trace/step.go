package trace

import (
	"errors"
	"math/big"

	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/proof/opb"
	"example.com/portfolio/internal/proof/spool"
)

var bools = model.Range(0, 1)

// Step is a row and the reason to believe it: Scale times its negation, plus the premises, cannot
// hold within the bounds that the negation leaves, where the terms on each variable are taken together.
// That covers sums, weakening, saturation and division. A step with no premises follows by
// propagation, and by cases on one variable.
//
// A step stays in memory until a row that rests on it is written. It is then checked under the
// negation of that row, so it may assume what that implies, unless it is Lasting.
type Step struct {
	opb.Row
	Scale    int64
	Premises []Premise
	// Lasting marks a step that holds by itself, and is written once for all that use it.
	Lasting bool
	// Ref is zero until the step is written.
	Ref Ref
}

// Premise is a positive multiple of a row.
type Premise struct {
	Weight int64
	*Step
}

// Ref names a row.
type Ref struct {
	Kind  RefKind
	Index int64
}

// RefKind says what the index of a Ref is.
type RefKind int64

// The kinds of Ref.
const (
	InFormula RefKind = iota + 1 // among its constraints
	OfSum                        // the signed variable x of Σ parts ≤ x
	Recorded                     // the place of a record
	Earlier                      // a step of the same record
	Negated                      // the negation of the record's last step
)

// Negation is the premise that the lasting step which rests on it is false.
var Negation = &Step{Ref: Ref{Kind: Negated}}

// Sum returns a new variable that equals least plus the parts, whose Coef is 1. It widens them
// to their declared bounds. Its definition is the rows OfSum.
func (r *Recorder) Sum(least int64, parts []opb.Ramp) opb.Var {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	lo, width := big.NewInt(least), new(big.Int)
	for i, p := range parts {
		if !p.IsStep() {
			parts[i] = r.variables.Whole(p.Var)
		}
		lo.Add(lo, big.NewInt(parts[i].Low-p.Low))
		width.Add(width, big.NewInt(parts[i].Width()))
	}
	if max(lo.BitLen(), width.BitLen()) > 60 {
		r.failure = errors.New("a sum of the objective's terms is too large")
		return r.declare(opb.Variable{Domain: bools})
	}
	return r.declare(opb.Variable{Domain: model.Range(lo.Int64(), lo.Int64()+width.Int64()), Parts: parts})
}

// Writer is one worker's way into a recorder.
type Writer struct {
	*Recorder
	words  []int64
	record []byte
}

func (w *Writer) write() spool.Place {
	w.record = spool.Encode(w.record, w.words)
	return w.append(w.record)
}

// Clause records a clause under one of its three kinds.
func (w *Writer) Clause(kind Kind, atoms []opb.Atom) {
	w.words = AppendAtoms(append(w.words[:0], int64(kind)), atoms)
	w.write()
}

// Take makes a step propagate.
func (w *Writer) Take(s *Step) {
	w.Write(s)
	w.words = append(w.words[:0], int64(TakeRow), s.Ref.Index)
	w.write()
}

// Release undoes Take.
func (w *Writer) Release(s *Step) {
	w.words = append(w.words[:0], int64(ReleaseRow), s.Ref.Index)
	w.write()
}

// Write records a step, after those that it rests on.
func (w *Writer) Write(last *Step) {
	if last.Ref != (Ref{}) {
		return
	}
	steps := w.gather(nil, last)
	w.words = append(w.words[:0], int64(DeriveRow))
	for _, s := range steps {
		w.words = append(AppendRow(w.words, s.Row), s.Scale, int64(len(s.Premises)))
		for _, p := range s.Premises {
			w.words = append(w.words, p.Weight, int64(p.Ref.Kind), p.Ref.Index)
		}
	}
	for _, s := range steps {
		s.Ref = Ref{}
	}
	*last = Step{Ref: Ref{Recorded, int64(w.write())}}
}

func (w *Writer) gather(steps []*Step, s *Step) []*Step {
	for _, p := range s.Premises {
		if p.Lasting {
			w.Write(p.Step)
		} else if p.Ref == (Ref{}) {
			steps = w.gather(steps, p.Step)
		}
	}
	s.Ref = Ref{Earlier, int64(len(steps))}
	return append(steps, s)
}

// ReadSteps returns the rest of a record of the kind DeriveRow. Its premises have only their Ref.
func ReadSteps(words spool.Words) (steps []Step) {
	for len(words) > 0 {
		s := Step{Row: ReadRow(&words), Scale: words.Next()}
		named := make([]Step, words.Next())
		for i := range named {
			s.Premises = append(s.Premises, Premise{words.Next(), &named[i]})
			named[i].Ref = Ref{RefKind(words.Next()), words.Next()}
		}
		steps = append(steps, s)
	}
	return steps
}

// AppendAtoms appends what ReadAtoms reads.
func AppendAtoms(words []int64, atoms []opb.Atom) []int64 {
	words = append(words, int64(len(atoms)))
	for _, a := range atoms {
		words = append(words, int64(a.Var), a.Min)
	}
	return words
}

// ReadAtoms takes a list of atoms, in the storage of dst.
func ReadAtoms(dst []opb.Atom, words *spool.Words) []opb.Atom {
	dst = dst[:0]
	for range words.Next() {
		dst = append(dst, opb.Atom{Var: opb.Var(words.Next()), Min: words.Next()})
	}
	return dst
}

// AppendRow appends what ReadRow reads.
func AppendRow(words []int64, r opb.Row) []int64 {
	words = append(words, r.Bound, int64(len(r.Ramps)))
	for _, ramp := range r.Ramps {
		words = append(words, int64(ramp.Var), ramp.Coef, ramp.Low, ramp.Width())
	}
	return words
}

// ReadRow takes a row.
func ReadRow(words *spool.Words) opb.Row {
	r := opb.Row{Bound: words.Next()}
	r.Ramps = make([]opb.Ramp, words.Next())
	for i := range r.Ramps {
		ramp := &r.Ramps[i]
		ramp.Var, ramp.Coef, ramp.Low = opb.Var(words.Next()), words.Next(), words.Next()
		ramp.High = ramp.Low + words.Next()
	}
	return r
}
