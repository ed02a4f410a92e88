package worker

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"go.uber.org/atomic"

	"example.com/portfolio/core"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/options"
	"example.com/portfolio/internal/remote"
	"example.com/portfolio/internal/stats"
	"example.com/portfolio/sharing"
	"example.com/portfolio/strategies"
)

// Cluster is a connection to other machines. Package sharing/cluster makes one.
type Cluster interface{ Network() remote.Network }

// Helper describes another machine's part in a run. One that has left and come back counts twice.
type Helper struct {
	Machine    string // its host name and process
	Threads    int
	Strategies []strategies.Strategy
	// State is Running, Stopped, Exhausted, Failed, or Retired if it left or fell silent.
	State     State
	Solutions int64 // those that were news
	// Stats is summed over its workers, and may be a fraction of a second old.
	Stats     core.Stats
	SentBytes int64 // as far as they arrived
}

var errDeterministicCluster = errors.New("a deterministic search cannot use a cluster, whose machines come and go as they like")

// crossing is what a run of a cluster has beyond one that is alone.
type crossing struct {
	network remote.Network
	// Set by enlist.
	portable exchange.Portable
	bridge   *sharing.Bridge
	// begin is called once the members are enlisted and the warm start is over.
	begin func()

	// At the starter.
	loans   loans
	helpers atomic.Pointer[[]Helper]
	line    *remote.Line

	// At a helper, whose members have these numbers in the cluster.
	numbers []int
	post    *treePost
}

func (r *run) isHelper() bool { return r.crossing != nil && r.crossing.post != nil }

// considerCluster makes the run a starter, if it has a cluster and may use it.
// It returns the starter's work, or nil.
func (r *run) considerCluster() (lead func(context.Context)) {
	switch {
	case r.opts.Cluster == nil:
	case r.enumerates:
		r.stayHome("an enumeration cannot take back the part of a machine that fails")
	case len(r.model.Customs) > 0:
		r.stayHome("the model has propagators that only this program knows")
	case r.stages.Stage != exchange.Clamped:
		r.stayHome("what is left lies past the clamp on unbounded variables")
	default:
		network, begun := r.opts.Cluster.Network(), make(chan struct{})
		r.crossing = &crossing{network: network, line: remote.Open(network), begin: func() { close(begun) }}
		return func(ctx context.Context) { r.lead(ctx, begun) }
	}
	return nil
}

func (r *run) stayHome(why string) { r.warnOnce("the search stays on this machine: " + why) }

// width is the number of threads for which the run chooses its workers. A starter with one
// is not alone, so it cannot follow the model's search to the letter.
func (r *run) width() int {
	if r.crossing != nil {
		return max(r.opts.Threads, 2)
	}
	return r.opts.Threads
}

// connect makes the run's bus.
func (r *run) connect(filters []options.Sharing) (ports []*sharing.Port) {
	c := r.crossing
	if c == nil {
		return sharing.Connect(filters, r.opts.Share, r.lockstep)
	}
	var why string
	if c.portable, why = portable(r.program); c.portable == nil {
		r.stayHome(why)
	}
	ports, c.bridge = sharing.ConnectBridged(filters, r.opts.Share, !r.isHelper())
	return ports
}

func portable(p exchange.Program) (_ exchange.Portable, why string) {
	if porter, ok := p.(exchange.Porter); ok {
		return porter.Portable()
	}
	return nil, fmt.Sprintf("a %T cannot be searched elsewhere", p)
}

// number returns that of a member among all the workers of the cluster.
func (r *run) number(index int) int {
	if r.isHelper() {
		return r.crossing.numbers[index]
	}
	return index
}

// addHelpers completes a result, whose statistics are in total.
func (r *run) addHelpers(result *Result, total *stats.Counters) {
	result.Helpers, result.SentBytes = r.earlier.Helpers, r.earlier.SentBytes
	if r.crossing == nil || r.isHelper() {
		return
	}
	result.SentBytes += r.crossing.line.Sent.Load()
	if helpers := r.crossing.helpers.Load(); helpers != nil {
		result.Helpers = *helpers
		for _, h := range *helpers {
			total.Merge(stats.Open((*stats.Handle)(&h.Stats)))
		}
	}
}

// treePost stands for the shared tree at a helper. Its members' reports wait here for the next
// news, and the starter's orders for their next look.
type treePost struct {
	mutex   sync.Mutex
	reports []remote.Report
	orders  []atomic.Pointer[exchange.Order] // by member
}

// add joins a report to the worker's last, if that has not left yet.
func (p *treePost) add(worker int, r exchange.Report) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	for i := range p.reports {
		if last := &p.reports[i]; last.Worker == worker {
			if last.Ticks, last.Claims = last.Ticks+r.Ticks, append(last.Claims, r.Claims...); r.Leaf != 0 {
				last.Leaf, last.Split = r.Leaf, r.Split
			}
			return
		}
	}
	p.reports = append(p.reports, remote.Report{Worker: worker, Report: r})
}

func (p *treePost) collect() (reports []remote.Report) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	reports, p.reports = p.reports, nil
	return reports
}

func (p *treePost) order(index int) *exchange.Order {
	if p.orders[index].Load() == nil {
		return nil
	}
	return p.orders[index].Swap(nil)
}
