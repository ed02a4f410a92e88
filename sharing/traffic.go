package sharing

import "example.com/portfolio/internal/exchange"

// Traffic counts the messages of one worker.
type Traffic struct {
	Exported, Imported Counts
	From               []int64 // messages imported from each worker
	Bytes              int64   // written to the bus
}

// Counts counts messages by their kind.
type Counts struct{ Bounds, Clauses, Rows int64 }

// Total returns the number of messages of all kinds.
func (c Counts) Total() int64 { return c.Bounds + c.Clauses + c.Rows }

func (c *Counts) count(kind exchange.Kind) {
	switch kind {
	case exchange.Bound:
		c.Bounds++
	case exchange.Clause:
		c.Clauses++
	case exchange.Row:
		c.Rows++
	}
}
