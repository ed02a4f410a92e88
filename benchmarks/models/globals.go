package main

import (
	"math"
	"slices"
)

// The generators of the problems that exercise global constraints.

func jobShop(d *data, n int) {
	d.scalar("jobs", n)
	d.scalar("machines", n)
	d.matrix("machine", tabulate(n, func(int) []int { return d.subset(n, n) }))
	d.array("duration", d.draw(n*n, 1, 99), n, n)
}

func projectScheduling(d *data, tasks int) {
	const resources = 4
	d.scalar("tasks", tasks)
	d.scalar("resources", resources)
	d.array("duration", d.draw(tasks, 1, 10))
	d.sets("successors", tabulate(tasks, func(t int) []int {
		later := d.subset(d.between(1, 2), tasks-t-1)
		return tabulate(len(later), func(i int) int { return t + 1 + later[i] })
	}))
	d.array("use", d.draw(resources*tasks, 0, 10), resources, tasks)
	d.array("capacity", d.draw(resources, 16, 22))
}

func travellingSalesperson(d *data, cities int) {
	x, y := d.draw(cities, 0, 1000), d.draw(cities, 0, 1000)
	d.scalar("cities", cities)
	d.array("distance", tabulate(cities*cities, func(k int) int {
		dx, dy := x[k/cities]-x[k%cities], y[k/cities]-y[k%cities]
		return int(math.Sqrt(float64(dx*dx + dy*dy)))
	}), cities, cities)
}

// colouring joins about two fifths of the pairs of nodes.
func colouring(d *data, nodes int) {
	d.scalar("nodes", nodes)
	d.sets("cliques", tabulate(1+nodes*nodes/24, func(int) []int { return d.subset(4, nodes) }))
}

// quasigroup punches 1.6·n^1.55 holes, about where completion is hardest, into a
// cyclic square that is scrambled by swapping two rows along a cycle of their values.
func quasigroup(d *data, n int) {
	square := tabulate(n, func(i int) []int { return tabulate(n, func(j int) int { return (i+j)%n + 1 }) })
	for range 10 * n {
		for range n {
			rows := d.subset(2, n)
			swapCycle(square[rows[0]-1], square[rows[1]-1], d.IntN(n))
		}
		// Exchanging the parts of rows and values gives another Latin square, with other cycles.
		square = tabulate(n, func(v int) []int {
			return tabulate(n, func(j int) int { return slices.Index(column(square, j), v+1) + 1 })
		})
		square = tabulate(n, func(j int) []int { return column(square, j) })
	}
	for _, hole := range d.subset(int(1.6*math.Pow(float64(n), 1.55)), n*n) {
		square[(hole-1)/n][(hole-1)%n] = 0
	}
	d.scalar("n", n)
	d.matrix("given", square)
}

// swapCycle exchanges the cells of two permutations at j, and at the other
// columns that it takes for both to stay permutations.
func swapCycle(a, b []int, j int) {
	for lost := a[j]; ; {
		next := slices.Index(a, b[j])
		a[j], b[j] = b[j], a[j]
		if a[j] == lost {
			return
		}
		j = next
	}
}

func nonogram(d *data, n int) {
	picture := tabulate(n, func(int) []int { return d.draw(n, 0, 1) })
	d.scalar("n", n)
	d.matrix("row_runs", tabulate(n, func(i int) []int { return runs(picture[i]) }))
	d.matrix("column_runs", tabulate(n, func(j int) []int { return runs(column(picture, j)) }))
}

// runs gives the lengths of a line's runs of ones, padded with zeros.
func runs(line []int) []int {
	lengths, i := make([]int, len(line)), 0
	for _, cell := range line {
		if cell == 1 {
			lengths[i]++
		} else if lengths[i] > 0 {
			i++
		}
	}
	return lengths
}

// randomTables has about one solution in expectation, where such problems are hardest.
func randomTables(d *data, variables int) {
	const values, tuples = 6, 108
	tables := 5 * variables / 2
	var allowed []int
	for range tables {
		for _, tuple := range d.subset(tuples, values*values*values) {
			tuple--
			allowed = append(allowed, tuple/(values*values)+1, tuple/values%values+1, tuple%values+1)
		}
	}
	d.scalar("variables", variables)
	d.scalar("values", values)
	d.scalar("tables", tables)
	d.scalar("tuples", tuples)
	d.matrix("scope", tabulate(tables, func(int) []int { return d.subset(3, variables) }))
	d.array("allowed", allowed, tables, tuples, 3)
}
