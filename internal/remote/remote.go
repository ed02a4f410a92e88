// Package remote is what the machines of a cluster say to each other, over a broker that may
// lose any message. The process that has started a solve is its starter, and the others are helpers.
//
//	starter                      helper
//	Call, again and again   ──►            to all that have joined
//	                        ◄──  Fetch
//	Chunk of the Job        ──►            and so on; the helper then loads the model
//	                        ◄──  Offer
//	Seat, or Dismissal      ──►
//	News                    ◄─►  News      the starter's go to all its helpers at once
//	End                     ──►
//
// Helpers never hear from each other, so what one receives does not grow with their number.
// Whatever must arrive is repeated until its effect is seen.
package remote

import (
	"crypto/rand"
	"encoding/binary"
	"fmt"
	"time"
)

// Network is a broker. No method waits for it. Of the messages that one network has published on one
// subject, a subscriber gets some, in order.
type Network interface {
	// Publish keeps data.
	Publish(subject string, data []byte)
	// Subscribe has deliver called for one message at a time, until some time after cancel.
	Subscribe(subject string, deliver func(data []byte)) (cancel func())
	// MaxPayload returns the most bytes that may be published at once.
	MaxPayload() int
	// Trouble says why messages cannot pass just now, or is nil.
	Trouble() error
	Pace() Pace
}

// Pace says how machines tell that others are alive.
type Pace struct {
	Heartbeat time.Duration // the longest silence that a machine allows itself
	Lease     time.Duration // the silence after which another counts as gone
}

// ID names one run of a starter, or one visit of a helper to it.
type ID uint64

func newID() ID {
	var random [8]byte
	rand.Read(random[:])
	return ID(binary.LittleEndian.Uint64(random[:]))
}

// Calls is the subject of every [Call] and [End]. Each other subject belongs to one run.
const Calls = "portfolio.calls"

// Starter returns the subject on which the starter of a run listens.
func (run ID) Starter() string { return fmt.Sprintf("portfolio.%016x.starter", uint64(run)) }

// Helpers returns the subject on which all its helpers do.
func (run ID) Helpers() string { return fmt.Sprintf("portfolio.%016x.helpers", uint64(run)) }

// Helper returns the subject of one of them.
func (run ID) Helper(helper ID) string {
	return fmt.Sprintf("portfolio.%016x.%016x", uint64(run), uint64(helper))
}
