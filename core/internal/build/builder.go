// Package build turns constraints into the engine's clauses, rows and propagators.
//
// Each constraint registers a Poster under the name of its predicate. A poster
// works at the root, and need not report failure: the store remembers it, and
// loading stops after the poster returns.
package build

import (
	"fmt"

	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/options"
)

// Builder is a store under construction, and the model's variables in it.
type Builder struct {
	*engine.Loader
	Options options.Options
	// Tasks lists the tasks of each scheduling resource, for neighbourhood search.
	Tasks [][]Task

	images    []image
	variables map[Expr]engine.Var
	booleans  map[engine.Lit]engine.Lit
	budget    int64
	linear    normalForm
	shared    []any // see Shared
}

// Task is an interval of time on a resource.
type Task struct{ Start, Duration Expr }

// image is what a variable of the model is in the engine: an expression, or,
// if Scale is 0, the truth of the literal Lit(Var).
type image Expr

// encodingBudget is the number of literals, over all constraints, that optional
// encodings may take. Past it, constraints get their propagators.
const encodingBudget = 6 << 20

// New returns a builder that loads into s a model with n variables, each to be bound before use.
func New(s *engine.Loader, n int, opts options.Options) *Builder {
	return &Builder{
		Loader: s, Options: opts, images: make([]image, n), budget: encodingBudget,
		variables: map[Expr]engine.Var{}, booleans: map[engine.Lit]engine.Lit{},
	}
}

// Poster adds one Enforced call of a predicate.
type Poster func(b *Builder, c model.Constraint)

// posters is filled before main starts, and is read-only from then on.
var posters = map[model.PredicateID]Poster{}

// Register gives a predicate its poster. It is called from an init function.
func Register(name string, post Poster) { posters[mustName(name)] = post }

func mustName(name string) model.PredicateID {
	id, ok := model.ByName(name)
	if !ok {
		panic("build: the model's table has no predicate " + name)
	}
	return id
}

// Call posts a constraint.
func (b *Builder) Call(c model.Constraint) error {
	post, ok := posters[c.Predicate]
	if !ok {
		return fmt.Errorf("the engine has no constraint %s", c.Predicate.Definition().Name)
	}
	post(b, c)
	return nil
}

// Bind makes e the image of x.
func (b *Builder) Bind(x model.Var, e Expr) { b.images[x] = image(e) }

// BindLit makes the truth of l the image of x.
func (b *Builder) BindLit(x model.Var, l engine.Lit) { b.images[x] = image{Var: engine.Var(l)} }

// Expr returns a variable of the model as an expression.
func (b *Builder) Expr(x model.Var) Expr {
	im := b.images[x]
	if im.Scale == 0 {
		return b.Truth(engine.Lit(im.Var))
	}
	return Expr(im)
}

// Underlying is Expr, except that a literal of an integer gives that integer. It adds
// nothing to the store, so it may be called once the search has begun.
func (b *Builder) Underlying(x model.Var) Expr {
	im := b.images[x]
	switch l := engine.Lit(im.Var); {
	case b.Kind(im.Var) == engine.ValueLiteral:
		owner, _ := b.ValueOf(l)
		return Of(owner)
	case im.Scale != 0:
		return Expr(im)
	case b.IsBool(im.Var):
		return Expr{im.Var, 1, int64(l & 1)}
	default:
		return Of(b.Atom(l).Var.Abs())
	}
}

// Exprs is Expr for each of xs, in a new slice.
func (b *Builder) Exprs(xs []model.Var) []Expr { return each(xs, b.Expr) }

// Lit returns the literal that is true when a variable of the model is at least 1.
// It may be a bound literal; see Boolean.
func (b *Builder) Lit(x model.Var) engine.Lit {
	im := b.images[x]
	if im.Scale == 0 {
		return engine.Lit(im.Var)
	}
	return b.AtLeast(Expr(im), 1)
}

// Lits is Lit for each of xs, in a new slice.
func (b *Builder) Lits(xs []model.Var) []engine.Lit { return each(xs, b.Lit) }

// Value returns the value of a variable of the model in a store where all is fixed.
func (b *Builder) Value(s *engine.Domains, x model.Var) int64 {
	switch im := b.images[x]; {
	case im.Scale != 0:
		return Expr(im).Min(s)
	case s.IsTrue(engine.Lit(im.Var)):
		return 1
	}
	return 0
}

// Var returns an engine variable that equals e. For a proper view it is a new
// one, tied by its bounds only: take value literals from e, not from it.
func (b *Builder) Var(e Expr) engine.Var {
	if e.Fixed(b) {
		e = Constant(e.Min(b))
	}
	if e.Scale == 1 && e.Offset == 0 {
		return e.Var
	}
	x, ok := b.variables[e]
	if !ok {
		x = b.NewInt(model.Range(e.Min(b), e.Max(b)))
		b.variables[e] = x
		b.Equal(engine.True, []Term{{1, e}, {-1, Of(x)}}, 0)
	}
	return x
}

// Vars is Var for each of es, in a new slice.
func (b *Builder) Vars(es []Expr) []engine.Var { return each(es, b.Var) }

// Boolean returns a literal equal to l that is also a variable, as rows and
// Track need. Only a bound literal is not one already.
func (b *Builder) Boolean(l engine.Lit) engine.Lit {
	switch {
	case b.IsTrue(l):
		return engine.True
	case b.IsFalse(l):
		return engine.False
	case b.IsBool(engine.Var(l)):
		return l
	}
	twin, ok := b.booleans[l&^1]
	if !ok {
		twin = b.NewBool()
		b.booleans[l&^1] = twin
		b.Equivalent(twin, l&^1)
	}
	return twin ^ l&1
}

// Truth returns the expression that is 1 when l is true, and else 0.
func (b *Builder) Truth(l engine.Lit) Expr {
	l = b.Boolean(l)
	return Expr{engine.Var(l), 1, int64(l & 1)}
}

// Afford takes the given number of literals from the budget for optional
// encodings, or reports false if they do not fit.
func (b *Builder) Afford(literals int64) bool {
	if literals > b.budget {
		return false
	}
	b.budget -= literals
	return true
}

func each[From, To any](items []From, convert func(From) To) []To {
	converted := make([]To, len(items))
	for i, item := range items {
		converted[i] = convert(item)
	}
	return converted
}
