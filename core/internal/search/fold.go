package search

import "example.com/portfolio/core/internal/engine"

// folding keeps the trail of a deep dive short. Where each decision moves the bounds of
// most variables, as in a long permutation or on a crowded resource, the trail grows with
// the square of the depth. A run of decisions that has caused too many events is therefore
// undone and made again on one level, on which each bound moves about once.
//
// A conflict that lies on a folded level cannot be analysed. The search then gives that
// level up and waits twice as long before it folds again, so it stays complete.
type folding struct {
	limit int64 // in events; 0 if nothing is folded
	// The levels above base, up to floor, are folded. Those from there up to top have one branch each.
	base, floor, top engine.Cell
	folded           engine.Cell // 1 while some level is folded
	decisions        []engine.Atom
}

func (f *folding) init(s *solver) {
	const variablesPerLimit = 1 << 16 // a large model has a long trail, folded or not
	l := s.store.Loader()
	f.base, f.floor, f.top, f.folded = l.NewCell(0), l.NewCell(0), l.NewCell(0), l.NewCell(0)
	// An enumeration blocks a solution by the one decision of each level.
	if len(s.program.Outputs) == 0 {
		f.limit = int64(s.opts.FoldEvents) * (1 + int64(s.program.End/2)/variablesPerLimit)
	}
}

// noteBranch is called when a branch has opened a level.
func (f *folding) noteBranch(s *engine.Store) {
	level := int64(s.Level())
	if s.Get(f.top) != level-1 {
		s.Set(f.base, level-1)
		s.Set(f.floor, level-1)
	}
	s.Set(f.top, level)
}

// foldIfDue is called at a fixpoint, and reports whether the store has left it.
func (s *solver) foldIfDue() bool {
	f, store := &s.folding, s.store
	if int64(store.Now()) <= f.limit || f.limit == 0 {
		return false
	}
	floor, top := engine.Level(store.Get(f.floor)), engine.Level(store.Get(f.top))
	if top != store.Level() || top-floor < 2 || int64(store.Now()-store.LevelEnd(floor)) <= f.limit {
		return false
	}
	base := engine.Level(store.Get(f.base))
	if int64(store.LevelEnd(floor)-store.LevelEnd(base)) > f.limit {
		floor = base // the folded levels have grown long in their turn
	}
	f.decisions = f.decisions[:0]
	for _, e := range store.EventsAbove(floor) {
		// Both bounds, or the variables would again be fixed one after another.
		if e.Reason.Cause() == engine.ByDecision {
			f.decisions = append(f.decisions, store.Lowest(e.Var), store.Highest(e.Var))
		}
	}
	unsettled := s.unsettled
	s.Backtrack(floor)
	s.DecideTogether(f.decisions)
	store.Set(f.folded, 1)
	store.Set(f.base, int64(base))
	store.Set(f.floor, int64(store.Level()))
	store.Set(f.top, int64(store.Level()))
	s.unsettled = unsettled // the method must not take this for a backjump
	return true
}

// unfold reports whether the conflict lay on a folded level, which it has then undone.
func (s *solver) unfold() bool {
	f := &s.folding
	if s.store.Get(f.folded) == 0 {
		return false
	}
	level, together := s.store.ConflictLevel()
	if together {
		s.Backtrack(level - 1)
		f.limit *= 2
	}
	return together
}
