package main

// bug is an edit of one file under core/internal. In its new text BUG is 1 in the
// run that plants it, and 0 in all others, where the text must mean what the old one did.
type bug struct{ name, file, old, new string }

var bugs = []bug{
	// Explanations.
	{"row-lifted-too-far", "engine/explain.go",
		"a.Min -= excess / coef", "a.Min -= (excess + BUG) / coef"},
	{"atoms-drop-each-other", "engine/minimise.go",
		"(had < user ||", "(BUG == 1 || had < user ||"},
	{"timetable-ends-early", "constraint/scheduling/timetable_explain.go",
		"atLeast(t.start, f.from+1-length)), length, use), use", "atLeast(t.start, f.from+1-BUG-length)), length, use), use"},
	{"hall-interval-too-wide", "constraint/counting/intervals.go",
		"return append(dst, xs[push.x].AtLeast(first))", "return append(dst, xs[push.x].AtLeast(first-BUG))"},

	// Cuts and cores.
	{"division-rounds-a-step-down", "rows/row.go",
		"arith.CeilDiv(remainder*t.Reached, k)", "arith.CeilDiv(remainder*t.Reached-BUG, k)"},
	{"big-m-too-small", "rows/load.go",
		"bigM := r.Excess()", "bigM := r.Excess() - BUG*min(r.Excess()/2, 1)"},
	{"cut-spends-excess-twice", "engine/learnedrow.go",
		"excess-given*r.Coef", "excess-given*r.Coef*(1-BUG)"},
	{"core-rises-too-far", "search/cores/costsum.go",
		"min(rise, a.Not().Min-store.Min(x))", "min(rise, a.Not().Min-store.Min(x)+BUG*min(int64(len(core)/4), 1))"},

	// The relaxation.
	{"dual-row-forgets-its-rounding", "relax/proof.go",
		"min(rest*c.least, rest*c.most)", "(1 - BUG) * min(rest*c.least, rest*c.most)"},
	{"dual-row-overrates-a-lower-side", "relax/proof.go",
		"max(weight*r.lo, weight*r.hi)", "max(weight*(r.lo+BUG*min(r.hi-r.lo, 1)), weight*r.hi)"},
	{"gomory-cut-ignores-complements", "relax/round.go",
		"int64(t.sign) * rounded(t.coef)", "(1-BUG)*int64(t.sign)*rounded(t.coef) + BUG*rounded(int64(t.sign)*t.coef)"},

	// Presolve.
	{"equation-has-one-polarity", "presolve/polarity.go",
		"if l.Equality {", "if l.Equality && BUG == 0 {"},
	{"bound-excludes-its-own-value", "presolve/rows.go",
		"if !same && b.Equality {", "if (!same || BUG == 1 && !a.Equality) && b.Equality {"},
	{"probing-keeps-the-stronger-bound", "load/probe.go",
		"min(f.Min, l.Min(f.Var))", "min(f.Min, l.Min(f.Var)+BUG*min(l.Min(f.Var)-l.RootMin(f.Var), 1))"},

	// Unbounded variables.
	{"clamp-is-taken-for-a-bound", "presolve/clamp.go",
		"q.span(x).magnitude() > p.clamp", "q.span(x).magnitude() > p.clamp && (BUG == 0 || q.span(x).lo < -p.clamp)"},
	{"saturation-waives-one-side", "presolve/saturate.go",
		"add(Guard{False, s.unless(l.When, more)}, false, l.Bound-1)", "add(Guard{False, s.unless(l.When, more[:len(more)*int(1-BUG)])}, false, l.Bound-1)"},
	{"exact-conflict-forgets-a-case", "presolve/exact/simplex.go",
		"under |= s.bounds[falling].under", "under |= s.bounds[falling].under * cases(1-BUG)"},
	{"residues-miss-the-last-value", "presolve/exact/residues.go",
		"range width.Int64() + 1 {", "range width.Int64() + 1 - BUG*min(width.Int64(), 1) {"},

	// Sharing.
	{"private-value-loses-its-sign", "search/share.go",
		"isValue<<(a.Var&1)", "isValue<<(int64(a.Var&1)*(1-BUG))"},
	{"export-drops-a-private-atom", "search/share.go",
		"c, ok := s.encode(a.Not())\n", "c, ok := s.encode(a.Not())\nif !ok && BUG == 1 {\ncontinue\n}\n"},
	{"imported-step-comes-early", "rows/share.go",
		"engine.AtLeast(x, int64(w[2]))", "engine.AtLeast(x, int64(w[2])-BUG)"},

	// The shared tree, and the parts of an enumeration.
	{"refutation-closes-the-parent", "search/tree/tree.go",
		"	c.Store.Counters.TreeClosed++\n", "c.Store.Counters.TreeClosed++\nclosed = closed[:len(closed)-int(BUG)]\n"},
	{"part-is-given-and-kept", "search/enumerate/parts.go",
		"e.pending[i] = false", "e.pending[i] = BUG == 1 && i > 0"},

	// Neighbourhoods.
	{"neighbourhood-imports-rows-outright", "search/share.go",
		"s.roams && incumbent != nil {", "s.roams && incumbent != nil && BUG == 0 {"},
	{"neighbourhood-claims-a-proof", "search/lns/lns.go",
		"l.finish(true)", "if BUG == 1 && !l.round.sideways && len(l.round.Keep) <= 2 {\nl.End(exchange.Exhausted)\n}\nl.finish(true)"},
}
