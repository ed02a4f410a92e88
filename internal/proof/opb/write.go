package opb

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"math/big"
	"math/bits"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"example.com/portfolio/internal/model"
)

// Printer appends pseudo-Boolean text. The Boolean of variable 7 is v7. If that is an integer, it is its
// least value plus the bits v7b0, v7b1 and so on, and v7g3 says that it is at least 3; v7gm3, at least −3.
type Printer struct {
	Variables
	Text []byte

	// An inequality Σ ≤ 0 is written as Σ coef · literal ≥ degree.
	degree, factor, product big.Int
}

// Bits returns the number of bits of an integer.
func (vs Variables) Bits(x Var) int { return bits.Len64(uint64(vs.Whole(x).Width())) }

func (p *Printer) name(x Var, negated bool) {
	if negated {
		p.Text = append(p.Text, '~')
	}
	p.Text = strconv.AppendInt(append(p.Text, 'v'), int64(x>>1), 10)
}

// Literal appends an atom that the declared bounds do not decide.
func (p *Printer) Literal(a Atom) {
	if p.name(a.Var, a.Var.IsNeg()); a.Var.IsNeg() {
		a = a.Not()
	}
	switch {
	case p.IsBool(a.Var):
	case a.Min < 0:
		p.Text = strconv.AppendInt(append(p.Text, "gm"...), -a.Min, 10)
	default:
		p.Text = strconv.AppendInt(append(p.Text, 'g'), a.Min, 10)
	}
	p.Text = append(p.Text, ' ')
}

// Bit appends the k-th bit of an integer, or its negation.
func (p *Printer) Bit(x Var, k int, negated bool) {
	p.name(x, negated)
	p.Text = append(strconv.AppendInt(append(p.Text, 'b'), int64(k), 10), ' ')
}

func (p *Printer) number(n *big.Int) {
	if n.IsInt64() {
		p.Text = append(strconv.AppendInt(p.Text, n.Int64(), 10), ' ')
	} else {
		p.Text = append(n.Append(p.Text, 10), ' ')
	}
}

func (p *Printer) times(a, b int64) *big.Int {
	return p.product.Mul(p.product.SetInt64(a), p.factor.SetInt64(b))
}

func (p *Printer) addConstant(a, b int64) { p.degree.Add(&p.degree, p.times(a, b)) }

// add adds a ramp to the sum, as its greatest value less the literals that it appends.
func (p *Printer) add(r Ramp) {
	switch parts := p.Of(r.Var).Parts; {
	case r.IsStep() && p.Given(r.Top().Not()):
	case r.IsStep():
		if p.addConstant(r.Coef, 1); !p.Given(r.Top()) {
			p.number(&p.product)
			p.Literal(r.Top().Not())
		}
	case parts != nil:
		p.addConstant(r.Coef, p.Min(r.Var)-r.Low)
		for _, part := range parts {
			if part.Coef = r.Coef; r.Var.IsNeg() {
				part = part.Opposite()
			}
			p.add(part)
		}
	default:
		top := -p.Min(r.Var.Abs())
		if !r.Var.IsNeg() {
			top = p.Min(r.Var) + 1<<p.Bits(r.Var) - 1
		}
		p.addConstant(r.Coef, top-r.Low)
		for k := range p.Bits(r.Var) {
			p.number(p.times(r.Coef, 1<<k))
			p.Bit(r.Var, k, !r.Var.IsNeg())
		}
	}
}

func (p *Printer) end() {
	p.Text = append(p.Text, ">= "...)
	p.number(&p.degree)
}

// Row appends a row.
func (p *Printer) Row(r Row) {
	p.degree.SetInt64(-r.Bound)
	for _, ramp := range r.Ramps {
		p.add(ramp)
	}
	p.end()
}

// Clause appends a clause.
func (p *Printer) Clause(atoms []Atom) {
	degree := "1 "
	for _, a := range atoms {
		if p.Given(a) {
			degree = "0 "
		} else if !p.Given(a.Not()) {
			p.Text = append(p.Text, "1 "...)
			p.Literal(a)
		}
	}
	p.Text = append(append(p.Text, ">= "...), degree...)
}

