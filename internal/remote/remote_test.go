package remote

import (
	"context"
	"math/rand/v2"
	"runtime/debug"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/portfolio/internal/draw"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/options"
	"example.com/portfolio/internal/wire"
)

// tape is a network that only records.
type tape struct {
	Network
	maxPayload int
	frames     [][]byte
}

func (t *tape) Publish(_ string, data []byte) { t.frames = append(t.frames, data) }
func (t *tape) MaxPayload() int               { return t.maxPayload }

func framesOf(m Message, maxPayload int) [][]byte {
	t := &tape{maxPayload: maxPayload}
	Open(t).Send("", m)
	return t.frames
}

func assemble(frames ...[]byte) (all []Envelope) {
	var a assembler
	for _, data := range frames {
		if e, whole := a.take(slices.Clone(data)); whole {
			all = append(all, e)
		}
	}
	return all
}

func samples() []Message {
	branch := exchange.Branch{Condition: exchange.Condition{Name: 9, Value: -3}, Negated: true}
	cube := exchange.Cube{branch, branch.Not()}
	return []Message{
		&Call{"host:1", "v1.0.0", 7}, &End{}, &Leave{"host:2", "no"}, &Fetch{3}, &Chunk{3, []byte{1, 2}}, &Offer{"host:2", "v1.0.0", "abc", 4},
		&Seat{[]Worker{{5, "lcg+tree"}}}, &Dismissal{"no"},
		&News{
			Number: 4, Missed: true, Premise: -2, Bound: -1 << 63, Exhausted: true, Fault: "oh", Counters: []int64{1, 2}, Helpers: 3,
			Solution: &exchange.Solution{Values: []int64{1 << 62}, Inner: []int64{-1}, Cost: -2, Image: &exchange.Solution{Values: []int64{4}}},
			Letters:  []exchange.Message{{Quality: exchange.Quality{Kind: exchange.Row, Size: 1, LBD: 2, Slack: 3}, Words: []uint64{1<<64 - 1, 2, 3}}},
			Reports:  []Report{{5, exchange.Report{Ticks: 9, Claims: []exchange.Claim{{Cube: cube, Least: exchange.Closed}}, Leaf: 2, Split: branch}}},
			Orders:   []Order{{5, exchange.Order{Leaf: 3, Path: cube, Least: 1, Lemmas: []exchange.Cube{cube}}}},
		},
	}
}

func long(seed uint64) *News {
	rng, s := rand.New(rand.NewPCG(seed, 0)), new(exchange.Solution)
	for range 5000 {
		s.Values = append(s.Values, rng.Int64N(1000))
	}
	return &News{Solution: s}
}

func TestEveryMessageArrivesWholeWhateverThePayload(t *testing.T) {
	for _, m := range append(samples(), long(1)) {
		for _, maxPayload := range []int{frameOverhead + 1, 200, 1 << 20} {
			frames := framesOf(m, maxPayload)
			for _, data := range frames {
				require.LessOrEqual(t, len(data), maxPayload)
			}
			got := assemble(frames...)
			require.Len(t, got, 1)
			assert.Equal(t, m, got[0].Message)
		}
	}
}

func TestAMessageThatLacksAPieceIsLostAndNoOtherWithIt(t *testing.T) {
	recording := &tape{maxPayload: 2000}
	line := Open(recording)
	line.Send("", long(1))
	pieces := len(recording.frames)
	line.Send("", long(2))
	other := framesOf(long(3), 2000)
	for from := range pieces {
		// The loss may run on into the next message, whose later pieces then look like the first's.
		for _, count := range []int{1, pieces} {
			left := slices.Delete(slices.Clone(recording.frames), from, from+count)
			var got []Message
			for _, e := range assemble(slices.Concat(other[:2], left, other[2:])...) {
				got = append(got, e.Message)
			}
			if from+count <= pieces {
				assert.Equal(t, []Message{long(2), long(3)}, got)
			} else {
				assert.Equal(t, []Message{long(3)}, got)
			}
		}
	}
}

func TestTextFromAfarIsOnePrintableLine(t *testing.T) {
	got := assemble(framesOf(&Leave{"a\x1b[2J\nb", string(make([]byte, 1e4))}, 1<<20)...)[0].Message.(*Leave)
	assert.Equal(t, "a [2J b", got.Machine)
	assert.Len(t, got.Refusal, maxText)
}

