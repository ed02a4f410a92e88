package llg_test

import (
	"bytes"
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/portfolio/core"
	"example.com/portfolio/core/internal/assembly"
	"example.com/portfolio/core/internal/build/buildtest"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/options"
	"example.com/portfolio/internal/stats"
	"example.com/portfolio/strategies"
)

var rounds = flag.Uint64("rounds", 150, "the number of random models")

// recorder is the link of a solver without peers. It keeps the solutions and the
// exported rows, and hands out the rows of its inbox.
type recorder struct {
	solutions   []*exchange.Solution
	rows, inbox []exchange.Message
	counters    stats.Counters
}

func (r *recorder) Stopped() bool                 { return false }
func (r *recorder) Submit(s *exchange.Solution)   { r.solutions = append(r.solutions, s) }
func (r *recorder) Incumbent() *exchange.Solution { return nil }
func (r *recorder) ProveBound(int64)              {}
func (r *recorder) ProvenBound() int64            { return math.MinInt64 }
func (r *recorder) Wants(q exchange.Quality) bool { return q.Kind == exchange.Row }

func (r *recorder) Export(m *exchange.Message) {
	// What follows a solution holds only for the solutions not yet found.
	if len(r.solutions) == 0 {
		r.rows = append(r.rows, exchange.Message{Quality: m.Quality, Words: slices.Clone(m.Words)})
	}
}

func (r *recorder) Import(m *exchange.Message) bool {
	if len(r.inbox) == 0 {
		return false
	}
	m.Quality, m.Words, r.inbox = r.inbox[0].Quality, append(m.Words[:0], r.inbox[0].Words...), r.inbox[1:]
	return true
}

func optionsOf(t testing.TB, strategy string) options.Options {
	s, err := strategies.Parse(strategy)
	require.NoError(t, err)
	return options.Edits(s.Config(core.Config{})).Options()
}

func start(t testing.TB, m *model.Model, opts options.Options, planted []int64, link exchange.Link) exchange.Solver {
	request := exchange.Request{Options: opts, Enumerate: true, Solvers: 1, Planted: planted}
	program, err := assembly.Compile(t.Context(), m, request)
	if err != nil {
		t.Fatalf("%v: %v\n%s", err, planted, text(m))
	}
	return program.NewSolver(opts, 0, link)
}

func text(m *model.Model) string {
	var buffer bytes.Buffer
	if err := m.WriteFlatZinc(&buffer); err != nil {
		return err.Error()
	}
	return buffer.String()
}

// solve finds every solution of m, or the best.
func solve(t *testing.T, m *model.Model, opts options.Options, planted []int64, inbox ...exchange.Message) *recorder {
	r := &recorder{inbox: inbox}
	solver := start(t, m, opts, planted, r)
	for solver.Run(1e6) == exchange.Paused {
		if solver.Counters().Ticks > 2e8 {
			t.Fatalf("%+v: the search does not end\n%s", opts.Linear, text(m))
		}
	}
	r.counters = *solver.Counters()
	return r
}

// draft is a model in the making.
type draft struct {
	model.Model
	*rand.Rand
	vars []model.Var
}

func newDraft(seed uint64) *draft { return &draft{Rand: rand.New(rand.NewPCG(seed, 4))} }

func (d *draft) between(lo, hi int64) int64 { return lo + d.Int64N(hi-lo+1) }

func (d *draft) newVar(domain model.Set) model.Var {
	x := d.NewInt(domain)
	d.vars, d.Outputs = append(d.vars, x), append(d.Outputs, x)
	return x
}

func (d *draft) add(name string, mode model.Mode, control model.Var, args ...model.Arg) {
	id, _ := model.ByName(name)
	if err := d.Add(id, mode, control, args...); err != nil {
		panic(err)
	}
}

func (d *draft) atMost(coefs []int64, xs []model.Var, bound int64) {
	d.add("int_lin_le", model.Enforced, 0, d.IntsArg(coefs...), d.VarsArg(xs...), d.IntsArg(bound))
}

func (d *draft) some(n int, from []model.Var) []model.Var {
	xs := slices.Clone(from)
	d.Shuffle(len(xs), func(i, j int) { xs[i], xs[j] = xs[j], xs[i] })
	return xs[:min(n, len(xs))]
}

func (d *draft) valueOf(x model.Var) int64 {
	values := slices.Collect(d.Domain(x).Values())
	return values[d.IntN(len(values))]
}

// linear adds a constraint that some point meets with little to spare.
func (d *draft) linear(name string, mode model.Mode, control model.Var, size int64) {
	xs := d.some(2+d.IntN(6), d.vars)
	coefs, bound := make([]int64, len(xs)), int64(0)
	for i, x := range xs {
		coefs[i] = d.between(-size, size)
		bound += coefs[i] * d.valueOf(x)
	}
	if name == "int_lin_le" {
		bound += d.between(0, size)
	}
	d.add(name, mode, control, d.IntsArg(coefs...), d.VarsArg(xs...), d.IntsArg(bound))
}

