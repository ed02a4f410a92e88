package fzn

// The limits on a file, all far above what MiniZinc makes of real models.
// docs/limits.md states them.
const (
	maxTextSize        = 2 << 30 // bytes, once unpacked
	maxTokenSize       = 16 << 20
	maxNesting         = 200
	maxVariables       = 50_000_000
	maxArrayLength     = 50_000_000 // also of a set
	maxAnnotationParts = 5_000_000
	// maxImplied bounds the work that a file asks for without spelling it out, as
	// "array [1..n] of var int: xs;" does, so that memory follows the file's size.
	maxImplied = 10_000_000
)
