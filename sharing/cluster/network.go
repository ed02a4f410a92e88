package cluster

import (
	"cmp"
	"context"
	"errors"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"go.uber.org/atomic"

	"example.com/portfolio/internal/remote"
)

const (
	// maxQueued bounds the bytes that wait for a slow server. Later messages are dropped.
	maxQueued = 64 << 20
	// maxFrame keeps one message from holding up the server's other clients.
	maxFrame = 1 << 20
)

// network is a remote.Network. The client holds its lock while it dials or a write is stuck,
// so one goroutine makes all calls of it, and the solver only leaves them in a queue.
type network struct {
	servers    servers
	maxPayload atomic.Int64
	trouble    atomic.Pointer[error]
	// subscriptions belongs to that goroutine.
	subscriptions map[*subscription]bool

	mutex  sync.Mutex
	queue  []func(*nats.Conn)
	queued int // bytes
	wake   chan struct{}

	closing <-chan struct{}
	stop    func()
	stopped chan struct{}
}

func newNetwork(s servers) *network {
	ctx, stop := context.WithCancel(context.Background())
	n := &network{servers: s, wake: make(chan struct{}, 1), closing: ctx.Done(), stop: stop, stopped: make(chan struct{})}
	n.subscriptions = map[*subscription]bool{}
	n.maxPayload.Store(maxFrame)
	n.fail(errors.New("it has not answered yet"))
	return n
}

// configure makes the client notice a dead server within a lease, and never give up on it.
func (n *network) configure(o *nats.Options) {
	o.Url, o.Servers, o.Name = "", n.servers.urls, cmp.Or(o.Name, "portfolio")
	o.NoEcho = false // a process may help itself
	o.PingInterval, o.MaxPingsOut = lease/4, 3
	o.FlusherTimeout, o.ReconnectOnFlusherError = lease, true
	o.AllowReconnect, o.MaxReconnect, o.IgnoreAuthErrorAbort, o.RetryOnFailedConnect = true, -1, true, false
	o.ReconnectWait, o.ReconnectJitter, o.ReconnectJitterTLS = retryWait, retryWait/2, retryWait
	o.ReconnectBufSize = -1 // what could not be sent is stale by then
	o.ReconnectedCB = n.connected
	o.DisconnectedErrCB = func(_ *nats.Conn, err error) { n.fail(cmp.Or(err, nats.ErrConnectionClosed)) }
	o.ReconnectErrCB = func(_ *nats.Conn, err error) { n.fail(err) }
	o.AsyncErrorCB = func(_ *nats.Conn, _ *nats.Subscription, err error) {
		if !errors.Is(err, nats.ErrSlowConsumer) { // that is only a loss
			n.fail(err)
		}
	}
}

func (n *network) connected(c *nats.Conn) {
	n.maxPayload.Store(min(c.MaxPayload(), maxFrame))
	n.trouble.Store(nil)
}

func (n *network) fail(cause error) { n.trouble.Store(new(n.servers.failure(cause))) }

// run keeps a client until the network is stopped, and tells of its first try. The client mends
// a broken connection, but ends for good at an error of the server's that it does not know.
func (n *network) run(opts nats.Options, first chan<- error) {
	defer close(n.stopped)
	for {
		closed := make(chan struct{})
		opts.ClosedCB = func(*nats.Conn) { close(closed) }
		c, err := opts.Connect()
		if err == nil {
			n.connected(c)
		} else {
			n.fail(err)
		}
		if first != nil {
			first <- err
			first = nil
		}
		if err == nil {
			n.serve(c, closed)
		}
		select {
		case <-n.closing:
			return
		case <-time.After(retryWait):
			n.work(nil)
		}
	}
}

func (n *network) serve(c *nats.Conn, closed <-chan struct{}) {
	defer c.Close() // which sends what is left
	for s := range n.subscriptions {
		n.subscribe(c, s)
	}
	for {
		select {
		case <-n.wake:
			n.work(c)
		case <-closed:
			n.fail(cmp.Or(c.LastError(), nats.ErrConnectionClosed))
			return
		case <-n.closing:
			n.work(c)
			return
		}
	}
}

// work makes the calls of the queue. Without a client, the messages are lost.
func (n *network) work(c *nats.Conn) {
	n.mutex.Lock()
	calls := n.queue
	n.queue, n.queued = nil, 0
	n.mutex.Unlock()
	for _, call := range calls {
		call(c)
	}
}

// enqueue drops a call with bytes if too many are waiting.
func (n *network) enqueue(bytes int, call func(*nats.Conn)) {
	n.mutex.Lock()
	defer n.mutex.Unlock()
	if bytes > 0 && n.queued > maxQueued {
		return
	}
	n.queue, n.queued = append(n.queue, call), n.queued+bytes
	select {
	case n.wake <- struct{}{}:
	default:
	}
}

func (n *network) Publish(subject string, data []byte) {
	queued := time.Now()
	n.enqueue(len(data), func(c *nats.Conn) {
		if c != nil && time.Since(queued) < lease {
			_ = c.Publish(subject, data) // any message may be lost
		}
	})
}

type subscription struct {
	subject string
	mutex   sync.Mutex
	deliver func([]byte)
	current *nats.Subscription // which the client renews after each reconnection
}

func (n *network) Subscribe(subject string, deliver func([]byte)) (cancel func()) {
	s := &subscription{subject: subject, deliver: deliver}
	n.enqueue(0, func(c *nats.Conn) {
		if n.subscriptions[s] = true; c != nil {
			n.subscribe(c, s)
		}
	})
	return func() {
		n.enqueue(0, func(*nats.Conn) {
			delete(n.subscriptions, s)
			_ = s.current.Unsubscribe() // it fails only if there is none
		})
	}
}

func (n *network) subscribe(c *nats.Conn, s *subscription) {
	var err error
	s.current, err = c.Subscribe(s.subject, func(m *nats.Msg) {
		// The last client may still be delivering.
		s.mutex.Lock()
		defer s.mutex.Unlock()
		s.deliver(m.Data)
	})
	if err != nil {
		n.fail(err)
	}
}

func (n *network) MaxPayload() int   { return int(n.maxPayload.Load()) }
func (n *network) Pace() remote.Pace { return remote.Pace{Heartbeat: lease / 16, Lease: lease} }

func (n *network) Trouble() error {
	if err := n.trouble.Load(); err != nil {
		return *err
	}
	return nil
}
