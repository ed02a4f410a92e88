package stats

// Linear counts the work of the linear analysis.
type Linear struct {
	LinearAttempts int64 `stat:"llgAttempts"`
	LearnedRows    int64 `stat:"llgLearnedRows"`

	// The five causes of a failed analysis.
	FailedRounding  int64 `stat:"llgFailedRounding"`
	FailedClause    int64 `stat:"llgFailedClause"`
	FailedCancelled int64 `stat:"llgFailedCancelled"`
	FailedOverflow  int64 `stat:"llgFailedOverflow"`
	FailedDecision  int64 `stat:"llgFailedDecision"`

	// Analyses, and those that learned a row, by the greatest slack among the
	// explanations that they met. The last entry takes all greater slacks too.
	AttemptsBySlack  [8]int64 `stat:"llgAttemptsSlack"`
	SuccessesBySlack [8]int64 `stat:"llgSuccessesSlack"`
}
