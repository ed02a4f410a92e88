package veripb

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"

	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/proof/opb"
	"example.com/portfolio/internal/proof/spool"
	"example.com/portfolio/internal/proof/trace"
)

// id is the number of a constraint in the checker; 0 stands for the negation of a clause.
type id int64

// Writer turns scripts into a proof.
type Writer struct {
	opb.Printer
	out     io.Writer
	err     error
	formula *opb.Formula

	last   id
	lemmas map[int64]id
	locals map[int64]id
	atoms  map[opb.Atom]id
	axioms map[opb.Atom]id
	values map[opb.Var][3]id
	// sums are those that use nothing local, by their hash. Most explain many pushes.
	sums map[uint64]id

	hints, operands []id
	deleted         []id
	clause          []opb.Atom
}

const (
	mostSums  = 1 << 18
	flushSize = 1 << 18
)

// NewWriter begins the proof of a trace, with its best solution.
func NewWriter(out io.Writer, t *trace.Trace) *Writer {
	f := t.Formula
	w := &Writer{
		Printer: opb.Printer{Variables: t.Variables}, out: out, formula: f, last: id(len(f.Atoms) + len(f.Constraints)),
		lemmas: map[int64]id{}, locals: map[int64]id{}, atoms: map[opb.Atom]id{}, axioms: map[opb.Atom]id{},
		values: map[opb.Var][3]id{}, sums: map[uint64]id{},
	}
	for i, a := range f.Atoms {
		w.atoms[a] = id(i + 1)
	}
	w.Text = fmt.Appendf(w.Text, "pseudo-Boolean proof version 3.0\nf %d ;\n", w.last)
	if t.Best != nil {
		w.solution(t.Best.Values)
	}
	return w
}

func (w *Writer) put(text string) { w.Text = append(w.Text, text...) }

func (w *Writer) number(n int64) { w.Text = append(strconv.AppendInt(w.Text, n, 10), ' ') }

// finish ends a rule that takes so many ids, and returns the last of them.
func (w *Writer) finish(ids id) id {
	w.put(";\n")
	if w.last += ids; len(w.Text) >= flushSize {
		w.flush()
	}
	return w.last
}

func (w *Writer) flush() {
	if w.err == nil {
		_, w.err = w.out.Write(w.Text)
	}
	w.Text = w.Text[:0]
}

func (w *Writer) solution(values []int64) {
	optimises := w.formula.Model.Goal != model.Satisfy
	if w.put("sol"); optimises {
		w.put("i")
	}
	w.put(" ")
	state := func(a opb.Atom) {
		if values[a.Var>>1] < a.Min {
			a = a.Not()
		}
		w.Literal(a)
	}
	for x := opb.Var(2); int(x>>1) < len(values); x += 2 {
		if w.IsBool(x) {
			state(opb.Atom{Var: x, Min: 1})
			continue
		}
		for k := range w.Bits(x) {
			w.Bit(x, k, (values[x>>1]-w.Min(x))>>k&1 == 0)
		}
	}
	for _, a := range w.formula.Atoms {
		if !a.Var.IsNeg() && !w.Given(a) {
			state(a)
		}
	}
	if w.finish(0); optimises {
		w.last++
		w.lemmas[Improvement.index] = w.last
	}
}

// redundant ends a constraint that a fresh literal satisfies when it is true.
func (w *Writer) redundant(fresh opb.Atom) id {
	value := "1"
	if fresh.Var.IsNeg() {
		fresh, value = fresh.Not(), "0"
	}
	w.put(": ")
	w.Literal(fresh)
	w.put("-> " + value + " : subproof\nqed ")
	return w.finish(2)
}

// define gives the checker the meaning of an atom, if it does not know it yet.
func (w *Writer) define(a opb.Atom) {
	if w.Given(a) || w.Given(a.Not()) {
		return
	}
	if !w.IsBool(a.Var) {
		w.definition(a)
		return
	}
	e := a.Var.Abs()
	if _, known := w.values[e]; known || int(e>>1) < len(w.formula.Variables) {
		return
	}
	var ids [3]id
	clauses := w.ValueClauses(e)
	w.define(clauses[0][1])
	w.define(clauses[1][1])
	for i, clause := range clauses {
		w.put("red ")
		w.Clause(clause)
		ids[i] = w.redundant(clause[0])
	}
	w.values[e] = ids
}

