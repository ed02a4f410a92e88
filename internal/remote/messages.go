package remote

import (
	"math"
	"strings"
	"unicode"

	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/wire"
)

// Message is one of the types of this file, by pointer.
type Message interface {
	kind() kind
	layout(c *wire.Coder)
}

type kind uint8

// So that any two builds can refuse each other, the first three never change their layout.
const (
	callKind kind = iota
	endKind
	leaveKind
	fetchKind
	chunkKind
	offerKind
	seatKind
	dismissalKind
	newsKind
)

func (k kind) new() Message {
	return [...]Message{new(Call), new(End), new(Leave), new(Fetch), new(Chunk), new(Offer), new(Seat), new(Dismissal), new(News)}[k]
}

// Limits on what a message may say.
const (
	MaxThreads = 1 << 10 // of a helper
	MaxHelpers = 1 << 10
	MaxJob     = math.MaxInt32
	maxText    = 1 << 9
	maxTicks   = 1 << 40
	maxSize    = 1 << 20
)

// Call asks for helpers.
type Call struct {
	Machine, Build string
	JobBytes       int
}

// End says that a run is over.
type End struct{}

// Leave says that a helper stops, or will not start.
type Leave struct {
	Machine string
	Refusal string // why it cannot help, or empty
}

// Fetch asks for the packed [Job] from an offset on.
type Fetch struct{ Offset int }

// Chunk answers a Fetch.
type Chunk struct {
	Offset int
	Data   []byte
}

// Offer says that a helper has loaded the model.
type Offer struct {
	Machine, Build, Fingerprint string
	Threads                     int
}

// Seat gives a helper its workers.
type Seat struct{ Workers []Worker }

// Worker has a number that no other of its run has had, and from which its seed is made.
type Worker struct {
	Number   int
	Strategy string
}

// Dismissal tells a helper to stop.
type Dismissal struct {
	Refusal string // why it must not come back, or empty
}

// NoSolution is the Premise of a machine that knows none.
const NoSolution int64 = math.MaxInt64

// News is what a machine has found. Everything but Solution and Fault may have been learned
// under the sender's incumbent, so it is only for a receiver that has a solution as good.
type News struct {
	Number int64 // counts the sender's news from 0, to show what was lost
	Missed bool  // the sender has missed some, and wants the root's bounds again
	// Premise is the cost of the sender's incumbent. Solution is that, if a receiver may lack it.
	Premise  int64
	Solution *exchange.Solution
	Bound    int64 // the dual bound
	Letters  []exchange.Message

	// From a helper.
	Exhausted bool
	Fault     string // a worker has failed, so nothing that was or will be said can be trusted
	Reports   []Report
	Counters  []int64 // now and then

	// From the starter.
	Helpers int // how many there are
	Orders  []Order
}

// Report is a worker's word to the shared tree.
type Report struct {
	Worker int
	exchange.Report
}

// Order is the tree's answer.
type Order struct {
	Worker int
	exchange.Order
}

func (*Call) kind() kind      { return callKind }
func (*End) kind() kind       { return endKind }
func (*Leave) kind() kind     { return leaveKind }
func (*Fetch) kind() kind     { return fetchKind }
func (*Chunk) kind() kind     { return chunkKind }
func (*Offer) kind() kind     { return offerKind }
func (*Seat) kind() kind      { return seatKind }
func (*Dismissal) kind() kind { return dismissalKind }
func (*News) kind() kind      { return newsKind }

func (m *Call) layout(c *wire.Coder) {
	layLines(c, &m.Machine, &m.Build)
	wire.Within(c, &m.JobBytes, 1, MaxJob)
}

func (*End) layout(*wire.Coder)           {}
func (m *Leave) layout(c *wire.Coder)     { layLines(c, &m.Machine, &m.Refusal) }
func (m *Fetch) layout(c *wire.Coder)     { wire.Within(c, &m.Offset, 0, MaxJob) }
func (m *Dismissal) layout(c *wire.Coder) { layLines(c, &m.Refusal) }

func (m *Chunk) layout(c *wire.Coder) {
	wire.Within(c, &m.Offset, 0, MaxJob)
	c.Bytes(&m.Data)
}

func (m *Offer) layout(c *wire.Coder) {
	layLines(c, &m.Machine, &m.Build, &m.Fingerprint)
	wire.Within(c, &m.Threads, 1, MaxThreads)
}

func (m *Seat) layout(c *wire.Coder) {
	wire.List(c, &m.Workers, func(c *wire.Coder, w *Worker) {
		wire.Within(c, &w.Number, 0, math.MaxInt32)
		c.Text(&w.Strategy)
	})
}

func (m *News) layout(c *wire.Coder) {
	wire.Int(c, &m.Number)
	c.Bool(&m.Missed)
	wire.Int(c, &m.Premise)
	wire.Optional(c, &m.Solution, func(c *wire.Coder, s *exchange.Solution) {
		layValues(c, s)
		wire.Optional(c, &s.Image, layValues)
	})
	wire.Int(c, &m.Bound)
	wire.List(c, &m.Letters, layLetter)
	c.Bool(&m.Exhausted)
	layLines(c, &m.Fault)
	wire.List(c, &m.Reports, layReport)
	wire.List(c, &m.Counters, wire.Int)
	wire.Within(c, &m.Helpers, 0, MaxHelpers)
	wire.List(c, &m.Orders, layOrder)
}

// layLines is for text that the receiver may print: it is read as a short line without control characters.
func layLines(c *wire.Coder, lines ...*string) {
	for _, line := range lines {
		if c.Text(line); c.Reading() {
			*line = Printable(*line)
		}
	}
}

// Printable makes a short line of text from another machine.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsPrint(r) {
			return r
		}
		return ' '
	}, text[:min(len(text), maxText)])
}

func layValues(c *wire.Coder, s *exchange.Solution) {
	wire.List(c, &s.Values, wire.Int)
	wire.List(c, &s.Inner, wire.Int)
	wire.Within(c, &s.Cost, -NoSolution+1, NoSolution-1)
}

func layLetter(c *wire.Coder, m *exchange.Message) {
	wire.Within(c, &m.Kind, exchange.Bound, exchange.Row)
	wire.Within(c, &m.Size, 0, maxSize)
	wire.Within(c, &m.LBD, 0, math.MaxInt32)
	wire.Within(c, &m.Slack, 0, 100)
	wire.List(c, &m.Words, wire.Int)
}

func layReport(c *wire.Coder, r *Report) {
	wire.Int(c, &r.Worker)
	wire.Within(c, &r.Ticks, 0, maxTicks)
	wire.List(c, &r.Claims, func(c *wire.Coder, claim *exchange.Claim) {
		layCube(c, &claim.Cube)
		wire.Int(c, &claim.Least)
	})
	if wire.Int(c, &r.Leaf); r.Leaf != 0 {
		layBranch(c, &r.Split)
	}
}

func layOrder(c *wire.Coder, o *Order) {
	wire.Int(c, &o.Worker)
	wire.Int(c, &o.Leaf)
	layCube(c, &o.Path)
	wire.Int(c, &o.Least)
	wire.List(c, &o.Lemmas, layCube)
}

func layCube(c *wire.Coder, cube *exchange.Cube) { wire.List(c, (*[]exchange.Branch)(cube), layBranch) }

func layBranch(c *wire.Coder, b *exchange.Branch) {
	wire.Int(c, &b.Name)
	wire.Int(c, &b.Value)
	c.Bool(&b.Negated)
}
