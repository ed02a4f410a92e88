package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/portfolio/benchmarks/internal/estimate"
	"example.com/portfolio/benchmarks/internal/results"
	"example.com/portfolio/internal/spelling"
)

type tableKind struct {
	name string
	make func(*Study) []Table
}

func tableKinds() []tableKind {
	return []tableKind{
		{"faults", (*Study).faultTable},
		{"outcomes", (*Study).outcomeTable},
		{"scores", (*Study).scoreTable},
		{"comparison", (*Study).comparisonTables},
		{"work", (*Study).workTables},
		{"conflicts", (*Study).conflictTables},
		{"analysis", (*Study).analysisTable},
		{"stats", (*Study).statsTable},
		{"problems", (*Study).problemTables},
		{"instances", (*Study).instanceTable},
		{"configurations", (*Study).configurationTable},
	}
}

// TableKinds lists what Tables takes.
func TableKinds() (names []string) {
	for _, kind := range tableKinds() {
		names = append(names, kind.name)
	}
	return names
}

// Tables returns the tables of the given kinds that have something to show.
func (s *Study) Tables(kinds []string) ([]Table, error) {
	var tables []Table
	for _, kind := range kinds {
		i := slices.Index(TableKinds(), kind)
		if i < 0 {
			return nil, fmt.Errorf("there is no table %q%s; there are %s", kind, spelling.Hint(kind, TableKinds()), strings.Join(TableKinds(), ", "))
		}
		if s.tables[kind] == nil {
			s.tables[kind] = tableKinds()[i].make(s)
		}
		for _, table := range s.tables[kind] {
			if table.Kind = kind; len(table.Rows) > 0 {
				tables = append(tables, table)
			}
		}
	}
	return tables, nil
}

func (s *Study) faultTable() []Table {
	t := Table{
		Title: "FAULTS", Caption: "Each of these runs counts as unfinished, with no solution. A case that did not flatten is not scored.",
		Header: []string{"configuration", "instance", "seed", "fault", "cause"},
	}
	for _, f := range s.Faults {
		t.Rows = append(t.Rows, []Cell{text(f.Run.Config.Name), text(f.Run.Instance.Name), text(fmt.Sprint(f.Run.Seed)), text(f.Kind()), text(f.Why)})
	}
	return []Table{t}
}

func (s *Study) outcomeTable() []Table {
	t := Table{
		Title: "Outcomes", Caption: "Every case is in one column. A feasible run stopped with a solution and no proof, and an unknown one with neither.",
		Header: []string{"configuration", "finished", "feasible", "unknown", "out of memory", "faults", "not run"},
	}
	for _, c := range s.columns {
		var finished, faults, missing int
		unfinished := map[results.Status]int{}
		for _, run := range c.all {
			switch {
			case run == nil:
				missing++
			case !s.sound(run):
				faults++
			case s.finished(run):
				finished++
			default:
				unfinished[run.Status]++
			}
		}
		t.Rows = append(t.Rows, []Cell{
			text(c.Name), count(finished), count(unfinished[results.Feasible]), count(unfinished[results.Unknown]),
			count(unfinished[results.OutOfMemory]), count(faults), count(missing),
		})
	}
	return []Table{t}
}

// totals are one configuration's sums over the complete cases.
type totals struct {
	finished, alone                     int
	par2, challenge, integral, marginal float64
}

func (s *Study) scoreTable() []Table {
	sums, best, optimising := make([]totals, len(s.columns)), totals{}, 0.0
	for _, i := range s.instances {
		for _, at := range i.cases {
			if _, complete := slices.BinarySearch(s.complete, at); complete {
				s.score(i, at, sums, &best)
				if i.reference != nil {
					optimising++
				}
			}
		}
	}
	n, none := float64(len(s.complete)), math.NaN()
	t := Table{
		Title: fmt.Sprintf("Scores on %d cases", len(s.complete)),
		Caption: "PAR2 is the mean time in seconds, where an unfinished run costs twice its limit. The Challenge score sums the points won " +
			"against every other configuration. The primal integral is the mean, in seconds, over the cases with an objective. The virtual best takes " +
			"the best run of each case. A configuration's marginal contribution is what the virtual best would lose without it.",
		Header: []string{"configuration", "finished", "PAR2", "Challenge score", "primal integral", "marginal finished", "marginal PAR2"},
	}
	for _, c := range s.columns {
		sum := sums[c.index]
		t.Rows = append(t.Rows, []Cell{
			text(c.Name), count(sum.finished), number(sum.par2/n, 3), number(sum.challenge, 1), number(sum.integral/optimising, 3),
			count(sum.alone), number(sum.marginal/n, 3),
		})
	}
	if len(s.columns) > 1 {
		t.Rows = append(t.Rows, []Cell{
			text(virtualBest), count(best.finished), number(best.par2/n, 3), count(none), number(best.integral/optimising, 3), count(none), count(none),
		})
	}
	return []Table{t}
}

const virtualBest = "(virtual best)"

