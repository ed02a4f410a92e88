// Package cluster connects a process to the others of a cluster, through a NATS server.
// Give the connection to worker.Solve, as Options.Cluster, or to worker.Join. A program that
// does not import this package does not link the NATS client.
package cluster

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"time"

	"github.com/nats-io/nats.go"

	"example.com/portfolio/internal/remote"
)

const (
	// lease is the silence after which another machine counts as gone.
	lease = 4 * time.Second
	// retryWait is the time between tries to reach the server, which never end.
	retryWait = 200 * time.Millisecond
	// connectPatience is how long Connect waits for a server that does not answer.
	connectPatience = time.Second
	// closePatience is how long Close waits for the last messages to leave.
	closePatience = 100 * time.Millisecond
)

// Conn is a connection that mends itself. Any number of solves and helpers may use it at once.
type Conn struct{ network *network }

// Connect connects to the server at a URL such as nats://host:4222, or to one of several that
// are separated by commas. The options are for credentials and TLS. Those for pings,
// reconnecting and handlers are overridden.
//
// It is an error if the URL is bad, or the server refuses. One that cannot be reached is not:
// the connection goes on trying, and solves go on alone meanwhile. No error shows a password
// or a token of the URL. ctx only bounds the wait for the first try.
func Connect(ctx context.Context, url string, options ...nats.Option) (*Conn, error) {
	servers, err := parseServers(url)
	if err != nil {
		return nil, err
	}
	n := newNetwork(servers)
	opts := nats.GetDefaultOptions()
	for _, option := range options {
		if err := option(&opts); err != nil {
			return nil, fmt.Errorf("cannot connect to %s: %w", servers.shown, err)
		}
	}
	n.configure(&opts)
	first := make(chan error, 1)
	go n.run(opts, first)
	select {
	case err = <-first:
	case <-ctx.Done():
	case <-time.After(connectPatience):
	}
	c := &Conn{n}
	if err != nil && !unreachable(err) {
		c.Close()
		return nil, servers.failure(err)
	}
	return c, nil
}

// unreachable tells a server that is down, or going down, from one that says no.
func unreachable(err error) bool {
	if failure, ok := errors.AsType[*net.OpError](err); ok {
		return failure.Op != "remote error" // an alert of TLS
	}
	return errors.Is(err, nats.ErrNoServers) || errors.Is(err, io.EOF) && !errors.Is(err, nats.ErrTLS)
}

// Network serves package worker: it returns an internal type.
func (c *Conn) Network() remote.Network { return c.network }

// Close ends the connection. It waits only briefly for a server that does not answer.
func (c *Conn) Close() {
	c.network.stop()
	select {
	case <-c.network.stopped:
	case <-time.After(closePatience):
	}
}
