package cluster

import (
	"context"
	"crypto/ed25519"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"math/big"
	"math/rand/v2"
	"net"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/jwt/v2"
	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nkeys"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/atomic"

	"example.com/portfolio/core"
	"example.com/portfolio/worker"
)

// patience ends a wait that would never end.
const patience = 2 * time.Minute

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	require.Eventually(t, holds, patience, 2*time.Millisecond, what)
}

// serve runs the server's own code on the loopback interface. It gives opts a port, if that has none.
func serve(t *testing.T, opts *server.Options) *server.Server {
	opts.Host, opts.NoLog, opts.NoSigs, opts.AuthTimeout, opts.TLSTimeout = "127.0.0.1", true, true, patience.Seconds(), patience.Seconds()
	for opts.Port == 0 {
		// The system hands out no port this low, so it stays free while the server restarts.
		port := 10000 + rand.IntN(10000)
		if probe, err := net.Listen("tcp", fmt.Sprint("127.0.0.1:", port)); err == nil {
			opts.Port = port
			probe.Close()
		}
	}
	s, err := server.NewServer(opts.Clone())
	require.NoError(t, err)
	s.Start()
	t.Cleanup(s.Shutdown)
	require.True(t, s.ReadyForConnections(patience))
	return s
}

func connect(t *testing.T, url string, options ...nats.Option) *Conn {
	t.Helper()
	c, err := Connect(t.Context(), url, options...)
	require.NoError(t, err)
	t.Cleanup(c.Close)
	return c
}

// echoes returns a wait until a new message has gone through the server and back.
func echoes(t *testing.T, c *Conn) func() {
	var last atomic.String
	t.Cleanup(c.network.Subscribe("echo", func(data []byte) { last.Store(string(data)) }))
	return func() {
		t.Helper()
		text := fmt.Sprint(rand.Uint64())
		eventually(t, "an echo", func() bool {
			c.network.Publish("echo", []byte(text))
			return last.Load() == text
		})
	}
}

// refusal returns why a server says no. On a slow machine that comes only after Connect has returned.
func refusal(t *testing.T, url, want string, options ...nats.Option) string {
	t.Helper()
	c, err := Connect(t.Context(), url, options...)
	if err == nil {
		defer c.Close()
		eventually(t, want, func() bool {
			err = c.network.Trouble()
			return err != nil && strings.Contains(err.Error(), want)
		})
	}
	assert.ErrorContains(t, err, want)
	return err.Error()
}

func TestAModelMuchLargerThanThePayloadReachesAHelper(t *testing.T) {
	const maxPayload = 512
	url := serve(t, &server.Options{MaxPayload: maxPayload}).ClientURL()
	// A knapsack of many dimensions, which nobody will finish.
	rng, m := rand.New(rand.NewPCG(1, 2)), new(core.Model)
	var xs []core.Var
	for range 500 {
		xs = append(xs, m.NewBool())
	}
	weights := func() (list []int64) {
		for range xs {
			list = append(list, 1+rng.Int64N(1000))
		}
		return list
	}
	for range 20 {
		m.Linear(weights(), xs, core.AtMost, 100_000)
	}
	profit := m.NewInt(0, 1e6)
	m.Linear(append(weights(), -1), append(xs, profit), core.Equal, 0)
	m.Maximise(profit)

	ctx, cancel := context.WithCancel(t.Context())
	var running sync.WaitGroup
	defer running.Wait()
	defer cancel()
	helper, starter, monitor := connect(t, url), connect(t, url), new(worker.Monitor)
	running.Go(func() { assert.NoError(t, worker.Join(ctx, worker.Options{Cluster: helper, Threads: 1})) })
	running.Go(func() {
		result, err := worker.Solve(ctx, m, worker.Options{Cluster: starter, Threads: 1, Monitor: monitor})
		assert.NoError(t, err)
		assert.Empty(t, result.Faults)
		assert.Greater(t, result.SentBytes, int64(20*maxPayload))
	})
	eventually(t, "the helper's work", func() bool {
		helpers := monitor.Result().Helpers
		return len(helpers) > 0 && helpers[len(helpers)-1].Stats.Get("ticks") > 0
	})
}

func TestAConnectionWaitsForItsServerAndOutlivesIt(t *testing.T) {
	opts := new(server.Options)
	s := serve(t, opts)
	url := s.ClientURL()
	s.Shutdown()
	c := connect(t, url)
	assert.ErrorContains(t, c.network.Trouble(), "cannot connect to "+url)
	echo := echoes(t, c)
	for range 2 {
		s = serve(t, opts)
		echo()
		eventually(t, "the end of the trouble", func() bool { return c.network.Trouble() == nil })
		s.Shutdown()
		eventually(t, "trouble", func() bool { return c.network.Trouble() != nil })
	}
}