// defineRamp also defines the parts of a sum.
func (w *Writer) defineRamp(r opb.Ramp) {
	if r.IsStep() {
		w.define(r.Top())
	} else if w.Of(r.Var).Parts != nil {
		w.definition(opb.Atom{Var: r.Var, Min: w.Min(r.Var)})
	}
}

func (w *Writer) definition(a opb.Atom) id {
	if known, ok := w.atoms[a]; ok {
		return known
	}
	if w.Given(a) {
		w.atoms[a] = w.boundOfSum(a.Var)
		return w.atoms[a]
	}
	w.defineRamp(w.Whole(a.Var))
	for _, side := range [2]opb.Atom{a, a.Not()} {
		w.put("red ")
		w.Definition(side)
		w.atoms[side] = w.redundant(side.Not())
	}
	return w.atoms[a]
}

func (w *Writer) axiom(a opb.Atom) id {
	if _, known := w.axioms[a]; !known {
		w.define(a)
		w.put("pol ")
		w.Literal(a)
		w.axioms[a] = w.finish(1)
	}
	return w.axioms[a]
}

// boundOfSum adds up the lower bounds of the parts of x.
func (w *Writer) boundOfSum(x opb.Var) id {
	var bounds []id
	for _, p := range w.Of(x).Parts {
		if x.IsNeg() {
			p = p.Opposite()
		}
		if p.IsStep() {
			bounds = append(bounds, 1, w.axiom(p.Top()))
		} else {
			bounds = append(bounds, 1, w.definition(opb.Atom{Var: p.Var, Min: p.Low}))
		}
	}
	w.put("pol ")
	w.addUp(bounds)
	return w.finish(1)
}

func readRef(words *spool.Words) Ref { return Ref{refKind(words.Next()), words.Next(), words.Next()} }

func (w *Writer) resolve(r Ref) id {
	switch r.kind {
	case inFormula:
		return id(len(w.formula.Atoms)) + id(r.index) + 1
	case lemma:
		return w.lemmas[r.index]
	case local:
		return w.locals[r.index]
	case definition:
		return w.definition(opb.Atom{Var: opb.Var(r.index), Min: r.value})
	case axiom:
		return w.axiom(opb.Atom{Var: opb.Var(r.index), Min: r.value})
	case valueClause:
		w.define(opb.Atom{Var: opb.Var(r.index), Min: 1})
		return w.values[opb.Var(r.index)][r.value]
	}
	return 0
}

func (w *Writer) bind(name Ref, to id) {
	if name.kind == lemma {
		w.lemmas[name.index] = to
	} else {
		w.locals[name.index] = to
	}
}

// sum reads a sum and derives it, unless it uses something local and those are not yet wanted.
func (w *Writer) sum(words *spool.Words, wantsLocal bool) id {
	n := words.Next()
	terms, hash, isLocal := (*words)[:4*n], uint64(0), false
	for range n {
		weight, r := words.Next(), readRef(words)
		isLocal = isLocal || r.kind == local
		hash = Mix(Mix(Mix(hash, weight), r.index<<3|int64(r.kind)), r.value)
	}
	if known, ok := w.sums[hash]; ok {
		return known
	}
	w.operands = w.operands[:0]
	for rest := terms; len(rest) > 0; {
		weight, r := rest.Next(), readRef(&rest)
		if r.kind != trivial {
			operand := w.resolve(r)
			w.operands = append(w.operands, id(weight), operand)
		}
	}
	if isLocal && !wantsLocal {
		return 0
	}
	w.put("pol ")
	w.addUp(w.operands)
	if w.finish(1); !isLocal {
		w.sums[hash] = w.last
	}
	return w.last
}

