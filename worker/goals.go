package worker

import (
	"context"

	"example.com/portfolio/core"
	"example.com/portfolio/internal/model"
)

// meetGoals optimises the goals in order, each with those before it held at their values.
// Under a limit a goal gets half of what is left, so that one which cannot be proved does
// not starve the rest; what those leave goes back to the first that is still open.
// Each solution that it reports is better than the last, in dictionary order.
func (s *sequence) meetGoals(ctx context.Context, b budget, report func([]int64) error) error {
	goals := max(len(s.model.Aims()), 1)
	status, stop := core.Optimal, Complete
	for settled, k := 0, 0; settled < goals; {
		if s.best == nil && b.work > 0 && b.work <= s.total.PathTicks {
			b.work = s.opts.WorkLimit // a solution comes before any share
		}
		if over := s.spent(ctx, b); over != NotStopped && (over != TimeLimit || s.best != nil || ctx.Err() != nil) {
			s.conclude(core.Unknown, over)
			return nil
		}
		result, err := s.meetGoal(ctx, k, s.part(b, min(goals-k, 2)), report)
		cutShort := result.Stop == TimeLimit || result.Stop == WorkLimit || result.Stop == Interrupted
		switch {
		case err != nil:
			s.conclude(core.Unknown, Interrupted)
			return err
		case s.best == nil && !cutShort:
			s.conclude(result.Status, result.Stop)
			return nil
		case k == settled && !cutShort:
			if settled++; result.Status != core.Optimal {
				status, stop = core.Satisfied, result.Stop
			}
		}
		if k++; k == goals || s.best == nil {
			k = settled
		}
	}
	s.conclude(status, stop)
	return nil
}

// meetGoal runs the stage of the k-th goal, or of a model that has none.
func (s *sequence) meetGoal(ctx context.Context, k int, b budget, report func([]int64) error) (Result, error) {
	stage, aims := s.model.Clone(), s.model.Aims()
	if len(aims) > 1 {
		stage.SetAims(aims[k])
		s.log("goal      %d of %d", k+1, len(aims))
	}
	if s.best != nil && len(aims) > 0 {
		for _, aim := range aims[:k+1] {
			stage.Require(aim.Within(aim.Cost(s.best)))
		}
		stage.StartFrom(s.best)
	}
	return s.run(ctx, stage, b, k == 0, func(values []int64) error {
		if s.best != nil && !better(aims, values, s.best) {
			return nil
		}
		s.update(func() { s.best = values })
		return report(values)
	})
}

// better compares two solutions by their goals, in dictionary order.
func better(aims []model.Aim, values, than []int64) bool {
	for _, aim := range aims {
		if a, b := aim.Cost(values), aim.Cost(than); a != b {
			return a < b
		}
	}
	return false
}