// Definition appends that the bits of an integer reach the bound of a, if a holds.
func (p *Printer) Definition(a Atom) {
	opposite := p.Whole(a.Var.Neg())
	p.degree.SetInt64(a.Min + opposite.Low)
	if p.add(opposite); !p.Given(a) {
		p.number(&p.degree)
		p.Literal(a.Not())
	}
	p.end()
}

// Write writes the formula in the OPB format. Comments name each variable and constraint.
func (f *Formula) Write(w io.Writer) error {
	out, p := bufio.NewWriter(w), Printer{Variables: f.Variables}
	flush := func() {
		_, _ = out.Write(append(p.Text, ";\n"...)) // Flush reports a failure
		p.Text = p.Text[:0]
	}
	f.writeLegend(out)
	if f.Model.Goal != model.Satisfy {
		p.Text = append(p.Text, "min: "...)
		if p.degree.SetInt64(-f.Cost.Max()); f.Cost.Width() > 0 {
			p.add(f.Cost.Opposite())
		}
		p.number(p.degree.Neg(&p.degree))
		flush()
	}
	fmt.Fprintln(out, "* the bounds and the atoms of the integers")
	for _, a := range f.Atoms {
		p.Definition(a)
		flush()
	}
	for i := range f.Constraints {
		c := &f.Constraints[i]
		if i == 0 || c.Source != f.Constraints[i-1].Source {
			fmt.Fprintln(out, "*", f.describe(c.Source))
		}
		if c.IsClause() {
			p.Clause(c.Clause)
		} else {
			p.Row(c.Unconditional())
		}
		flush()
	}
	return out.Flush()
}

func (f *Formula) describe(source int32) string {
	switch source {
	case Channel:
		return "gaps and values"
	case Declared:
		return "domains"
	}
	sources := f.Model.Sources
	i, named := slices.BinarySearchFunc(sources, int(source), func(s model.Source, c int) int { return cmp.Compare(s.First, c) })
	if named {
		return fmt.Sprintf("constraint %d, %.200s", source+1, oneLine(sources[i].Name))
	}
	return fmt.Sprintf("constraint %d, %.200s", source+1, f.Model.Constraint(int(source)))
}

// Name returns what the model's author calls x.
func Name(m *model.Model, x model.Var) string {
	if int(x) < len(m.Names) {
		return oneLine(m.Names[x])
	}
	return x.String()
}

// oneLine keeps a name from ending its comment.
func oneLine(name string) string {
	if strings.ContainsFunc(name, unicode.IsControl) {
		return strconv.Quote(name)
	}
	return name
}

func (f *Formula) writeLegend(out io.Writer) {
	fmt.Fprintln(out, "* An integer v7 is its least value plus the bits v7b0, v7b1, ...; v7g3 is [v7 >= 3], and v7gm3 is [v7 >= -3].")
	for x, v := range f.Views {
		switch p := (Printer{Variables: f.Variables}); {
		case v.Width() == 0:
			fmt.Fprintf(out, "* %s = %d\n", Name(f.Model, model.Var(x)), v.Offset)
		case v.IsStep():
			p.Literal(v.Top())
			fmt.Fprintf(out, "* %s = %s%+d\n", Name(f.Model, model.Var(x)), p.Text, v.Offset)
		default:
			fmt.Fprintf(out, "* %s = %sv%d %+d\n", Name(f.Model, model.Var(x)), "-"[:v.Var&1], v.Var>>1, v.Offset-v.Low)
		}
	}
	for i, v := range f.Variables[1:] {
		if v.Owner != One {
			fmt.Fprintf(out, "* v%d = [v%d = %d]\n", i+1, v.Owner>>1, v.Value)
		} else {
			fmt.Fprintf(out, "* v%d in %d..%d\n", i+1, v.Domain.Min(), v.Domain.Max())
		}
	}
}
