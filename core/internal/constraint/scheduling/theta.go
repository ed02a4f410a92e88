package scheduling

import "math/bits"

// thetaTree gives the earliest end of a set of jobs that run one at a time, and
// the latest that this becomes when one grey job joins them. Leaves are in order
// of earliest start. See Vilím, "Global constraints in scheduling" (2007).
type thetaTree []thetaNode

type thetaNode struct{ length, end, greyLength, greyEnd int64 }

// longAgo is before any job, even after all lengths are added to it.
const longAgo = -1 << 61

var noJob = thetaNode{0, longAgo, 0, longAgo}

func whiteLeaf(j *job) thetaNode { return thetaNode{j.length, j.ect(), j.length, j.ect()} }

func greyLeaf(j *job) thetaNode { return thetaNode{0, longAgo, j.length, j.ect()} }

func newThetaTree(leaves int) thetaTree { return make(thetaTree, 2<<bits.Len(uint(leaves-1))) }

func (t thetaTree) root() *thetaNode { return &t[1] }

func (t thetaTree) leaves() []thetaNode { return t[len(t)/2:] }

func (t thetaTree) clear() {
	for i := range t {
		t[i] = noJob
	}
}

// rebuild brings the tree up to date with its leaves.
func (t thetaTree) rebuild() {
	for i := len(t)/2 - 1; i > 0; i-- {
		t.combine(i)
	}
}

func (t thetaTree) set(leaf int32, value thetaNode) {
	i := len(t)/2 + int(leaf)
	t[i] = value
	for i >>= 1; i > 0; i >>= 1 {
		t.combine(i)
	}
}

func (t thetaTree) combine(i int) {
	n, l, r := &t[i], &t[2*i], &t[2*i+1]
	n.length = l.length + r.length
	n.end = max(l.end+r.length, r.end)
	n.greyLength = max(l.greyLength+r.length, l.length+r.greyLength)
	n.greyEnd = max(r.greyEnd, l.end+r.greyLength, l.greyEnd+r.length)
}

// culprit returns the grey leaf behind the root's greyEnd, which exceeds its end.
func (t thetaTree) culprit() int32 {
	i, inLength := 1, false
	for i < len(t)/2 {
		n, l, r := &t[i], &t[2*i], &t[2*i+1]
		i *= 2
		switch {
		case inLength:
			if n.greyLength == l.length+r.greyLength {
				i++
			}
		case n.greyEnd == r.greyEnd:
			i++
		case n.greyEnd == l.end+r.greyLength:
			i, inLength = i+1, true
		}
	}
	return int32(i - len(t)/2)
}