// score adds one case to each configuration's sums and to the virtual best's.
func (s *Study) score(i *instance, at int, sums []totals, best *totals) {
	var fastest, finisher, finishers int
	least, second, integral := math.Inf(1), math.Inf(1), math.Inf(1)
	for _, c := range s.columns {
		run, sum := c.runs[at], &sums[c.index]
		cost := s.par2(run)
		if sum.par2 += cost; cost < least {
			fastest, least, second = c.index, cost, least
		} else {
			second = min(second, cost)
		}
		if s.finished(run) {
			sum.finished, finisher, finishers = sum.finished+1, c.index, finishers+1
		}
		if i.reference != nil {
			area := s.primalIntegral(run, *i.reference)
			sum.integral, integral = sum.integral+area, min(integral, area)
		}
		for _, other := range s.columns {
			if other != c {
				sum.challenge += s.challengePoints(run, other.runs[at])
			}
		}
	}
	if len(s.columns) == 1 {
		second = 2 * s.columns[0].TimeLimit
	}
	if finishers == 1 {
		sums[finisher].alone++
	}
	if i.reference != nil {
		best.integral += integral
	}
	sums[fastest].marginal += second - least
	best.finished, best.par2 = best.finished+min(finishers, 1), best.par2+least
}

const comparisonCaption = "Score is the share of one point a case: a proof wins, then the better objective, and two proofs split it by time, so 0.5 is a draw. " +
	"Time is the geometric mean of the ratios, with 0.25 s added to each time and an unfinished run at twice its limit, where either side finished. " +
	"Memory is the same mean for peak memory. Conflicts are quartiles of the ratios, where both finished and the baseline had at least 100. " +
	"Brackets hold 95% confidence intervals over the instances." + testCaption

const testCaption = " A p-value is that of Wilcoxon's two-sided signed-rank test, paired by instance, with no correction for the number of comparisons."

var comparisonHeader = []string{"configuration", "finished", "baseline finished", "cases", "score", "time", "memory", "conflicts q1", "median", "q3", "of instances"}

func (s *Study) comparisonRow(instances []*instance, c, baseline *column) []Cell {
	var shared, ours, theirs int
	for _, i := range instances {
		for _, at := range i.cases {
			if a, b := c.runs[at], baseline.runs[at]; a != nil && b != nil {
				shared, ours, theirs = shared+1, ours+one(s.finished(a)), theirs+one(s.finished(b))
			}
		}
	}
	of := func(m measure) []float64 { return sample(instances, c, baseline, m) }
	shares, conflicts := of(s.share), of(s.logConflicts)
	row := []Cell{
		text(c.Name), count(ours), count(theirs), count(shared),
		ratio(meanScore(shares)).testedBy(shares, draw), meanRatio(of(s.logTime)), meanRatio(of(logMemory)),
	}
	return append(append(row, ratioQuantiles(conflicts, 0.25, 0.5, 0.75)...), count(len(conflicts)))
}

func meanRatio(logarithms []float64) Cell {
	return ratio(estimate.Mean(logarithms).Exp()).testedBy(logarithms, 0)
}

// ratioQuantiles puts the test beside the median.
func ratioQuantiles(logarithms []float64, points ...float64) []Cell {
	cells, median := quantiles(ratios(logarithms), points...), slices.Index(points, 0.5)
	cells[median] = cells[median].testedBy(logarithms, 0)
	return cells
}

