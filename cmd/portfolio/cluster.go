package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/spf13/pflag"

	"example.com/portfolio/internal/cli"
	"example.com/portfolio/internal/memory"
	"example.com/portfolio/sharing/cluster"
	"example.com/portfolio/worker"
)

// access is how to get into a NATS server. The flags and the variables of the environment are
// those of NATS's own command. A token or a password has no flag, which other users could see.
type access struct{ creds, nkey, ca, cert, key string }

// declare adds the flags, which the help of a solve leaves to that of join.
func (a *access) declare(f *pflag.FlagSet, hidden bool) {
	for _, flag := range []struct {
		target               *string
		name, variable, help string
	}{
		{&a.creds, "creds", "NATS_CREDS", "log in with this credentials `FILE`"},
		{&a.nkey, "nkey", "NATS_NKEY", "log in with the NKey seed in this `FILE`"},
		{&a.ca, "tlsca", "NATS_CA", "use TLS, and trust the authorities in this `FILE`"},
		{&a.cert, "tlscert", "NATS_CERT", "use TLS, and show the certificate in this `FILE`"},
		{&a.key, "tlskey", "NATS_KEY", "the `FILE` with that certificate's key"},
	} {
		f.StringVar(flag.target, flag.name, "", flag.help+" ($"+flag.variable+")")
		*flag.target, f.Lookup(flag.name).Hidden = os.Getenv(flag.variable), hidden
	}
}

func (a *access) files() []string { return []string{a.creds, a.nkey, a.ca, a.cert, a.key} }

func (a *access) connect(ctx context.Context, url string) (*cluster.Conn, error) {
	options := []nats.Option{nats.Token(os.Getenv("NATS_TOKEN")), nats.UserInfo(os.Getenv("NATS_USER"), os.Getenv("NATS_PASSWORD"))}
	if a.creds != "" {
		options = append(options, nats.UserCredentials(a.creds))
	}
	if a.nkey != "" {
		option, err := nats.NkeyOptionFromSeed(a.nkey)
		if err != nil {
			return nil, fmt.Errorf("--nkey %s: %w", a.nkey, err)
		}
		options = append(options, option)
	}
	if a.ca != "" {
		options = append(options, nats.RootCAs(a.ca))
	}
	if (a.cert == "") != (a.key == "") {
		return nil, errors.New("--tlscert and --tlskey go together")
	} else if a.cert != "" {
		options = append(options, nats.ClientCert(a.cert, a.key))
	}
	return cluster.Connect(ctx, url, options...)
}

// joinCluster gives the request its cluster, if it names one. The caller must call leave.
func (r *request) joinCluster(ctx context.Context) (leave func(), _ error) {
	if r.server == nil {
		return func() {}, nil
	}
	if r.Deterministic {
		return nil, errors.New("--deterministic cannot be used with --cluster, whose machines come and go as they like")
	}
	if r.timeLimit > 0 { // a server that hangs must not use it up
		var cancel func()
		ctx, cancel = context.WithTimeout(ctx, r.timeLimit/10)
		defer cancel()
	}
	conn, err := r.access.connect(ctx, *r.server)
	if err != nil {
		return nil, err
	}
	r.Cluster = conn
	return conn.Close, nil
}

const joinUsage = `Usage: portfolio join [flags] nats://HOST:4222

Offer this machine to the solves that are started with --cluster on that server, one after another,
until a signal comes. A token goes in $NATS_TOKEN, and a password in $NATS_USER and $NATS_PASSWORD.
A solve takes those too, and the flags for files.
`

func join(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	var opts worker.Options
	var a access
	flags := cli.NewFlagSet("portfolio join")
	flags.FuncP("parallel", "p", "offer `N` threads (default: every core)", cli.Into(&opts.Threads, parseThreads))
	flags.Func("memory-limit", "stay within a `SIZE` such as 512M or 4G", cli.Into(&opts.MemoryLimit, cli.ParseBytes))
	a.declare(flags, false)
	if err := cli.Parse(flags, args, joinUsage, stdout); err != nil {
		return err
	}
	if flags.NArg() != 1 {
		return errors.New("join takes one argument, the URL of a NATS server, such as nats://host:4222")
	}
	conn, err := a.connect(ctx, flags.Arg(0))
	if err != nil {
		return err
	}
	defer conn.Close()
	limit := memory.Limit(opts.MemoryLimit)
	tuneCollector(limit)
	askForHugePages("", limit)
	opts.Cluster = conn
	opts.Log = func(line string) { fmt.Fprintln(stderr, time.Now().Format(time.DateTime), line) }
	return worker.Join(ctx, opts)
}

func (p *printer) warn(warning string) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.live.erase()
	fmt.Fprintln(p.stderr, "portfolio:", warning)
}

// helpers adds the statistics of a cluster.
func (b *block) helpers(result worker.Result) {
	b.count("helpers", int64(len(result.Helpers)))
	b.count("sentBytes", result.SentBytes)
	for i, h := range result.Helpers {
		prefix := fmt.Sprint("helper", i)
		b.text(prefix+"Machine", h.Machine)
		b.count(prefix+"Threads", int64(h.Threads))
		b.text(prefix+"Strategies", strategiesOf(h))
		b.text(prefix+"State", h.State.String())
		b.count(prefix+"Solutions", h.Solutions)
		b.count(prefix+"Ticks", h.Stats.Get("ticks"))
		b.count(prefix+"Failures", h.Stats.Get("failures"))
		b.messages(prefix+"Used", used(h.Stats))
		b.count(prefix+"SentBytes", h.SentBytes)
	}
}

func strategiesOf(h worker.Helper) string {
	var names []string
	for _, s := range h.Strategies {
		names = append(names, s.String())
	}
	return strings.Join(names, ",")
}

// writeHelpers writes the table that follows that of the workers.
func writeHelpers(out io.Writer, helpers []worker.Helper) {
	if len(helpers) == 0 {
		return
	}
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "helper\tstate\tthreads\tsolutions\tfailures\tticks\tused\tMB sent\tstrategies")
	for _, h := range helpers {
		fmt.Fprintf(table, "%s\t%s\t%d\t%d\t%d\t%d\t%d\t%.1f\t%s\n", h.Machine, h.State, h.Threads, h.Solutions,
			h.Stats.Get("failures"), h.Stats.Get("ticks"), used(h.Stats).Total(), float64(h.SentBytes)/megabyte, strategiesOf(h))
	}
	table.Flush()
}
