//go:build unix

package main

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// patience ends a wait that would never end.
const patience = 2 * time.Minute

// daemon is a process whose output can be read while it runs.
type daemon struct {
	cmd    *exec.Cmd
	stdout bytes.Buffer // once it has ended
	ended  chan struct{}

	mutex  sync.Mutex
	stderr strings.Builder
}

func launch(t *testing.T, cmd *exec.Cmd) *daemon {
	d := &daemon{cmd: cmd, ended: make(chan struct{})}
	cmd.Stdout, cmd.Stderr = &d.stdout, d
	require.NoError(t, cmd.Start())
	go func() {
		_ = cmd.Wait() // the exit code says it all
		close(d.ended)
	}()
	t.Cleanup(d.kill)
	return d
}

func (d *daemon) Write(text []byte) (int, error) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	return d.stderr.Write(text)
}

func (d *daemon) log() string {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	return d.stderr.String()
}

func (d *daemon) signal(s syscall.Signal) { _ = d.cmd.Process.Signal(s) } // it may have ended

func (d *daemon) kill() {
	d.signal(syscall.SIGKILL)
	<-d.ended
}

func (d *daemon) hasEnded() bool {
	select {
	case <-d.ended:
		return true
	default:
		return false
	}
}

// says waits until the log has a text, or the process has ended without it.
func (d *daemon) says(t *testing.T, text string) bool {
	t.Helper()
	for start := time.Now(); !d.hasEnded() && !strings.Contains(d.log(), text); time.Sleep(5 * time.Millisecond) {
		require.Less(t, time.Since(start), patience, "waiting for %q in:\n%s", text, d.log())
	}
	return strings.Contains(d.log(), text)
}

func (d *daemon) await(t *testing.T, text string) {
	t.Helper()
	require.True(t, d.says(t, text), "no %q in:\n%s", text, d.log())
}

func (d *daemon) outcome(t *testing.T) outcome {
	t.Helper()
	select {
	case <-d.ended:
	case <-time.After(patience):
		d.signal(syscall.SIGQUIT)
		<-d.ended
		t.Fatalf("%v hangs:\n%s", d.cmd.Args, d.log())
	}
	return outcome{d.cmd.ProcessState.ExitCode(), d.stdout.String(), d.log()}
}

// server is a real nats-server on the loopback interface.
type server struct {
	*daemon
	program string
	port    int
	args    []string
}

func startServer(t *testing.T, args ...string) *server {
	program, err := exec.LookPath("nats-server")
	if err != nil {
		if program, err = exec.LookPath("/usr/sbin/nats-server"); err != nil {
			t.Skip("nats-server is not installed")
		}
	}
	s := &server{program: program, args: args}
	// The system hands out no port this low, so it stays free while the server restarts.
	for range 20 {
		if s.port = 20000 + rand.IntN(12000); s.start(t) {
			return s
		}
	}
	t.Fatal(s.log())
	return nil
}

func (s *server) start(t *testing.T) bool {
	s.daemon = launch(t, exec.Command(s.program, append([]string{"-a", "127.0.0.1", "-p", fmt.Sprint(s.port)}, s.args...)...))
	return s.says(t, "Server is ready")
}

func (s *server) restart(t *testing.T) {
	s.kill()
	require.True(t, s.start(t), s.log())
}

func (s *server) url() string { return fmt.Sprint("nats://127.0.0.1:", s.port) }

func (s *server) helper(t *testing.T, threads int) *daemon {
	return launch(t, process(t, "join", "-p", fmt.Sprint(threads), s.url()))
}

