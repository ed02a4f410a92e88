package assembly

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"

	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/rows"
	"example.com/portfolio/core/internal/search"
	"example.com/portfolio/internal/exchange"
)

func (p *program) Portable() (exchange.Portable, string) { return p, "" }

// Fingerprint covers the variables with their bounds, the cost, and every clause and row.
func (p *program) Fingerprint(ctx context.Context) string {
	if p.Store.Infeasible() {
		return "infeasible"
	}
	hash, words := sha256.New(), []byte(nil)
	add := func(values ...int64) {
		for _, v := range values {
			words = binary.AppendVarint(words, v)
		}
		if len(words) > 1<<12 {
			hash.Write(words)
			words = words[:0]
		}
	}
	addAtoms := func(atoms []engine.Atom) {
		add(int64(len(atoms)))
		for _, a := range atoms {
			add(int64(a.Var), a.Min)
		}
	}
	store := p.Store.Clone() // listing the rows writes to it
	add(int64(p.End), int64(p.Breaking), int64(p.shape.Propagators), int64(p.Cost.Var), p.Cost.At(0), p.Cost.At(1))
	for x := range p.End {
		if add(int64(store.Kind(x)), store.Min(x)); store.Kind(x) == engine.ValueLiteral {
			of, value := store.ValueOf(engine.Lit(x))
			add(int64(of), value)
		}
	}
	for q := range store.Analysis().Inequalities(new(engine.Inequality), p.End) {
		if ctx.Err() != nil {
			break
		}
		add(q.Bound, int64(len(q.Terms)), int64(len(q.Indicators)))
		for _, t := range q.Terms {
			add(t.Coef, int64(t.Var))
		}
		for _, indicator := range q.Indicators {
			add(indicator.Coef)
			addAtoms(indicator.All)
		}
		addAtoms(q.If)
	}
	hash.Write(words)
	return fmt.Sprintf("%.8x", hash.Sum(nil))
}

func (p *program) CheckMessage(m *exchange.Message) error {
	if m.Kind == exchange.Row {
		return rows.CheckMessage(m, p.isAtom)
	}
	return search.CheckMessage(m, p.isAtom)
}

func (p *program) CheckCube(cube exchange.Cube) error { return search.CheckCube(cube, p.isAtom) }

func (p *program) CheckInner(s *exchange.Solution) error {
	if len(s.Inner) != int(p.End/2) {
		return fmt.Errorf("it has %d values for the %d variables of the program", len(s.Inner), p.End/2)
	}
	for _, x := range p.Variables {
		if v := search.ValueIn(s.Inner, x); v < p.Store.Min(x) || v > p.Store.Max(x) {
			return errors.New("one of the program's values is outside its domain")
		}
	}
	return nil
}

// isAtom reports whether every solver of the program can read "x ≥ least".
func (p *program) isAtom(x uint64, least int64) bool {
	if x >= uint64(p.End) || least < -engine.MaxValue || least > engine.MaxValue+1 {
		return false
	}
	return p.Store.IsBool(engine.Var(x)) || p.Store.Kind(engine.Var(x)) == engine.Integer
}
