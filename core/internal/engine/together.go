package engine

// ConflictLevel returns the level on which the last conflict lies, and whether the
// decisions of that level were made together, so that Analyse must not be called.
func (s *Store) ConflictLevel() (level Level, together bool) {
	if s.infeasible {
		return 0, false
	}
	latest := atRoot
	s.reasons = s.Analysis().ExplainConflict(s.reasons[:0])
	for _, a := range s.reasons {
		latest = max(latest, s.TimeOf(a))
	}
	level = s.trail[latest].Level
	return level, level > 0 && s.levels[level-1].together
}
