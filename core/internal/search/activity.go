package search

import "example.com/portfolio/core/internal/engine"

// item is a variable or a literal without its sign: Var/2. Literals have their own
// activity, since one for a whole integer takes 1.4 to 1.7 times the ticks.
type item int32

func itemOf(x engine.Var) item { return item(x >> 1) }

func (i item) variable() engine.Var { return engine.Var(2 * i) }

// activityOrder is a heap of the items that conflicts have touched, by a weight
// that decays (Moskewicz and others, "Chaff", 2001). An item that is found fixed
// waits with the level that fixed it, so backtracking need not look at each event.
type activityOrder struct {
	heap    []ranked
	pages   []*itemPage // made as conflicts reach them, which in a large model is few
	waiting [][]item    // by level
	top     engine.Level
	bumpBy  float64
}

type ranked struct {
	weight float64
	item   item
}

type itemState struct {
	weight float64
	place  int32 // the position in the heap plus one, or a constant below
}

const (
	absent    = 0
	isWaiting = -1
)

const pageItems = 256

type itemPage [pageItems]itemState

// state is for an item that has been bumped.
func (o *activityOrder) state(i item) *itemState {
	return &o.pages[uint(i)/pageItems][uint(i)%pageItems]
}

func (o *activityOrder) bump(i item, share float64) {
	page := int(i / pageItems)
	for page >= len(o.pages) {
		o.pages = append(o.pages, nil)
	}
	if o.pages[page] == nil {
		o.pages[page] = new(itemPage)
	}
	state := o.state(i)
	state.weight += float64(o.bumpBy * share)
	if state.place == absent {
		o.insert(i)
	} else if state.place > 0 {
		o.rise(int(state.place-1), ranked{state.weight, i})
	}
}

func (o *activityOrder) weight(i item) float64 {
	if page := int(i / pageItems); page >= len(o.pages) || o.pages[page] == nil {
		return 0
	}
	return o.state(i).weight
}

func (o *activityOrder) decay(factor float64) {
	const ceiling = 1e100
	if o.bumpBy /= factor; o.bumpBy < ceiling {
		return
	}
	o.bumpBy /= ceiling
	for _, page := range o.pages {
		for i := 0; page != nil && i < pageItems; i++ {
			page[i].weight /= ceiling
		}
	}
	for i := range o.heap {
		o.heap[i].weight /= ceiling
	}
}

func (o *activityOrder) insert(i item) {
	o.heap = append(o.heap, ranked{})
	o.rise(len(o.heap)-1, ranked{o.state(i).weight, i})
}

func (o *activityOrder) put(at int, r ranked) {
	o.heap[at] = r
	o.state(r.item).place = int32(at + 1)
}

func (o *activityOrder) rise(at int, r ranked) {
	for at > 0 && o.heap[(at-1)/2].weight < r.weight {
		o.put(at, o.heap[(at-1)/2])
		at = (at - 1) / 2
	}
	o.put(at, r)
}

// setAside removes the first item until the given level is undone; with level 0,
// until it is bumped again.
func (o *activityOrder) setAside(level engine.Level) {
	first := o.heap[0].item
	last := o.heap[len(o.heap)-1]
	heap := o.heap[:len(o.heap)-1]
	o.heap = heap
	if at := 0; len(heap) > 0 {
		for child := 1; child < len(heap); child = 2*at + 1 {
			if child+1 < len(heap) && heap[child+1].weight > heap[child].weight {
				child++
			}
			if heap[child].weight <= last.weight {
				break
			}
			o.put(at, heap[child])
			at = child
		}
		o.put(at, last)
	}
	if level == 0 {
		*o.state(first) = itemState{}
		return
	}
	for int(level) >= len(o.waiting) {
		o.waiting = append(o.waiting, nil)
	}
	o.state(first).place = isWaiting
	o.waiting[level], o.top = append(o.waiting[level], first), max(o.top, level)
}

// rewind brings back the items that waited above the given level.
func (o *activityOrder) rewind(level engine.Level) {
	for ; o.top > level; o.top-- {
		for _, i := range o.waiting[o.top] {
			o.insert(i)
		}
		o.waiting[o.top] = o.waiting[o.top][:0]
	}
}
