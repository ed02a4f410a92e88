package tune

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strings"
	"time"

	"example.com/portfolio/benchmarks/internal/campaign"
	"example.com/portfolio/benchmarks/internal/results"
	"example.com/portfolio/benchmarks/internal/suite"
	"example.com/portfolio/internal/options"
	"example.com/portfolio/strategies"
)

const (
	// A contender is stopped at this multiple of the best time on a case, plus capSlack.
	capFactor = 3
	capSlack  = 50 * time.Millisecond
	// costShift is added to each time, so that start-up noise does not decide.
	costShift = 0.03
	// changeCost is about the share of the time that each changed option must save,
	// so that noise does not load the winner with changes that do nothing.
	changeCost = 0.04
	// The survey ends with so many finished instances, or at so many percent of the budget.
	surveyed, surveyUntil = 4, 15
)

// contender is a lone worker or a whole portfolio, with its runs on the first cases.
type contender struct {
	strategies.Portfolio
	config campaign.Config
	runs   []*results.Run
}

// settings returns what a portfolio sets beyond its named strategies, each as "name=value".
func settings(p strategies.Portfolio) (all []string) {
	for _, edit := range options.Edits(p.Config).List() {
		all = append(all, edit.Name+"="+edit.Value)
	}
	for _, s := range p.Strategies {
		all = append(all, strings.Split(s.String(), ":")[1:]...)
	}
	return all
}

// changes counts a contender's settings that the search has made.
func (t *track) changes(c *contender) int {
	return len(slices.DeleteFunc(settings(c.Portfolio), func(setting string) bool { return slices.Contains(t.given, setting) }))
}

// track is a series of cases: the training instances over and over, with new seeds.
type track struct {
	*tuner
	threads   int
	firstSeed uint64
	until     time.Duration         // the point of the budget at which it closes
	keep      int                   // the least number that a race leaves
	together  bool                  // whether those will run side by side, and should complement each other
	pacer     *contender            // runs each case first and so caps the others' times, without being in the race
	entered   map[string]*contender // by effect
	runs      [][]*results.Run      // every run on each case
	begun     bool
}

// enter returns the contender for a portfolio, and whether it is new.
func (t *track) enter(p strategies.Portfolio) (*contender, bool) {
	config := t.configOf(p, t.threads)
	effect := config.Effect()
	if c := t.entered[effect]; c != nil {
		return c, false
	}
	t.entered[effect] = &contender{Portfolio: p, config: config}
	return t.entered[effect], true
}

// fieldOf enters the portfolios, of which those with one effect count once.
func (t *track) fieldOf(portfolios []strategies.Portfolio) (field []*contender) {
	for _, p := range portfolios {
		if c, isNew := t.enter(p); isNew {
			field = append(field, c)
		}
	}
	return field
}

// race runs a field on up to length cases, and drops its worse half after 2, 4,
// 8… of them. It returns the rest, best first, and how many cases it could afford.
func (t *track) race(ctx context.Context, field []*contender, length int) ([]*contender, int, error) {
	seen := 0
	for rung := 2; seen < length; {
		if t.pacer != nil && t.affordable([]*contender{t.pacer}, seen, min(rung, length)) == min(rung, length) {
			if err := t.advance(ctx, []*contender{t.pacer}, min(rung, length)); err != nil {
				return nil, 0, err
			}
		}
		next := t.affordable(field, seen, min(rung, length))
		if next == seen {
			break
		}
		if err := t.advanceInHeats(ctx, field, next); err != nil {
			return nil, 0, err
		}
		t.begun = true
		if seen, field = next, t.rank(field, next); len(field) == 0 {
			return nil, 0, campaign.Verdict(t.all)
		}
		if seen == rung {
			rung, field = 2*rung, field[:min(len(field), max(t.keep, (len(field)+1)/2))]
		}
	}
	return field, seen, nil
}

// survey has the pacer look for instances that it finishes, and moves those to the
// front. A race that began on one that nobody finishes would cost most and tell least.
func (t *track) survey(ctx context.Context) error {
	var finished, unfinished []suite.Instance
	rest := t.training
	for ; len(rest) > 0 && len(finished) < surveyed && t.spent < t.Budget/100*surveyUntil; rest = rest[1:] {
		runs, err := t.run(ctx, []campaign.Trial{{Instance: rest[0], Config: t.pacer.config, Seed: t.firstSeed, TimeLimit: t.TimeLimit}})
		if err != nil {
			return err
		}
		if runs[0].Status.Finished() {
			finished, t.pacer.runs, t.runs = append(finished, rest[0]), append(t.pacer.runs, runs[0]), append(t.runs, runs)
		} else {
			unfinished = append(unfinished, rest[0])
		}
	}
	t.training = slices.Concat(finished, rest, unfinished)
	return nil
}

