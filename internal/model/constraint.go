package model

// Arg is one argument of a constraint: a span of one of the model's pools. The
// predicate's parameter says which. Constraints may share an Arg.
type Arg struct{ start, length uint32 }

// Len returns the number of elements, or of intervals in a set.
func (a Arg) Len() int { return int(a.length) }

func pool[T Var | int64 | Interval | Arg](dst *[]T, items []T) Arg {
	start := len(*dst)
	*dst = append(*dst, items...)
	return Arg{uint32(start), uint32(len(items))}
}

func span[T Var | int64 | Interval | Arg](items []T, a Arg) []T {
	return items[a.start : a.start+a.length : a.start+a.length]
}

// VarsArg stores a variable, or an array of them.
func (m *Model) VarsArg(xs ...Var) Arg { return pool(&m.vars, xs) }

// IntsArg stores an integer or a Boolean constant, or an array of them.
func (m *Model) IntsArg(values ...int64) Arg { return pool(&m.ints, values) }

// SetArg stores a set.
func (m *Model) SetArg(s Set) Arg { return pool(&m.intervals, s) }

// Vars returns what VarsArg stored.
func (m *Model) Vars(a Arg) []Var { return span(m.vars, a) }

// Ints returns what IntsArg stored.
func (m *Model) Ints(a Arg) []int64 { return span(m.ints, a) }

// Set returns what SetArg stored.
func (m *Model) Set(a Arg) Set { return span(m.intervals, a) }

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
	stored := pool(&m.args, args)
	if validate := p.Definition().Validate; validate != nil {
		if err := validate(Constraint{p, mode, control, false, m, span(m.args, stored)}); err != nil {
			return err
		}
	}
	m.calls = append(m.calls, call{stored, control, p, mode, false})
	return nil
}

// AskForDomain sets WantsDomain on the constraint that was added last.
func (m *Model) AskForDomain() { m.calls[len(m.calls)-1].wantsDomain = true }

// NumConstraints returns the number of constraints.
func (m *Model) NumConstraints() int { return len(m.calls) }

// Constraint returns the i-th constraint.
func (m *Model) Constraint(i int) Constraint {
	c := m.calls[i]
	return Constraint{c.predicate, c.mode, c.control, c.wantsDomain, m, span(m.args, c.args)}
}

// Var returns argument i, a variable.
func (c Constraint) Var(i int) Var { return c.model.vars[c.args[i].start] }

// Vars returns argument i, an array of variables. A single variable is an array of one.
func (c Constraint) Vars(i int) []Var { return span(c.model.vars, c.args[i]) }

// Int returns argument i, a constant.
func (c Constraint) Int(i int) int64 { return c.model.ints[c.args[i].start] }

// Ints returns argument i, an array of constants. A single constant is an array of one.
func (c Constraint) Ints(i int) []int64 { return span(c.model.ints, c.args[i]) }

// Set returns argument i, a constant set.
func (c Constraint) Set(i int) Set { return span(c.model.intervals, c.args[i]) }