func (d *draft) constraint(bools, ints []model.Var, size int64) {
	one := func(from []model.Var) model.Arg { return d.VarsArg(d.some(1, from)...) }
	mode, control := model.Mode(d.IntN(3)), d.some(1, bools)[0]
	switch d.IntN(20) {
	case 0:
		d.linear("int_lin_eq", mode, control, min(size, 3))
	case 1, 2, 3:
		d.linear("int_lin_ne", mode, control, min(size, 2))
	case 4, 5, 6:
		d.linear("int_lin_le", mode, control, size)
	case 7:
		d.add("int_eq", model.Reified, control, one(ints), d.constants(1, 0, 2))
	case 8:
		d.enforce("bool_clause", d.VarsArg(d.some(2, bools)...), one(bools))
	case 9:
		d.enforce([]string{"int_times", "int_max", "int_div"}[d.IntN(3)], one(ints), one(ints), one(ints))
	case 10:
		d.enforce("array_var_int_element", one(ints), d.VarsArg(d.some(3, d.vars)...), one(ints))
	case 11:
		d.enforce("portfolio_all_different", d.VarsArg(d.some(3, ints)...))
	case 12:
		d.enforce("portfolio_cumulative", d.VarsArg(d.some(4, ints)...), d.constants(4, 1, 3), d.constants(4, 1, 2), d.constants(1, 3, 4))
	default:
		d.linear("int_lin_le", model.Enforced, 0, size)
	}
}

// randomModel has a few thousand assignments, and coefficients up to the edge of 64 bits.
func randomModel(seed uint64) *draft {
	d := newDraft(seed)
	var bools, ints []model.Var
	for range 4 {
		bools = append(bools, d.newVar(model.Range(0, 1)))
		lo := d.between(-2, 1)
		domain := model.Range(lo, lo+d.between(2, 5))
		if d.IntN(4) == 0 {
			domain = model.SetOf(lo, lo+1, lo+3, lo+d.between(4, 7))
		}
		ints = append(ints, d.newVar(domain))
	}
	size := []int64{1, 3, 9, 9, 100, 1 << 20, 1 << 31, 1 << 56}[d.IntN(8)]
	for range 4 + d.IntN(8) {
		d.constraint(bools, ints, size)
	}
	d.Objective = d.some(1, ints)[0]
	d.Search.Phases = []model.Phase{{Vars: d.some(len(d.vars), d.vars), Branch: model.ValueChoice(d.IntN(4))}}
	return d
}

// variants returns the named strategies, and each linear option changed in llg and
// in llg-strong.
func variants(t *testing.T) []options.Options {
	var all []options.Options
	for _, name := range []string{"llg", "llg-noclauses", "llg-slack", "llg-strong", "llg+free", "llg-strong+free", "lcg+lp", "llg+lp", "lcg+lp+free", "llg+lp+free"} {
		all = append(all, optionsOf(t, name))
	}
	for _, base := range []string{"llg", "llg-strong:row-effort=100"} {
		for _, edit := range []string{"auxiliaries=0", "auxiliaries=2", "row-terms=0", "slack-limit=0", "keep-clauses=false", "relax-effort=0", "relax-effort=1000"} {
			all = append(all, optionsOf(t, base+":"+edit))
		}
		for _, name := range []string{"tighten", "read-clauses", "row-conditions", "tight-rows", "shrink-rows", "learn-both", "gomory", "relax-guide", "row-strength"} {
			all = append(all, optionsOf(t, base+":"+name+"=true"), optionsOf(t, base+":"+name+"=false"))
		}
	}
	return slices.Compact(all)
}

func (d *draft) agrees(r *recorder, want [][]int64) bool {
	var got [][]int64
	for _, s := range r.solutions {
		got = append(got, s.Values)
	}
	if d.Goal == model.Satisfy || len(want) == 0 || len(got) == 0 {
		slices.SortFunc(got, slices.Compare)
		return slices.EqualFunc(got, want, slices.Equal)
	}
	best := got[len(got)-1]
	return slices.ContainsFunc(want, func(s []int64) bool { return slices.Equal(s, best) }) &&
		!slices.ContainsFunc(want, func(s []int64) bool { return s[d.Objective] < best[d.Objective] })
}