// affordable returns how far towards goal the field can go. It reckons that half
// of the runs reach their limit. The first case of a track is always run.
func (t *track) affordable(field []*contender, from, goal int) int {
	expected := t.spent
	for at := from; at < goal; at++ {
		for _, c := range field {
			if len(c.runs) <= at {
				expected += t.limit(at) / 2 * time.Duration(t.threads) / time.Duration(t.Cores)
			}
		}
		if expected > t.until && (at > 0 || t.begun) {
			return at
		}
	}
	return goal
}

func (t *track) limit(at int) time.Duration {
	limit := t.TimeLimit
	if at < len(t.runs) {
		for _, run := range t.runs[at] {
			if run.Status.Finished() && !t.faulty[run.Config.Name] {
				alone := run.Seconds * float64(max(1, run.Config.Threads/t.threads)) // the pacer may have more threads
				limit = min(limit, time.Duration(capFactor*alone*float64(time.Second))+capSlack)
			}
		}
	}
	return limit.Truncate(time.Millisecond)
}

// advanceInHeats runs the leader, and then the others, as few at a time as keep the cores
// busy: the times of each heat cap those of the next.
func (t *track) advanceInHeats(ctx context.Context, field []*contender, n int) error {
	if err := t.advance(ctx, field[:1], n); err != nil {
		return err
	}
	for heat := range slices.Chunk(field[1:], max(1, t.Cores/t.threads)) {
		if err := t.advance(ctx, heat, n); err != nil {
			return err
		}
	}
	return nil
}

// advance gives every contender its runs on the first n cases.
func (t *track) advance(ctx context.Context, field []*contender, n int) error {
	var trials []campaign.Trial
	var owners []*contender
	for _, c := range field {
		for at := len(c.runs); at < n; at++ {
			seed := t.firstSeed + uint64(at/len(t.training))
			trials = append(trials, campaign.Trial{Instance: t.training[at%len(t.training)], Config: c.config, Seed: seed, TimeLimit: t.limit(at)})
			owners = append(owners, c)
		}
	}
	runs, err := t.run(ctx, trials)
	for i, run := range runs {
		at := len(owners[i].runs)
		if at == len(t.runs) {
			t.runs = append(t.runs, nil)
		}
		owners[i].runs, t.runs[at] = append(owners[i].runs, run), append(t.runs[at], run)
	}
	return err
}

// costs returns the logarithm of a contender's time on each of the first n
// cases. An unfinished run costs twice its limit, and up to four times that
// the further it is from the best objective.
func (t *track) costs(c *contender, n int) []float64 {
	costs, handicap := make([]float64, n), changeCost*float64(t.changes(c))
	for at, run := range c.runs[:n] {
		seconds := run.Seconds
		if !run.Status.Finished() {
			gap := 1.0
			if run.Objective != nil {
				gap = results.Gap(*run.Objective, t.bestObjective(at, *run.Objective))
			}
			seconds = 2 * run.Config.TimeLimit * (1 + 3*math.Sqrt(gap)) // the root makes a gap of 1% count
		}
		costs[at] = math.Log(seconds+costShift) + handicap
	}
	return costs
}

func (t *track) bestObjective(at int, best results.Value) results.Value {
	for _, run := range t.runs[at] {
		if run.Objective != nil && !t.faulty[run.Config.Name] && run.Instance.Sense.Better(*run.Objective, best) {
			best = *run.Objective
		}
	}
	return best
}

// rank drops the faulty, and orders the rest by their costs on the first n cases.
func (t *track) rank(field []*contender, n int) []*contender {
	field = slices.DeleteFunc(slices.Clone(field), func(c *contender) bool { return t.faulty[c.config.Name] })
	costs := make([][]float64, len(field))
	for i, c := range field {
		costs[i] = t.costs(c, n)
	}
	team := 1
	if t.together {
		team = t.Threads
	}
	var ranked []*contender
	for _, i := range complementary(costs, team) {
		ranked = append(ranked, field[i])
	}
	return ranked
}

// complementary orders the rows of a table of costs. Each of the first team rows
// most lowers the sum of the least costs so far; the rest go by their own sums.
func complementary(costs [][]float64, team int) []int {
	order := make([]int, len(costs))
	for i := range order {
		order[i] = i
	}
	var least []float64 // of each column, among the chosen rows
	joint := func(row int) (sum float64) {
		for at, cost := range costs[row] {
			if least != nil {
				cost = min(cost, least[at])
			}
			sum += cost
		}
		return sum
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(joint(a), joint(b)) })
	for chosen := range min(team, len(order)) {
		row := slices.MinFunc(order[chosen:], func(a, b int) int { return cmp.Compare(joint(a), joint(b)) })
		from := slices.Index(order, row)
		order = slices.Insert(slices.Delete(order, from, from+1), chosen, row)
		if least == nil {
			least = slices.Clone(costs[row])
		}
		for at, cost := range costs[row] {
			least[at] = min(least[at], cost)
		}
	}
	return order
}
