package main

import "slices"

// The generators of the problems where counting matters.

func pigeonhole(d *data, holes int) { d.scalar("n", holes) }

// knapsack ties profits to weights, which is what makes the problem hard.
func knapsack(d *data, items int) {
	const dimensions = 5
	weight := tabulate(dimensions, func(int) []int { return d.draw(items, 1, 100) })
	d.scalar("items", items)
	d.scalar("dimensions", dimensions)
	d.matrix("weight", weight)
	d.array("capacity", tabulate(dimensions, func(k int) int { return sum(weight[k]) / 2 }))
	d.array("profit", tabulate(items, func(i int) int { return sum(column(weight, i))/dimensions + d.between(0, 50) }))
}

// assignment gives each agent four fifths of an even share of the load.
func assignment(d *data, jobs int) {
	agents := max(2, min(jobs/4, 5+jobs/20))
	load := tabulate(jobs, func(int) []int { return d.draw(agents, 5, 25) })
	d.scalar("jobs", jobs)
	d.scalar("agents", agents)
	d.matrix("load", load)
	d.array("cost", d.draw(jobs*agents, 10, 50), jobs, agents)
	d.array("capacity", tabulate(agents, func(a int) int { return 4 * sum(column(load, a)) / (5 * agents) }))
}

// binPacking offers as many bins as first fit needs.
func binPacking(d *data, items int) {
	const capacity = 150
	size := d.draw(items, 20, 100)
	slices.Sort(size)
	slices.Reverse(size)
	var loads []int
	for _, s := range size {
		if b := slices.IndexFunc(loads, func(load int) bool { return load+s <= capacity }); b >= 0 {
			loads[b] += s
		} else {
			loads = append(loads, s)
		}
	}
	d.scalar("items", items)
	d.scalar("bins", len(loads))
	d.scalar("capacity", capacity)
	d.array("size", size)
}

func setCover(d *data, sets int) {
	elements := 2 * sets
	d.scalar("sets", sets)
	d.scalar("elements", elements)
	d.array("cost", d.draw(sets, 5, 20))
	d.sets("covered_by", tabulate(elements, func(int) []int { return d.subset(d.between(3, 6), sets) }))
}

// marketSplit has so many products that most instances have no solution.
func marketSplit(d *data, retailers int) {
	products := retailers/10 + 2
	d.scalar("retailers", retailers)
	d.scalar("products", products)
	d.array("demand", d.draw(products*retailers, 0, 99), products, retailers)
}

// lotSizing has just the capacity to make each period's demand in that period, or a
// third more than the mean demand if that is more.
func lotSizing(d *data, periods int) {
	const products = 3
	demand := tabulate(periods, func(int) []int { return d.draw(products, 0, 12) })
	totals := tabulate(periods, func(t int) int { return sum(demand[t]) })
	d.scalar("periods", periods)
	d.scalar("products", products)
	d.scalar("capacity", max(slices.Max(totals), 4*sum(totals)/(3*periods)))
	d.matrix("demand", demand)
	d.array("setup_cost", d.draw(products, 20, 60))
	d.array("holding_cost", d.draw(products, 1, 4))
}

// rostering asks for nine tenths of the duties that the contracts allow, spread evenly.
func rostering(d *data, nurses int) {
	const days, shifts, maxDuties = 7, 3, 5
	cover := make([]int, days*shifts)
	for duty := range 9 * nurses * maxDuties / 10 {
		day := duty % days
		cover[day*shifts+(duty/days+day)%shifts]++
	}
	d.scalar("nurses", nurses)
	d.scalar("days", days)
	d.scalar("shifts", shifts)
	d.scalar("max_duties", maxDuties)
	d.array("cover", cover, days, shifts)
	d.array("dislike", d.draw(nurses*days*shifts, 0, 4), nurses, days, shifts)
}
