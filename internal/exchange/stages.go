package exchange

import (
	"encoding/binary"
	"slices"

	"example.com/portfolio/internal/model"
)

// Stage is a way to search a model whose variables lack bounds. Each runs
// only if the one before has ended without a proof, and for what that has left.
type Stage uint8

// The stages.
const (
	// Clamped cuts the variables off where their sums still fit 64 bits.
	Clamped Stage = iota
	// Saturated lets one value stand for all those past the clamp. That is a relaxation:
	// if it has no new solution then neither has the model, and if it has, it proves nothing.
	Saturated
	// Widest cuts them off where the engine's range ends.
	Widest
	// SaturatedAgain is Saturated, given what Widest has found.
	SaturatedAgain
)

// Saturates reports whether the stage is a relaxation, provided that some variable still lacks a bound.
func (s Stage) Saturates() bool { return s == Saturated || s == SaturatedAgain }

// PastTheRange says why nothing is proved once the stages are over.
const PastTheRange = "unbounded variables may have solutions past ±2^62, where the solver's range ends, so nothing is proved"

// Sequel says which stage a program is for. The zero value is the first.
type Sequel struct {
	Stage Stage
	// Beat is the best solution of the stages before, or nil. The program has only better ones.
	Beat *Solution
}

// Stages takes a solve from one stage to the next. The zero value is at the first.
type Stages struct {
	Sequel
	seen map[string]bool // the outputs that an enumeration has had
}

// Advance is called when a program of the given shape has proved nothing, though its search
// has ended. best is the best solution of all stages. It reports whether there is another stage.
func (s *Stages) Advance(m *model.Model, shape Shape, best *Solution) bool {
	if m.Goal == model.Satisfy {
		best = nil
	}
	if !shape.Widens || s.Stage == SaturatedAgain || s.Stage == Widest && best == s.Beat && len(s.seen) == 0 {
		return false
	}
	s.Sequel = Sequel{s.Stage + 1, best}
	// Floats could not be worked out from integers that only stand for others.
	return !s.Stage.Saturates() || !m.HasFloats() || s.Advance(m, shape, best)
}

// Repeats reports whether an enumeration has had the outputs of a solution in an earlier
// stage. If not, and the solution is a real one, it remembers them for the later stages.
func (s *Stages) Repeats(m *model.Model, shape Shape, values []int64) bool {
	saturated := func(x model.Var) bool { return values[x] >= shape.Saturation || values[x] <= -shape.Saturation }
	if !shape.Widens && s.Stage == Clamped || shape.Saturation != 0 && slices.ContainsFunc(m.Outputs, saturated) {
		return false
	}
	var key []byte
	for _, x := range m.Outputs {
		key = binary.AppendVarint(key, values[x])
	}
	if s.seen == nil {
		s.seen = map[string]bool{}
	}
	repeats := s.seen[string(key)]
	if shape.Saturation == 0 {
		s.seen[string(key)] = true
	}
	return repeats
}