func one(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

func quantiles(sample []float64, points ...float64) (cells []Cell) {
	for _, p := range points {
		cells = append(cells, ratio(estimate.Quantile(sample, p)))
	}
	return cells
}

func (s *Study) comparisonTables() (tables []Table) {
	for _, baseline := range s.baselines {
		t := Table{Title: "Against " + baseline.Name, Caption: comparisonCaption, Header: comparisonHeader}
		for _, c := range s.rivals(baseline) {
			t.Rows = append(t.Rows, s.comparisonRow(s.instances, c, baseline))
		}
		tables = append(tables, t)
	}
	return tables
}

func (s *Study) problemTables() (tables []Table) {
	for _, baseline := range s.baselines {
		t := Table{
			Title: "Against " + baseline.Name + ", by problem", Caption: "The figures of the comparison, for each problem's instances.",
			Header: append([]string{"problem"}, comparisonHeader...),
		}
		for _, group := range s.problems() {
			for _, c := range s.rivals(baseline) {
				t.Rows = append(t.Rows, append([]Cell{text(group[0].Problem)}, s.comparisonRow(group, c, baseline)...))
			}
		}
		tables = append(tables, t)
	}
	return tables
}

// boxPoints are the quantiles of the paper's box plots.
var boxPoints = []float64{0.1, 0.25, 0.5, 0.75, 0.9}

func (s *Study) conflictTables() (tables []Table) {
	for _, baseline := range s.baselines {
		t := Table{
			Title:   "Conflicts against " + baseline.Name + ", where a row was learned",
			Caption: "Quantiles of the ratios of conflicts, on the instances that both finished and where either learned a linear inequality." + testCaption,
			Header:  []string{"configuration", "instances", "10%", "q1", "median", "q3", "90%"},
		}
		for _, c := range s.rivals(baseline) {
			if values := sample(s.instances, c, baseline, s.logConflictsWithRows); len(values) > 0 {
				t.Rows = append(t.Rows, append([]Cell{text(c.Name), count(len(values))}, ratioQuantiles(values, boxPoints...)...))
			}
		}
		tables = append(tables, t)
	}
	return tables
}

// outcome is one way in which a linear analysis ends.
type outcome struct{ name, stat string }

// outcomes has the success first.
var outcomes = []outcome{
	{"learned a row", "llgLearnedRows"}, {"rounding", "llgFailedRounding"}, {"met a clause", "llgFailedClause"},
	{"cancelled out", "llgFailedCancelled"}, {"overflow", "llgFailedOverflow"}, {"decision", "llgFailedDecision"},
	{"effort", "llgFailedEffort"},
}

func (c *column) values(stat string) (values []float64) {
	for _, run := range c.runs {
		if run == nil {
			continue
		}
		if value, ok := run.Stats.Number(stat); ok {
			values = append(values, value)
		}
	}
	return values
}

func total(values []float64) (sum float64) {
	for _, value := range values {
		sum += value
	}
	return sum
}

func (s *Study) analysisTable() []Table {
	t := Table{
		Title: "How linear analyses end, with causes in % of the failures", Caption: "Summed over all runs. Successes are in percent of the analyses, and each cause in percent of the failures.",
		Header: []string{"configuration", "analyses"},
	}
	for _, o := range outcomes {
		t.Header = append(t.Header, o.name+" %")
	}
	for _, c := range s.columns {
		attempts := total(c.values("llgAttempts"))
		if attempts == 0 {
			continue
		}
		counts := make([]float64, len(outcomes))
		for i, o := range outcomes {
			counts[i] = total(c.values(o.stat))
		}
		row := []Cell{text(c.Name), count(attempts), number(100*counts[0]/attempts, 1)}
		for _, failed := range counts[1:] {
			row = append(row, number(100*failed/total(counts[1:]), 1))
		}
		t.Rows = append(t.Rows, row)
	}
	return []Table{t}
}

func (s *Study) statsTable() []Table {
	t := Table{
		Title: "Statistics", Caption: "Over the runs that have the statistic, finished or not.",
		Header: []string{"statistic", "configuration", "runs", "overall", "q1", "median", "q3"},
	}
	for _, stat := range s.stats {
		for _, c := range s.columns {
			values, overall := c.statistic(stat)
			t.Rows = append(t.Rows, append([]Cell{text(stat), text(c.Name), count(len(values)), number(overall, 2)}, quantiles(values, 0.25, 0.5, 0.75)...))
		}
	}
	return []Table{t}
}

// statistic returns each run's value of "a" and their sum, or of "a/b" and the ratio of the sums.
func (c *column) statistic(name string) (values []float64, overall float64) {
	above, below, divided := strings.Cut(name, "/")
	if !divided {
		values = c.values(name)
		return values, total(values)
	}
	for _, run := range c.runs {
		if run != nil && run.Stats.Count(below) != 0 {
			values = append(values, run.Stats.Count(above)/run.Stats.Count(below))
		}
	}
	return values, total(c.values(above)) / total(c.values(below))
}

func (s *Study) instanceTable() []Table {
	t := Table{
		Title: "Instances", Caption: "Medians over the seeds. A dash stands where not every seed finished.",
		Header: []string{"instance"},
	}
	for _, c := range s.columns {
		t.Header = append(t.Header, c.Name+" seconds", c.Name+" conflicts")
	}
	for _, i := range s.instances {
		row := []Cell{text(i.Name)}
		for _, c := range s.columns {
			var times, conflicts []float64
			for _, at := range i.cases {
				run := c.all[at]
				if run == nil || !s.finished(run) {
					times, conflicts = nil, nil
					break
				}
				times = append(times, run.Seconds)
				if failures, ok := run.Stats.Number("failures"); ok {
					conflicts = append(conflicts, failures)
				}
			}
			row = append(row, number(estimate.Quantile(times, 0.5).Value, 3), count(estimate.Quantile(conflicts, 0.5).Value))
		}
		t.Rows = append(t.Rows, row)
	}
	return []Table{t}
}

func (s *Study) configurationTable() []Table {
	t := Table{Title: "Configurations", Header: []string{"configuration", "solver", "flags", "library", "seconds", "MiB", "stands for"}}
	for _, c := range s.columns {
		t.Rows = append(t.Rows, []Cell{
			text(c.Name), text(c.Solver), text(strings.Join(c.Args, " ")), text(c.Library), number(c.TimeLimit, 1), count(c.MemoryLimitMiB),
			text(strings.Join(c.Aliases, "; ")),
		})
	}
	return []Table{t}
}
