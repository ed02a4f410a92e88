package worker

import (
	"context"
	"fmt"
	"math"
	"slices"

	"example.com/portfolio/core"
	"example.com/portfolio/internal/ask"
	"example.com/portfolio/internal/model"
)

// alternativeTicks is the work for each alternative when the caller has set no limit. That
// none lies further away can seldom be proved, and nobody wants to wait for it.
const alternativeTicks = 1e8

// findAlternatives delivers the best solution, and then one by one those that are nearly
// as good and as far as can be from all before them. The best gets half of any limit.
func (s *sequence) findAlternatives(ctx context.Context, b budget) error {
	d := s.diversity()
	err := s.meetGoals(ctx, s.part(b, min(d.Count, 2)), func([]int64) error { return nil })
	if err != nil || s.best == nil {
		return err
	}
	s.conclude(core.Satisfied, NotStopped)
	stop, found := SolutionLimit, [][]int64{s.best}
	for err = s.deliver(s.best); err == nil && len(found) < d.Count; {
		var next []int64
		if next, stop, err = s.findAlternative(ctx, b, d, found); next == nil {
			break
		}
		if found, stop = append(found, next), SolutionLimit; err == nil {
			err = s.deliver(next)
		}
	}
	if err != nil {
		stop = Interrupted
	} else if len(found) < d.Count {
		why := "the search stopped (" + stop.String() + ")"
		if stop == Complete {
			why = "no other is good enough and far enough from them"
		}
		warning := fmt.Sprintf("found %d of %d alternatives: %s", len(found), d.Count, why)
		s.update(func() { s.total.Warnings = append(s.total.Warnings, warning) })
	}
	s.conclude(core.Satisfied, stop)
	return err
}

// diversity returns the model's, with a count of the outputs that differ if it has no measure.
func (s *sequence) diversity() model.Diversity {
	d, aims := s.model.Diversity, s.model.Aims()
	if len(d.Measures) == 0 {
		vars := slices.DeleteFunc(slices.Clone(s.model.Outputs), func(x model.Var) bool {
			return s.model.IsFloat(x) || slices.ContainsFunc(aims, func(aim model.Aim) bool { return aim.Var == x })
		})
		if len(vars) == 0 {
			vars = slices.DeleteFunc(slices.Clone(s.model.Outputs), s.model.IsFloat)
		}
		d.Measures = []model.Measure{{Vars: vars, Max: model.NoMax, Weight: 1}}
	}
	return d
}

// findAlternative returns the next solution, or else says why there is none.
func (s *sequence) findAlternative(ctx context.Context, b budget, d model.Diversity, found [][]int64) (next []int64, _ Stop, _ error) {
	stage := s.model.Clone()
	for _, aim := range s.model.Aims() {
		stage.Require(aim.Within(loosened(aim.Cost(s.best), d.Gap, stage.IsFloat(aim.Var))))
	}
	stage.SetAims(model.Aim{Goal: model.Maximize, Var: ask.Apart(stage, d, found)})
	// Under a tight gap the best solution is the easiest way in.
	stage.Search.Hints = nil
	for _, measure := range d.Measures {
		for _, x := range measure.Vars {
			stage.Search.Hints = append(stage.Search.Hints, model.Hint{Var: x, Value: s.best[x]})
		}
	}
	s.log("seeking   alternative %d of %d; the objective is its distance", len(found)+1, d.Count)
	for ticks := int64(alternativeTicks); ; ticks *= 4 {
		if stop := s.spent(ctx, b); stop != NotStopped {
			return nil, stop, nil
		}
		share := s.part(b, d.Count-len(found))
		if !b.deadline.IsZero() {
			share.deadline = s.part(b, d.Count-len(found)+1).deadline // the last must be printed in time
		} else if b.work == 0 && s.opts.Stall == 0 {
			share.work = s.total.PathTicks + ticks
		}
		result, err := s.run(ctx, stage, share, false, func(values []int64) error {
			next = values
			return nil
		})
		if next != nil || err != nil || result.Stop != WorkLimit {
			return next, result.Stop, err
		}
	}
}

// loosened returns the greatest cost that is within a relative gap of the given one.
func loosened(cost int64, gap float64, isFloat bool) int64 {
	if f := model.FloatOf(cost); isFloat {
		return model.FloatCode(f + float64(math.Abs(f)*gap))
	}
	const rounding = 1 + 1e-12 // 29% of 100 is 29
	slack := math.Abs(float64(cost)) * gap * rounding
	if slack >= 1<<62 {
		return model.NoMax
	}
	return cost + int64(slack)
}
