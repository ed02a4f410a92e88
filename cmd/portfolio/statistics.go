package main

import (
	"fmt"
	"io"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"

	"example.com/portfolio/core"
	"example.com/portfolio/fzn"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/memory"
	"example.com/portfolio/internal/model"
	"example.com/portfolio/sharing"
	"example.com/portfolio/worker"
)

const megabyte = 1 << 20

// block is a block of MiniZinc statistics.
type block []byte

func (b *block) count(name string, value int64) {
	*b = fmt.Appendf(*b, "%%%%%%mzn-stat: %s=%d\n", name, value)
}

func (b *block) real(name string, value float64) {
	*b = fmt.Appendf(*b, "%%%%%%mzn-stat: %s=%.6f\n", name, value)
}

func (b *block) text(name, value string) {
	*b = fmt.Appendf(*b, "%%%%%%mzn-stat: %s=%q\n", name, value)
}

// messages adds counts such as exportedClauses, or worker0ExportedClauses.
func (b *block) messages(prefix string, counts sharing.Counts) {
	b.count(prefix+"Bounds", counts.Bounds)
	b.count(prefix+"Clauses", counts.Clauses)
	b.count(prefix+"Rows", counts.Rows)
}

// objective adds a value of the problem's objective, in its type.
func (b *block) objective(problem *fzn.Problem, name string, integer int64, float float64) {
	if modelOf(problem).HasFloatObjective() {
		*b = fmt.Appendf(*b, "%%%%%%mzn-stat: %s=%s\n", name, model.AppendFloat(nil, float))
	} else {
		b.count(name, integer)
	}
}

func modelOf(problem *fzn.Problem) *model.Model { return model.Open((*model.Handle)(problem.Model())) }

func optimises(problem *fzn.Problem) bool { return modelOf(problem).Goal != model.Satisfy }

// goalValues returns what each goal is worth in a solution, as literals.
func goalValues(problem *fzn.Problem, s core.Solution) (values []string) {
	m := modelOf(problem)
	for _, aim := range m.Aims() {
		if v := s.Value(core.Var(m.Numbering.Number(aim.Var))); m.IsFloat(aim.Var) {
			values = append(values, string(model.AppendFloat(nil, model.FloatOf(v))))
		} else {
			values = append(values, strconv.FormatInt(v, 10))
		}
	}
	return values
}

// statisticsWith returns the few statistics that go with a solution of an optimisation problem.
func (p *printer) statisticsWith(s core.Solution) []byte {
	var b block
	b.objective(p.problem, "objective", s.Objective(), s.FloatObjective())
	if bound := exchange.ProvenOf(exchange.Handle(s)); bound.Known {
		b.objective(p.problem, "objectiveBound", bound.Value, bound.Exact)
	}
	if goals := goalValues(p.problem, s); len(goals) > 1 {
		b.text("goals", strings.Join(goals, ", "))
	}
	b.real("solveTime", max(time.Since(p.started)-p.readTime-p.monitor.Result().LoadTime, 0).Seconds())
	return append(b, "%%%mzn-stat-end\n"...)
}

func (p *printer) statisticsOf(result worker.Result) []byte {
	var b block
	elapsed := time.Since(p.started)
	initTime := p.readTime + result.LoadTime
	if len(result.Workers) == 0 {
		initTime = elapsed
	}
	if result.Solutions > 0 && optimises(p.problem) {
		b.objective(p.problem, "objective", result.Best.Objective(), result.Best.FloatObjective())
	}
	if result.HasBound {
		b.objective(p.problem, "objectiveBound", result.Bound, result.FloatBound)
	}
	if result.Stop != worker.NotStopped {
		b.text("stopReason", result.Stop.String())
	}
	if p.problem != nil && !optimises(p.problem) {
		result.Solutions = p.printed // others may have been on their way
	}
	b.count("solutions", result.Solutions)
	b.real("initTime", initTime.Seconds())
	b.real("solveTime", (elapsed - initTime).Seconds())
	b.real("peakMem", float64(memory.Peak())/megabyte)
	b.count("variables", int64(result.Variables))
	b.count("boolVariables", int64(result.Booleans))
	b.count("intVariables", int64(result.Variables-result.Booleans))
	if p.problem != nil && modelOf(p.problem).HasFloats() {
		b.count("floatVariables", int64(modelOf(p.problem).NumFloats()))
	}
	b.count("propagators", int64(result.Propagators))
	for name, value := range result.Stats.All() {
		b.count(name, value)
	}
	b.count("pathTicks", result.PathTicks)
	b.count("workers", int64(len(result.Workers)))
	var exported, imported sharing.Counts
	for _, w := range result.Workers {
		exported, imported = sum(exported, w.Traffic.Exported), sum(imported, w.Traffic.Imported)
	}
	b.messages("exported", exported)
	b.messages("imported", imported)
	for i, w := range result.Workers {
		b.worker(fmt.Sprint("worker", i), w)
	}
	if p.Cluster != nil {
		b.helpers(result)
	}
	return append(b, "%%%mzn-stat-end\n"...)
}

func sum(a, b sharing.Counts) sharing.Counts {
	return sharing.Counts{Bounds: a.Bounds + b.Bounds, Clauses: a.Clauses + b.Clauses, Rows: a.Rows + b.Rows}
}

func used(s core.Stats) sharing.Counts {
	return sharing.Counts{Bounds: s.Get("usedBounds"), Clauses: s.Get("usedClauses"), Rows: s.Get("usedRows")}
}

func (b *block) worker(prefix string, w worker.Report) {
	b.text(prefix+"Strategy", w.Strategy.String())
	b.text(prefix+"State", w.State.String())
	b.count(prefix+"Solutions", w.Solutions)
	for _, name := range []string{"ticks", "failures", "propagations", "nogoods", "llgLearnedRows"} {
		b.count(prefix+strings.ToUpper(name[:1])+name[1:], w.Stats.Get(name))
	}
	b.count(prefix+"Bytes", w.Bytes)
	b.count(prefix+"BusBytes", w.Traffic.Bytes)
	b.messages(prefix+"Exported", w.Traffic.Exported)
	b.messages(prefix+"Imported", w.Traffic.Imported)
	b.messages(prefix+"Used", used(w.Stats))
	for peer, messages := range w.Traffic.From {
		if messages > 0 {
			b.count(fmt.Sprint(prefix, "From", peer), messages)
		}
	}
}

// writeWorkers writes the table that ends the log.
func writeWorkers(out io.Writer, result worker.Result) {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "worker\tstate\tsolutions\tfailures\tticks\texported\timported\tused\tMB\tstrategy")
	for i, w := range result.Workers {
		fmt.Fprintf(table, "%d\t%s\t%d\t%d\t%d\t%d\t%d\t%d\t%.1f\t%s\n",
			i, w.State, w.Solutions, w.Stats.Get("failures"), w.Stats.Get("ticks"),
			w.Traffic.Exported.Total(), w.Traffic.Imported.Total(), used(w.Stats).Total(), float64(w.Bytes)/megabyte, w.Strategy)
	}
	table.Flush()
	writeHelpers(out, result.Helpers)
}
