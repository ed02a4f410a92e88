package model

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"example.com/portfolio/internal/wire"
)

// Layout describes all that one run reads of a model, for another machine. The pools
// travel as they lie, so arrays stay shared. A model that is read is checked as the parser's
// would be. The [Plan] stays behind.
func Layout(c *wire.Coder, m *Model) {
	layPool(c, &m.intervals, func(c *wire.Coder, p *Interval) {
		wire.Int(c, &p.Min)
		wire.Int(c, &p.Max)
	})
	laySingles(c, &m.variables, m.layVariable)
	layPool(c, &m.vars, m.layVar)
	layPool(c, &m.ints, wire.Int)
	layPool(c, &m.args, layArg)
	laySingles(c, &m.calls, m.layCall)
	m.layConstants(c, &m.constants)
	m.layConstants(c, &m.floatConstants)
	if wire.Within(c, &m.Goal, Satisfy, Maximize); m.Goal != Satisfy {
		m.layVar(c, &m.Objective)
	}
	m.laySearch(c, &m.Search)
	m.layVars(c, &m.Outputs)
	wire.List(c, &m.Arrays, m.layVars)
	if c.Float(&m.FloatTolerance); c.Reading() {
		c.Fail(CheckTolerance(m.Tolerance()))
	}
}

func layPool[T any](c *wire.Coder, p *pool[T], layout func(*wire.Coder, *T)) {
	wire.List(c, &p.blocks, func(c *wire.Coder, block *[]T) { wire.List(c, block, layout) })
	wire.Within(c, &p.open, 0, max(len(p.blocks)-1, 0))
}

// laySingles is for a pool whose items are known by their index.
func laySingles[T any](c *wire.Coder, p *pool[T], layout func(*wire.Coder, *T)) {
	var item, none T
	for i, count := 0, c.Count(p.count()); i < count && !c.Failed(); i++ {
		if item = none; !c.Reading() {
			item = *p.at(uint32(i))
		}
		if layout(c, &item); c.Reading() {
			p.add(item)
		}
	}
}

func layArg(c *wire.Coder, a *Arg) {
	wire.Int(c, &a.start)
	wire.Int(c, &a.length)
}

func (m *Model) layVar(c *wire.Coder, x *Var)     { wire.Within(c, x, 0, Var(m.NumVars()-1)) }
func (m *Model) layVars(c *wire.Coder, xs *[]Var) { wire.List(c, xs, m.layVar) }

func (m *Model) layVariable(c *wire.Coder, v *variable) {
	layArg(c, &v.domain)
	c.Bool(&v.isBool)
	if c.Bool(&v.isFloat); !c.Reading() {
		return
	}
	if v.domain != m.lastDomain && !m.isSet(v.domain) || v.isBool && (v.isFloat || !isBoolean(m.Set(v.domain))) {
		c.Fail(fmt.Errorf("%v has no valid domain", Var(m.NumVars())))
		return
	}
	if m.lastDomain = v.domain; v.isFloat {
		m.floats, m.hasFloats = m.floats+1, true
	}
}

func (m *Model) layCall(c *wire.Coder, k *call) {
	wire.Within(c, &k.predicate, 0, PredicateID(len(predicates)-1))
	layArg(c, &k.args)
	if wire.Within(c, &k.mode, Enforced, Reified); k.mode != Enforced {
		m.layVar(c, &k.control)
	}
	if c.Bool(&k.wantsDomain); !c.Reading() || c.Failed() {
		return
	}
	if err := m.checkCall(k); err != nil {
		c.Fail(fmt.Errorf("constraint %d, %s: %w", m.NumConstraints()+1, k.predicate.Definition().Name, err))
	}
	m.hasFloats = m.hasFloats || k.predicate.IsFloat()
}

func (m *Model) layConstants(c *wire.Coder, constants *map[int64]Var) {
	values := slices.Sorted(maps.Keys(*constants))
	if c.Reading() {
		*constants = map[int64]Var{}
	}
	wire.List(c, &values, func(c *wire.Coder, v *int64) {
		wire.Int(c, v)
		x := (*constants)[*v]
		if m.layVar(c, &x); c.Reading() {
			(*constants)[*v] = x
		}
	})
}

func (m *Model) laySearch(c *wire.Coder, s *Search) {
	wire.List(c, &s.Phases, func(c *wire.Coder, p *Phase) {
		m.layVars(c, &p.Vars)
		wire.Within(c, &p.Select, 0, VarChoice(len(varChoiceNames)-1))
		wire.Within(c, &p.Branch, 0, ValueChoice(len(valueChoiceNames)-1))
		c.Float(&p.Precision)
	})
	wire.Within(c, &s.Restart.Kind, 0, RestartKind(len(restartNames)-1))
	wire.Int(c, &s.Restart.Scale)
	if c.Float(&s.Restart.Base); c.Reading() && math.IsNaN(s.Restart.Base) {
		c.Fail(errors.New("the base of the restarts is not a number"))
	}
	wire.List(c, &s.Hints, func(c *wire.Coder, h *Hint) {
		m.layVar(c, &h.Var)
		wire.Int(c, &h.Value)
	})
	wire.List(c, &s.Relax, func(c *wire.Coder, r *Relaxation) {
		m.layVars(c, &r.Vars)
		wire.Int(c, &r.KeepPercent)
	})
}

func (m *Model) checkCall(k *call) error {
	p := k.predicate.Definition()
	if !m.args.has(k.args) || k.args.Len() != len(p.Params) {
		return errors.New("it has the wrong number of arguments")
	}
	if k.mode != Enforced && (!p.Reifiable || !m.suits(k.control, VarBool)) {
		return errors.New("it cannot be reified so")
	}
	args := m.args.span(k.args)
	for i, param := range p.Params {
		if !m.fits(args[i], param) {
			return fmt.Errorf("argument %d is no %v", i+1, param)
		}
	}
	if p.Validate == nil {
		return nil
	}
	return p.Validate(Constraint{k.predicate, k.mode, k.control, false, m, args})
}

func (m *Model) fits(a Arg, param Param) bool {
	switch {
	case param == ParSet:
		return m.isSet(a)
	case !param.IsArray() && a.length != 1:
		return false
	case param.HoldsVars():
		return m.vars.has(a) && !slices.ContainsFunc(m.Vars(a), func(x Var) bool { return !m.suits(x, param) })
	}
	return m.ints.has(a) && !(param.HoldsBools() && slices.ContainsFunc(m.Ints(a), func(v int64) bool { return v != 0 && v != 1 }))
}

func (m *Model) suits(x Var, param Param) bool {
	return m.IsFloat(x) == param.HoldsFloats() && (!param.HoldsBools() || isBoolean(m.Domain(x)))
}

func isBoolean(domain Set) bool { return len(domain) == 0 || domain.Min() >= 0 && domain.Max() <= 1 }

func (m *Model) isSet(a Arg) bool {
	if !m.intervals.has(a) {
		return false
	}
	set := m.Set(a)
	for i, p := range set {
		if p.Min > p.Max || i > 0 && (p.Min <= set[i-1].Max || p.Min-1 == set[i-1].Max) {
			return false
		}
	}
	return true
}

// has reports whether a is a span of the pool.
func (p *pool[T]) has(a Arg) bool {
	block := int(a.start >> blockBits)
	return a.length == 0 || block < len(p.blocks) && int(a.start%blockSize)+a.Len() <= len(p.blocks[block])
}
