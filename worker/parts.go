package worker

import (
	"context"
	"sync"
	"time"

	"go.uber.org/atomic"

	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/split"
)

// partPatience is how long a thread sleeps for a part before it tries another member.
const partPatience = 2 * time.Millisecond

// sharedParts is the account of the run's enumeration.
type sharedParts struct {
	mutex        sync.Mutex
	account      *split.Parts
	wanted, done atomic.Bool   // as the account last said
	given        chan struct{} // wakes a thread that waits for a part
}

func (p *sharedParts) open(members int) {
	p.account, p.given = split.NewParts(members), make(chan struct{}, members)
}

func (p *sharedParts) update(change func(*split.Parts)) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	change(p.account)
	p.wanted.Store(p.account.Wanted())
	p.done.Store(p.account.Done())
}

func (p *sharedParts) await(ctx context.Context) {
	select {
	case <-p.given:
	case <-ctx.Done():
	case <-time.After(partPatience):
	}
}

// partMail is what is on its way between a link and the account.
type partMail struct {
	given  []exchange.Cube
	asking bool
	part   exchange.Cube
	dealt  bool
}

func (l *link) TakePart() (exchange.Cube, bool) {
	if l.parts.asking = !l.parts.dealt; !l.run.lockstep {
		l.fetchPart()
	}
	dealt := l.parts.dealt
	l.parts.dealt = false
	return l.parts.part, dealt
}

// PartWanted lets a solver give one part in a round of lockstep.
func (l *link) PartWanted() bool { return l.run.parts.wanted.Load() && len(l.parts.given) == 0 }

func (l *link) GivePart(part exchange.Cube) {
	if l.parts.given = append(l.parts.given, part); !l.run.lockstep {
		l.releaseParts()
	}
}

func (l *link) releaseParts() {
	for _, part := range l.parts.given {
		l.run.parts.update(func(account *split.Parts) { account.Give(part) })
		select {
		case l.run.parts.given <- struct{}{}:
		default:
		}
	}
	l.parts.given = nil
}

func (l *link) fetchPart() {
	if mail := &l.parts; mail.asking {
		mail.asking = false
		l.run.parts.update(func(account *split.Parts) { mail.part, mail.dealt = account.Take(l.index) })
	}
}

// abandonPart lets the others finish without a member that has failed. The run then claims no proof.
func (l *link) abandonPart() {
	l.parts.asking = false
	l.run.parts.update(func(account *split.Parts) { account.Leave(l.index) })
}
