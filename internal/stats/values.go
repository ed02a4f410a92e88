package stats

// Values returns the counts in order of declaration, for another machine with the same build.
func (c *Counters) Values() (values []int64) {
	for _, v := range c.All() {
		values = append(values, v)
	}
	return values
}

// SetValues undoes Values. A list of another length changes nothing.
func (c *Counters) SetValues(values []int64) {
	if len(values) == len(table()) {
		for i, k := range table() {
			k.in(c).SetInt(values[i])
		}
	}
}