func TestTrafficLevelsOffAsHelpersAreAdded(t *testing.T) {
	const seconds, greedyBytes = 100, 50_000
	for _, senders := range []int{1, 2, 16, 64, MaxHelpers} {
		var b Budget
		sent, now := 0, time.Unix(1e9, 0)
		for range 100 * seconds {
			if now = now.Add(10 * time.Millisecond); b.Earn(now, senders) > 0 {
				b.Spend(greedyBytes)
				sent += greedyBytes
			}
		}
		assert.Less(t, sent/seconds, 1_000_000)
		assert.InDelta(t, 2.2e6, senders*sent/seconds, 1.5e6, "%d senders", senders)
	}
}

func TestOnlyAnUneditedVersionNamesABuild(t *testing.T) {
	const path = "example.com/portfolio"
	for want, modules := range map[string][]debug.Module{
		"v1.2.0": {{Path: path, Version: "v1.2.0"}},
		"": {
			{Path: path, Version: "(devel)"}, {Path: path, Version: "v1.2.0+dirty"}, {Path: "other", Version: "v1.2.0"},
			{Path: path, Version: "v1.2.0", Replace: &debug.Module{Path: "../edited"}},
		},
	} {
		for _, m := range modules {
			assert.Equal(t, want, moduleVersion(&debug.BuildInfo{Main: m}))
			assert.Equal(t, want, moduleVersion(&debug.BuildInfo{Deps: []*debug.Module{&m}}))
		}
	}
	assert.Equal(t, executableDigest(), executableDigest())
}

func drawnJob(t testing.TB, seed uint64) *Job {
	rng := rand.New(rand.NewPCG(seed, 0))
	j := &Job{Model: new(model.Model), Options: options.RandomEdits(rng, 0.02), Share: "rows", Free: true, Seed: rng.Uint64(), WorkLimit: 5}
	require.NoError(t, draw.Small(rng).Build(j.Model))
	return j
}

func TestAJobArrivesAsItLeft(t *testing.T) {
	for seed := range uint64(300) {
		sent := drawnJob(t, seed)
		packed, err := sent.Pack(context.Background())
		require.NoError(t, err)
		got, err := Unpack(packed)
		require.NoError(t, err)
		require.Equal(t, wire.Append(nil, sent.layout), wire.Append(nil, got.layout))
		require.Equal(t, sent.Model.NumConstraints(), got.Model.NumConstraints())
		for i := range sent.Model.NumConstraints() {
			require.Equal(t, sent.Model.Constraint(i).String(), got.Model.Constraint(i).String())
		}
		_, err = Unpack(packed[:len(packed)/2])
		require.Error(t, err)
	}
}

// FuzzFrames wants an error, or a message that can be sent on.
func FuzzFrames(f *testing.F) {
	for _, m := range append(samples(), long(1)) {
		f.Add([]byte{}, framesOf(m, 1<<20)[0])
		if halves := framesOf(m, frameOverhead+len(wire.Append(nil, m.layout))/2+1); len(halves) == 2 {
			f.Add(halves[0], halves[1])
		}
	}
	f.Fuzz(func(t *testing.T, first, second []byte) {
		for _, e := range assemble(first, second) {
			require.NotEqual(t, e.Message == nil, e.Err == nil)
			if e.Err == nil {
				again := assemble(framesOf(e.Message, 1<<20)...)[0]
				require.NoError(t, again.Err)
				require.Equal(t, e.Message.kind(), again.Message.kind())
			}
		}
	})
}

// FuzzJob wants an error, or a model whose every constraint can be evaluated.
func FuzzJob(f *testing.F) {
	for seed := range uint64(40) {
		f.Add(wire.Append(nil, drawnJob(f, seed).layout))
	}
	f.Fuzz(func(_ *testing.T, data []byte) {
		j := &Job{Model: new(model.Model)}
		if wire.Decode(data, j.layout) != nil {
			return
		}
		values := make([]int64, j.Model.NumVars())
		for x := range values {
			if domain := j.Model.Domain(model.Var(x)); len(domain) > 0 {
				values[x] = domain.Min()
			}
		}
		for i := range j.Model.NumConstraints() {
			j.Model.Constraint(i).Satisfied(values)
		}
	})
}
