package model

// VarsArg stores a variable, or an array of them.
func (m *Model) VarsArg(xs ...Var) Arg { return m.vars.add(xs...) }

// IntsArg stores an integer or a Boolean constant, or an array of them.
func (m *Model) IntsArg(values ...int64) Arg { return m.ints.add(values...) }

// SetArg stores a set.
func (m *Model) SetArg(s Set) Arg { return m.intervals.add(s...) }

// Vars returns what VarsArg stored.
func (m *Model) Vars(a Arg) []Var { return m.vars.span(a) }

// Ints returns what IntsArg stored.
func (m *Model) Ints(a Arg) []int64 { return m.ints.span(a) }

// Set returns what SetArg stored.
func (m *Model) Set(a Arg) Set { return m.intervals.span(a) }

// Mode says how a constraint c is tied to its control variable r.
type Mode uint8

// The modes.
const (
	Enforced Mode = iota // c holds, and there is no r
	Implied              // r → c
	Reified              // r ↔ c
)

type call struct {
	args        Arg
	control     Var
	predicate   PredicateID
	mode        Mode
	wantsDomain bool
}

// Constraint is a view of one call of a predicate.
type Constraint struct {
	Predicate PredicateID
	Mode      Mode
	Control   Var
	// WantsDomain is the author's hint that holes in domains are worth propagating.
	WantsDomain bool
	model       *Model
	args        []Arg
}

// Add appends a constraint whose arguments have the kinds of the predicate's
// parameters, or says why they do not make a valid call.
func (m *Model) Add(p PredicateID, mode Mode, control Var, args ...Arg) error {
	stored := m.args.add(args...)
	if validate := p.Definition().Validate; validate != nil {
		if err := validate(Constraint{p, mode, control, false, m, m.args.span(stored)}); err != nil {
			return err
		}
	}
	m.hasFloats = m.hasFloats || p.IsFloat()
	m.calls.add(call{stored, control, p, mode, false})
	return nil
}

// AskForDomain sets WantsDomain on the constraint that was added last.
func (m *Model) AskForDomain() { m.calls.at(uint32(m.calls.count() - 1)).wantsDomain = true }

// NumConstraints returns the number of constraints.
func (m *Model) NumConstraints() int { return m.calls.count() }

// Constraint returns the i-th constraint.
func (m *Model) Constraint(i int) Constraint {
	c := m.calls.at(uint32(i))
	return Constraint{c.predicate, c.mode, c.control, c.wantsDomain, m, m.args.span(c.args)}
}

// Var returns argument i, a variable.
func (c Constraint) Var(i int) Var { return *c.model.vars.at(c.args[i].start) }

// Vars returns argument i, an array of variables. A single variable is an array of one.
func (c Constraint) Vars(i int) []Var { return c.model.vars.span(c.args[i]) }

// Int returns argument i, a constant.
func (c Constraint) Int(i int) int64 { return *c.model.ints.at(c.args[i].start) }

// Ints returns argument i, an array of constants. A single constant is an array of one.
func (c Constraint) Ints(i int) []int64 { return c.model.ints.span(c.args[i]) }

// Set returns argument i, a constant set.
func (c Constraint) Set(i int) Set { return c.model.intervals.span(c.args[i]) }
