package sharing

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/options"
)

func bridged(relays bool) ([]*Port, *Bridge) {
	return ConnectBridged([]options.Sharing{options.Default().Sharing}, Policy{}, relays)
}

func TestOnlyABridgeThatRelaysSendsOnWhatArrives(t *testing.T) {
	for relays, want := range map[bool]int{false: 1, true: 3} {
		p, bridge := bridged(relays)
		p[0].Export(clause(1, 2))
		endRound(p, ratePeriod)
		bridge.Deliver([]exchange.Message{*clause(2, 2), *atLeast(4, 7), *clause(1, 2)}) // the last is an echo
		endRound(p, ratePeriod)
		assert.Len(t, drain(p[0]), 2)
		assert.Len(t, bridge.Collect(1000), want)
	}
}

func TestABridgeSendsTheShortestClausesThatFit(t *testing.T) {
	p, bridge := bridged(false)
	for i := range 600 {
		p[0].Export(clause(uint64(i), 2+i%15))
	}
	endRound(p, ratePeriod)
	sent := bridge.Collect(2 * 40 * 4)
	assert.Len(t, sent, 40)
	assert.False(t, slices.ContainsFunc(sent, func(m exchange.Message) bool { return m.Size > 2 }))
}

func TestBoundsWaitForRoomAndCanBeRepeated(t *testing.T) {
	p, bridge := bridged(false)
	for x := range uint64(10) {
		p[0].Export(atLeast(x, 1))
	}
	endRound(p, 1)
	const fourBounds = 4 * 4 * 2
	assert.Len(t, bridge.Collect(fourBounds), 4)
	bridge.Repeat()
	var variables []uint64
	for range 5 {
		for _, m := range bridge.Collect(fourBounds) {
			variables = append(variables, m.Words[0])
		}
	}
	assert.Equal(t, []uint64{4, 5, 6, 7, 8, 9, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9}, variables)
}
