package stats

// Linear counts the work of the linear analysis.
type Linear struct {
	LinearAttempts  int64 `stat:"llgAttempts"`
	LearnedRows     int64 `stat:"llgLearnedRows"`
	DeeperJumps     int64 `stat:"llgDeeperJumps"` // rows that push at a lower level than their clause
	LearnedRowTerms int64 `stat:"llgLearnedTerms"`

	// The five causes of a failed analysis.
	FailedRounding  int64 `stat:"llgFailedRounding"`
	FailedClause    int64 `stat:"llgFailedClause"`
	FailedCancelled int64 `stat:"llgFailedCancelled"`
	FailedOverflow  int64 `stat:"llgFailedOverflow"`
	FailedDecision  int64 `stat:"llgFailedDecision"`
	FailedEffort    int64 `stat:"llgFailedEffort"`

	// Analyses, and those that learned a row, by the greatest slack among the
	// explanations that they met. The last entry takes all greater slacks too.
	AttemptsBySlack  [8]int64 `stat:"llgAttemptsSlack"`
	SuccessesBySlack [8]int64 `stat:"llgSuccessesSlack"`
	// The same by how far the conflict's own row was violated: it had none, 1, 2 to 3, 4 to 7, and so on.
	AttemptsByViolation  [8]int64 `stat:"llgAttemptsViolation"`
	SuccessesByViolation [8]int64 `stat:"llgSuccessesViolation"`

	// With row-strength: the pushes of sampled rows, and of the clauses of their conflicts,
	// and how many of them the other would have made. Then those rows by their pushes:
	// none, 1 to 3, 4 to 15, and so on.
	SampledRowPushes  int64    `stat:"llgSampledRowPushes"`
	RowPushesByClause int64    `stat:"llgRowPushesByClause"`
	ClausePushes      int64    `stat:"llgClausePushes"`
	ClausePushesByRow int64    `stat:"llgClausePushesByRow"`
	RowsByPushes      [8]int64 `stat:"llgRowsPushing"`

	TightenedReasons     int64 `stat:"llgTightenedReasons"`
	ClausesRead          int64 `stat:"llgClausesRead"`
	Auxiliaries          int64 `stat:"llgAuxiliaries"`
	ReclaimedAuxiliaries int64 `stat:"llgReclaimedAuxiliaries"`

	// What the learned rows did. A use is a part in the analysis of a conflict.
	RowPushes    int64 `stat:"llgRowPushes"`
	RowConflicts int64 `stat:"llgRowConflicts"`
	RowUses      int64 `stat:"llgRowUses"`

	// Solutions of the linear relaxation, the rows that they gave, the cuts that it got, and
	// the rows that were violated.
	Relaxations         int64 `stat:"llgRelaxations"`
	RelaxationRows      int64 `stat:"llgRelaxationRows"`
	RelaxationCuts      int64 `stat:"llgRelaxationCuts"`
	RelaxationConflicts int64 `stat:"llgRelaxationConflicts"`

	// The slices of work of its first-order method, and the pairs of Booleans that probing both has refuted.
	RoughSolves    int64 `stat:"roughSolves"`
	ExclusivePairs int64 `stat:"exclusivePairs"`

	// Its cuts, by kind.
	ConstraintCuts   int64 `stat:"constraintCuts"`
	EqualityCuts     int64 `stat:"equalityCuts"`
	SharedCuts       int64 `stat:"sharedCuts"`
	CliqueCuts       int64 `stat:"cliqueCuts"`
	ImpliedBoundCuts int64 `stat:"impliedBoundCuts"`
	CoverCuts        int64 `stat:"coverCuts"`
	RoundingCuts     int64 `stat:"roundingCuts"`
	ZeroHalfCuts     int64 `stat:"zeroHalfCuts"`
	GomoryCuts       int64 `stat:"gomoryCuts"`

	// The parts of ticks that went on deriving rows, and on keeping them.
	AnalysisTicks   int64 `stat:"llgAnalysisTicks"`
	RowTicks        int64 `stat:"llgRowTicks"`
	RelaxationTicks int64 `stat:"llgRelaxationTicks"`
}