func TestASolveOutlivesItsHelpersAndItsServer(t *testing.T) {
	s := startServer(t)
	first := s.helper(t, 1)
	solve := launch(t, process(t, "--cluster", s.url(), "-p", "1", "-v", "-s", hard(t, "maximize profit")))
	solve.await(t, "has joined")
	first.signal(syscall.SIGTERM)
	assert.Zero(t, first.outcome(t).code)

	s.restart(t)
	s.helper(t, 2).await(t, "helping")
	s.signal(syscall.SIGSTOP) // a signal must end the solve even so
	solve.signal(syscall.SIGINT)
	got := solve.outcome(t)
	solutions, status := got.solutions()
	assert.Zero(t, got.code, got.stderr)
	assert.LessOrEqual(t, len(solutions), 1)
	assert.NotContains(t, status, "==========")
	assert.Equal(t, `"interrupted"`, got.statistics()["stopReason"])
	assert.Equal(t, "1", got.statistics()["helper0Threads"])
	assert.NotContains(t, got.stderr, "internal error")
}

func TestAHelperStopsWhenItsStarterDiesAndServesTheNext(t *testing.T) {
	s := startServer(t)
	helper, model := s.helper(t, 1), hard(t, "maximize profit")
	solve := launch(t, process(t, "--cluster", s.url(), "-p", "1", model))
	helper.await(t, "helping")
	solve.kill()
	helper.await(t, fmt.Sprint(solve.cmd.Process.Pid, ": stopped, as the starter has fallen silent"))
	next := launch(t, process(t, "--cluster", s.url(), "-p", "1", model))
	helper.await(t, fmt.Sprint(next.cmd.Process.Pid, ": helping"))
}

func TestSecretsGetInAndStayOutOfTheLogs(t *testing.T) {
	const token = "sesame"
	s := startServer(t, "--auth", token)
	withToken := func(token string) string { return strings.Replace(s.url(), "//", "//"+token+"@", 1) }
	byVariable := process(t, "join", "-p", "1", s.url())
	byVariable.Env = append(byVariable.Env, "NATS_TOKEN="+token)
	helper := launch(t, byVariable)
	solve := launch(t, process(t, "--cluster", withToken(token), "-p", "1", "-v", "-s", hard(t, "maximize profit")))
	solve.await(t, "has joined")
	s.kill()
	helper.await(t, "cannot connect to "+s.url())
	solve.signal(syscall.SIGTERM)
	got := solve.outcome(t)
	assert.NotContains(t, got.stdout+got.stderr+helper.log(), token)

	require.True(t, s.start(t))
	refused := launch(t, process(t, "join", withToken("not-"+token)))
	refused.await(t, "Authorization Violation")
	assert.NotContains(t, refused.log(), token)
}

func TestMistakesWithAClusterSayWhatToDo(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0") // which none of these gets as far as to dial
	require.NoError(t, err)
	defer listener.Close()
	address := listener.Addr().String()
	url := "nats://" + address
	for want, args := range map[string][]string{
		"--deterministic cannot be used with --cluster": {"--deterministic", "--cluster", url, knapsack},
		"must look like nats://host:4222":               {"--cluster", "http://sesame@" + address, knapsack},
		"join takes one argument":                       {"join"},
		"missing.creds":                                 {"join", "--creds", "missing.creds", url},
		"--nkey missing.nk":                             {"join", "--nkey", "missing.nk", url},
		"go together":                                   {"join", "--tlskey", "key.pem", url},
		"would record the secret":                       {"bench", "--flags", "--cluster nats://sesame@" + address, knapsack},
	} {
		got := portfolio(t, args...)
		assert.Equal(t, 1, got.code, want)
		assert.Contains(t, got.stderr, want)
		assert.NotContains(t, got.stderr, "sesame")
	}
}

func TestMiniZincPassesTheClusterOn(t *testing.T) {
	minizinc, err := exec.LookPath("minizinc")
	if err != nil {
		t.Skip("MiniZinc is not installed")
	}
	s, dir := startServer(t), t.TempDir()
	require.Zero(t, portfolio(t, "install", "--dir", dir).code)
	cmd := exec.Command(minizinc, "--solver", filepath.Join(dir, "portfolio.msc"), "-s", "-p", "1", "--cluster", s.url(), "../../examples/jobshop.mzn")
	cmd.Env = append(os.Environ(), asProgram)
	got := launch(t, cmd).outcome(t)
	assert.Contains(t, got.stdout, "==========", got.stderr)
	assert.Contains(t, got.statistics(), "helpers")
}
