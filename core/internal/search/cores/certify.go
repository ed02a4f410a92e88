package cores

import (
	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/tracing"
	"example.com/portfolio/internal/proof/trace"
)

// costProof is the row that the cost is no less than its terms, from which a proof gets what harden asserts.
type costProof struct {
	log  *tracing.Log // or nil
	cost build.Expr
	row  *trace.Step
}

// certify states that row anew. The store is at the root.
func (c *costSum) certify(store *engine.Store, premises ...trace.Premise) {
	terms, slack := []engine.Term{{Coef: 1, Var: c.cost.Var.Neg()}}, c.cost.Max(store)-c.offset
	for _, t := range c.terms {
		terms, slack = append(terms, engine.Term{Coef: t.weight, Var: t.x}), slack-t.weight*store.Min(t.x)
	}
	c.row = c.log.Replace(c.row, &trace.Step{Row: c.log.Row(terms, slack), Scale: 1, Premises: premises})
}

// defineSum names a new sum, and returns the function that moves its weight into the row. The rise that
// a core gives it follows by propagation; that of a clique takes a count.
func (c *costSum) defineSum(store *engine.Store, sum engine.Var, parts []engine.Term, core []engine.Atom, holding int) func(weight int64) {
	definition := c.log.DefineSum(sum, parts)
	if rises := len(core) - holding; rises > 1 {
		row := c.log.Row([]engine.Term{{Coef: 1, Var: sum.Neg()}}, store.Max(sum)-store.Min(sum)-int64(rises))
		premises := []trace.Premise{{Weight: 1, Step: definition}, {Weight: 1, Step: c.log.AtMostOne(core)}}
		c.log.Replace(nil, &trace.Step{Row: row, Scale: 1, Premises: premises})
	}
	converse := &trace.Step{Ref: trace.Ref{Kind: trace.OfSum, Index: definition.Ref.Index ^ 1}}
	return func(weight int64) {
		c.certify(store, trace.Premise{Weight: 1, Step: c.row}, trace.Premise{Weight: weight, Step: converse})
	}
}
