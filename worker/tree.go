package worker

import (
	"sync"

	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/split"
)

// sharedTree is the run's tree. A solver visits it about once in five milliseconds.
type sharedTree struct {
	sync.Mutex
	*split.Tree
}

func (t *sharedTree) use(visit func(*split.Tree)) {
	t.Lock()
	defer t.Unlock()
	visit(t.Tree)
}

// treeMail is what is on its way between a link and the tree.
type treeMail struct {
	reports []exchange.Report
	order   *exchange.Order
}

func (l *link) Report(r exchange.Report) {
	if l.run.isHelper() {
		l.run.crossing.post.add(l.run.number(l.index), r)
		return
	}
	l.mail.reports = append(l.mail.reports, r)
	if !l.run.lockstep {
		l.releaseReports()
		l.fetchOrder()
	}
}

func (l *link) Order() *exchange.Order {
	if l.run.isHelper() {
		return l.run.crossing.post.order(l.index)
	}
	order := l.mail.order
	l.mail.order = nil
	return order
}

func (l *link) releaseReports() {
	l.run.tree.use(func(tree *split.Tree) {
		for _, r := range l.mail.reports {
			tree.Report(l.index, r)
		}
	})
}

// fetchOrder gets the answer to the reports that were released.
func (l *link) fetchOrder() {
	if len(l.mail.reports) == 0 {
		return
	}
	l.run.tree.use(func(tree *split.Tree) { l.mail = treeMail{l.mail.reports[:0], tree.Order(l.index)} })
}