func TestAServerThatHangsHoldsNobodyUp(t *testing.T) {
	mute, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	defer mute.Close()
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	c, err := Connect(ctx, "nats://"+mute.Addr().String(), nats.Timeout(time.Hour))
	require.NoError(t, err)
	defer c.Close()
	var m core.Model
	m.Maximise(m.NewInt(0, 9))
	result, err := worker.Solve(t.Context(), &m, worker.Options{Cluster: c, Threads: 1})
	require.NoError(t, err)
	assert.Equal(t, core.Optimal, result.Status)
	assert.Contains(t, strings.Join(result.Warnings, "\n"), "it has not answered yet")
}

func TestTokensAndPasswordsAreNeverShown(t *testing.T) {
	for secret, opts := range map[string]*server.Options{"sesame": {Authorization: "sesame"}, "ali:sesame": {Username: "ali", Password: "sesame"}} {
		url := serve(t, opts).ClientURL()
		echoes(t, connect(t, strings.Replace(url, "//", "//"+secret+"@", 1)))()
		assert.NotContains(t, refusal(t, strings.Replace(url, "//", "//"+secret+"s@", 1), "Authorization Violation"), "sesame")
	}
}

func TestABadURLIsRefusedWithoutBeingShown(t *testing.T) {
	for _, url := range []string{
		"", " ", ",", "nats://", "nats://:4222", "nats://host,", "sesame@host", "http://sesame@host", "nats://sesame@host:port",
		"nats://sesame/x@host", "nats://sesame,x@host", "nats://ali:%sesame@host", "nats://sesame#@host", "nats://sesame?@host",
	} {
		_, err := parseServers(url)
		require.Error(t, err, url)
		assert.NotContains(t, err.Error(), "sesame")
	}
	s, err := parseServers("nats://sesame@a:1, tls://ali:sesame@b")
	require.NoError(t, err)
	assert.Equal(t, "nats://a:1,tls://b", s.shown)
}

func write(t *testing.T, data []byte) string {
	path := filepath.Join(t.TempDir(), "file")
	require.NoError(t, os.WriteFile(path, data, 0o600))
	return path
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func TestTLSChecksBothSides(t *testing.T) {
	key := ed25519.NewKeyFromSeed(make([]byte, ed25519.SeedSize))
	template := &x509.Certificate{
		SerialNumber: big.NewInt(1), NotAfter: time.Now().Add(24 * time.Hour), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)},
		IsCA: true, BasicConstraintsValid: true, KeyUsage: x509.KeyUsageCertSign | x509.KeyUsageDigitalSignature,
	}
	der := must(x509.CreateCertificate(nil, template, template, key.Public(), key))
	certFile := write(t, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: der}))
	keyFile := write(t, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: must(x509.MarshalPKCS8PrivateKey(key))}))
	config := must(server.GenTLSConfig(&server.TLSConfigOpts{CertFile: certFile, KeyFile: keyFile, CaFile: certFile, Verify: true}))
	url := serve(t, &server.Options{TLSConfig: config, TLSVerify: true}).ClientURL()

	echoes(t, connect(t, url, nats.RootCAs(certFile), nats.ClientCert(certFile, keyFile)))()
	refusal(t, url, "unknown authority", nats.Secure(&tls.Config{RootCAs: x509.NewCertPool()}))
	refusal(t, url, "tls", nats.RootCAs(certFile))
	plain := serve(t, new(server.Options)).ClientURL()
	refusal(t, strings.Replace(plain, "nats:", "tls:", 1), "secure connection not available")
}

func TestACredentialsFileLogsIn(t *testing.T) {
	operator, account, user := must(nkeys.CreateOperator()), must(nkeys.CreateAccount()), must(nkeys.CreateUser())
	accountKey, resolver := must(account.PublicKey()), new(server.MemAccResolver)
	require.NoError(t, resolver.Store(accountKey, must(jwt.NewAccountClaims(accountKey).Encode(operator))))
	trusted := must(jwt.DecodeOperatorClaims(must(jwt.NewOperatorClaims(must(operator.PublicKey())).Encode(operator))))
	url := serve(t, &server.Options{TrustedOperators: []*jwt.OperatorClaims{trusted}, AccountResolver: resolver}).ClientURL()
	creds := must(jwt.FormatUserConfig(must(jwt.NewUserClaims(must(user.PublicKey())).Encode(account)), must(user.Seed())))

	echoes(t, connect(t, url, nats.UserCredentials(write(t, creds))))()
	refusal(t, url, "Authorization Violation")
}
