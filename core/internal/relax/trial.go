package relax

// trial gives the doubtful rows of a program their chance, once the cuts have done what
// they can. The rows stay if they raise the bound.
type trial struct {
	doubtful   []exactRow
	start, end int32 // the rows that are on trial
	ends       int64 // in ticks of the relaxation
}

// beginTrial reports whether there was anything to try.
func (c *cutter) beginTrial() bool {
	t := &c.trial
	if len(t.doubtful) == 0 {
		return false
	}
	// It gets half as much work as all before it.
	t.start, t.ends = int32(len(c.rows)), c.s.Counters.RelaxationTicks+(c.s.Counters.RelaxationTicks-c.madeAt)/2+4*relaxSlice
	for _, r := range t.doubtful {
		c.add(r)
	}
	t.doubtful, t.end = nil, int32(len(c.rows))
	c.spend(c.s)
	return true
}

// judgeTrial is called after each slice of work at the root. It reports whether it removed rows.
func (c *cutter) judgeTrial() bool {
	t, r := &c.trial, &c.root
	switch {
	case t.start == t.end:
		return false
	case c.solver.Value(objectiveColumn)-r.last > tolerance+float64(c.scaleAt(r.last)/50):
		t.start, r.count = t.end, 1
		return false
	case !c.isOptimal && c.s.Counters.RelaxationTicks < t.ends:
		return false
	}
	for ; t.start < t.end; t.start++ {
		c.forget(t.start)
	}
	return true
}