func TestRandomModelsAgreeWithBruteForce(t *testing.T) {
	var total stats.Counters
	all := variants(t)
	for seed := range *rounds {
		d := randomModel(seed)
		want := buildtest.Solutions(&d.Model)
		if len(want) > 100 || seed%4 == 3 {
			d.Goal = model.Minimize
		}
		var rows []exchange.Message
		for i, opts := range all {
			opts.ShareRowUses = 0
			var planted []int64
			if len(want) > 0 {
				planted = want[d.IntN(len(want))]
			}
			opts.EncodeLimit, opts.HalfReify = int(seed%2*64), false // which may drop the planted solution
			r := solve(t, &d.Model, opts, planted, rows[:len(rows)*(i%2)]...)
			if !d.agrees(r, want) {
				t.Fatalf("seed %d, %+v: %d solutions, of %d\n%s", seed, opts.Linear, len(r.solutions), len(want), text(&d.Model))
			}
			rows = r.rows
			total.Merge(&r.counters)
		}
	}
	for name, count := range map[string]int64{
		"rows": total.LearnedRows, "pushes": total.RowPushes, "imports used": total.UsedRows,
		"auxiliaries": total.Auxiliaries, "reclaimed": total.ReclaimedAuxiliaries,
		"tightened": total.TightenedReasons, "clauses read": total.ClausesRead, "relaxed": total.RelaxationRows, "cuts": total.RelaxationCuts,
		"rounding": total.FailedRounding, "clause": total.FailedClause, "cancelled": total.FailedCancelled,
		"overflow": total.FailedOverflow, "decision": total.FailedDecision,
	} {
		assert.Positive(t, count, "the models never reach: %s", name)
		t.Log(name, count)
	}
}

func pigeonhole(holes int) *draft {
	d := newDraft(0)
	for range (holes + 1) * holes {
		d.newVar(model.Range(0, 1))
	}
	for pigeon := range slices.Chunk(d.vars, holes) {
		d.atMost(slices.Repeat([]int64{-1}, holes), pigeon, -1)
	}
	for h := range holes {
		var hole []model.Var
		for pigeon := range slices.Chunk(d.vars, holes) {
			hole = append(hole, pigeon[h])
		}
		d.atMost(slices.Repeat([]int64{1}, holes+1), hole, 1)
	}
	return d
}

func TestPigeonholeTakesFewConflicts(t *testing.T) {
	for _, strategy := range []string{"llg", "llg-noclauses", "llg-slack", "llg-strong"} {
		r := solve(t, &pigeonhole(30).Model, optionsOf(t, strategy), nil)
		assert.Empty(t, r.solutions, strategy)
		assert.Less(t, r.counters.Failures, int64(100), strategy)
	}
}

func TestStrengthIsMeasuredWithoutChangingTheSearch(t *testing.T) {
	m := &marketSplit(22).Model
	plain := solve(t, m, optionsOf(t, "llg"), nil).counters
	c := solve(t, m, optionsOf(t, "llg:row-strength=true"), nil).counters
	assert.Equal(t, plain.Ticks, c.Ticks)
	assert.Positive(t, c.ClausePushesByRow)
	assert.LessOrEqual(t, c.ClausePushesByRow, c.ClausePushes)
	assert.Positive(t, c.RowPushesByClause)
	assert.Less(t, c.RowPushesByClause, c.SampledRowPushes)
	assert.LessOrEqual(t, c.SampledRowPushes, c.RowPushes)
}

func TestEffortFollowsWhatRowsEarn(t *testing.T) {
	share := func(d *draft) float64 {
		solver := start(t, &d.Model, optionsOf(t, "llg-strong:relax-effort=0"), nil, new(silent))
		for solver.Counters().Ticks < 2e7 {
			require.Equal(t, exchange.Paused, solver.Run(1e6))
		}
		c := solver.Counters()
		return float64(c.AnalysisTicks+c.RowTicks) / float64(c.Ticks)
	}
	// Random clauses of three literals give nothing to count.
	clauses := newDraft(1)
	xs := clauses.newVars(400, 0, 1)
	for range 1800 {
		three, split := clauses.some(3, xs), clauses.IntN(2)+clauses.IntN(2)+clauses.IntN(2)
		clauses.enforce("bool_clause", clauses.VarsArg(three[:split]...), clauses.VarsArg(three[split:]...))
	}
	assert.Less(t, share(clauses), 0.2)

	cover := newDraft(1)
	xs = cover.newVars(150, 0, 1)
	for range 300 {
		cover.atMost([]int64{-1, -1, -1, -1}, cover.some(4, xs), -1)
	}
	cover.minimise(xs)
	assert.Greater(t, share(cover), 0.5)
}

func TestMemoryStaysLevel(t *testing.T) {
	solver := warmSolver(t, "llg-strong:keep-clauses=false")
	before, rows := solver.Bytes(), solver.Counters().LearnedRows
	solver.Run(3e7)
	assert.Greater(t, solver.Counters().LearnedRows, 2*rows)
	assert.Less(t, solver.Bytes(), before*5/4)
}