// addUp appends the sum of pairs of a weight and an id, as a balanced tree: each addition
// costs the checker the length of both its operands.
func (w *Writer) addUp(pairs []id) {
	if half := len(pairs) / 4 * 2; half > 0 {
		w.addUp(pairs[:half])
		w.addUp(pairs[half:])
		w.put("+ ")
		return
	}
	weight := int64(pairs[0])
	if w.number(int64(pairs[1])); weight < 0 {
		w.number(WideUnit)
		w.put("* ")
	}
	if weight != 1 {
		w.number(max(weight, -weight))
		w.put("* ")
	}
}

// Mix adds a word to a hash.
func Mix(hash uint64, word int64) uint64 {
	hash = (hash + 0x632be59bd9b4e019 ^ uint64(word)) * 0x9e3779b97f4a7c15
	hash = (hash ^ hash>>32) * 0xd6e8feb86659fd93
	return hash ^ hash>>32
}

// prepare derives what a script needs that outlives it, which no subproof may do.
func (w *Writer) prepare(words spool.Words) {
	for len(words) > 0 {
		op := operation(words.Next())
		if op == opSum {
			w.sum(&words, false)
			continue
		}
		switch r := readRef(&words); op {
		case opHint:
			if r.kind == valueClause {
				w.resolve(r)
			}
		case opClause:
			w.clause = trace.ReadAtoms(w.clause, &words)
			for _, a := range w.clause {
				w.define(a)
			}
		case opOpen:
			for _, ramp := range trace.ReadRow(&words).Ramps {
				w.defineRamp(ramp)
			}
		}
	}
}

func (w *Writer) useHints() id {
	w.put(": ")
	for _, hint := range w.hints {
		if hint == 0 {
			w.put("~ ")
		} else {
			w.number(int64(hint))
		}
	}
	w.hints = w.hints[:0]
	return w.finish(1)
}

// Write adds the steps of a script, and returns the first failure to write.
func (w *Writer) Write(words spool.Words) error {
	w.prepare(words)
	for len(words) > 0 {
		op := operation(words.Next())
		if op == opSum {
			w.hints = append(w.hints, w.sum(&words, true))
			continue
		}
		switch r := readRef(&words); op {
		case opHint:
			w.hints = append(w.hints, w.resolve(r))
		case opClause:
			w.clause = trace.ReadAtoms(w.clause, &words)
			w.put("rup ")
			w.Clause(w.clause)
			w.bind(r, w.useHints())
		case opOpen:
			w.put("pbc ")
			w.Row(trace.ReadRow(&words))
			w.put(": subproof\n")
			w.last++
			w.bind(r, w.last)
		case opClose:
			w.put("rup >= 1 ")
			contradiction := w.useHints()
			w.put("qed : ")
			w.number(int64(contradiction))
			w.bind(r, w.finish(1))
		case opDelete:
			w.deleted = append(w.deleted, w.lemmas[r.index])
			delete(w.lemmas, r.index)
		}
	}
	w.deleteIdle()
	return w.err
}

func (w *Writer) deleteIdle() {
	const perLine = 256
	if len(w.sums) > mostSums {
		w.deleted = append(w.deleted, slices.Sorted(maps.Values(w.sums))...)
		clear(w.sums)
	}
	for len(w.deleted) >= perLine {
		w.put("deld ")
		for _, gone := range w.deleted[len(w.deleted)-perLine:] {
			w.number(int64(gone))
		}
		w.deleted = w.deleted[:len(w.deleted)-perLine]
		w.finish(0)
	}
}

// Conclude ends the proof. A conclusion that needs a lemma has the given one.
func (w *Writer) Conclude(c Conclusion, by Ref) error {
	w.put("output NONE ;\nconclusion ")
	switch c.Kind {
	case Unsatisfiable:
		w.Text = fmt.Appendf(w.Text, "UNSAT : %d", w.resolve(by))
	case Satisfiable:
		w.put("SAT")
	case Bounded:
		w.Text = fmt.Appendf(w.Text, "BOUNDS %d : %d %s", c.Least, w.resolve(by), c.best())
	default:
		w.put("NONE")
	}
	w.put(" ;\nend pseudo-Boolean proof ;\n")
	w.flush()
	return w.err
}
