package worker

import (
	"math/rand/v2"
	"sync"
	"time"

	"example.com/portfolio/internal/remote"
)

// broker is a network in memory, with the faults of a real one.
type broker struct {
	maxPayload       int
	heartbeat, lease time.Duration

	mutex       sync.Mutex
	subscribers map[*subscriber]bool
	rng         *rand.Rand
	loss        float64 // the chance that a subscriber misses a message
	running     sync.WaitGroup
}

type subscriber struct {
	plug    *plug
	subject string
	queue   chan []byte
}

// newBroker has a lease that no test outlasts, so that only a test that shortens it loses a helper.
func newBroker(loss float64) *broker {
	return &broker{
		maxPayload: 1 << 20, heartbeat: 5 * time.Millisecond, lease: time.Hour,
		subscribers: map[*subscriber]bool{}, rng: rand.New(rand.NewPCG(1, 2)), loss: loss,
	}
}

// plug is one machine's connection.
type plug struct {
	*broker
	isCut bool
}

func (b *broker) plug() *plug { return &plug{broker: b} }

// cut makes the machine deaf and dumb, or mends that.
func (p *plug) cut(isCut bool) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.isCut = isCut
}

func (p *plug) Network() remote.Network { return p }
func (p *plug) MaxPayload() int         { return p.maxPayload }
func (p *plug) Trouble() error          { return nil }

func (p *plug) Pace() remote.Pace {
	return remote.Pace{Heartbeat: p.heartbeat, Lease: p.lease}
}

func (p *plug) Publish(subject string, data []byte) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if len(data) > p.maxPayload {
		panic("a message is too long for the broker")
	}
	for s := range p.subscribers {
		if s.subject == subject && !p.isCut && !s.plug.isCut && p.rng.Float64() >= p.loss {
			select {
			case s.queue <- append([]byte(nil), data...):
			default:
			}
		}
	}
}

func (p *plug) Subscribe(subject string, deliver func([]byte)) (cancel func()) {
	s := &subscriber{p, subject, make(chan []byte, 1<<14)}
	p.running.Go(func() {
		for data := range s.queue {
			deliver(data)
		}
	})
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.subscribers[s] = true
	return func() {
		p.mutex.Lock()
		defer p.mutex.Unlock()
		delete(p.subscribers, s)
		close(s.queue)
	}
}
