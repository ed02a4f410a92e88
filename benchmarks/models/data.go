package main

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
)

// data is a MiniZinc data file being written, and the source of its randomness.
type data struct {
	*rand.Rand
	text *strings.Builder
}

func newRand(seed uint64, size int) *rand.Rand {
	return rand.New(rand.NewPCG(seed, uint64(size)))
}

// between draws from lo..hi.
func (d *data) between(lo, hi int) int { return lo + d.IntN(hi-lo+1) }

// draw draws n times from lo..hi.
func (d *data) draw(n, lo, hi int) []int {
	return tabulate(n, func(int) int { return d.between(lo, hi) })
}

// subset draws k distinct members of 1..n, in random order.
func (d *data) subset(k, n int) []int {
	order := d.Perm(n)
	return tabulate(min(k, n), func(i int) int { return order[i] + 1 })
}

func (d *data) scalar(name string, value int) {
	fmt.Fprintf(d.text, "%s = %d;\n", name, value)
}

// array writes values in row-major order, under the given extents if it has several.
func (d *data) array(name string, values []int, extents ...int) {
	if len(extents) == 0 {
		fmt.Fprintf(d.text, "%s = [%s];\n", name, join(values))
		return
	}
	fmt.Fprintf(d.text, "%s = array%dd(", name, len(extents))
	for _, n := range extents {
		fmt.Fprintf(d.text, "1..%d, ", n)
	}
	fmt.Fprintf(d.text, "[%s]);\n", join(values))
}

func (d *data) matrix(name string, rows [][]int) {
	d.array(name, slices.Concat(rows...), len(rows), len(rows[0]))
}

func (d *data) sets(name string, sets [][]int) {
	texts := tabulate(len(sets), func(i int) string { return "{" + join(slices.Sorted(slices.Values(sets[i]))) + "}" })
	fmt.Fprintf(d.text, "%s = [%s];\n", name, strings.Join(texts, ", "))
}

func tabulate[T any](n int, at func(i int) T) []T {
	values := make([]T, n)
	for i := range values {
		values[i] = at(i)
	}
	return values
}

func column(rows [][]int, j int) []int {
	return tabulate(len(rows), func(i int) int { return rows[i][j] })
}

func sum(values []int) (total int) {
	for _, v := range values {
		total += v
	}
	return total
}

func join(values []int) string {
	return strings.Join(tabulate(len(values), func(i int) string { return strconv.Itoa(values[i]) }), ",")
}
