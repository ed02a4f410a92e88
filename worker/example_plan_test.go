package worker_test

import (
	"context"
	"fmt"

	"example.com/portfolio/core"
	"example.com/portfolio/worker"
)

// The most of a, and then the least of b.
func ExampleSolve_goalsInOrder() {
	m := core.NewModel()
	a, b := m.NewInt(0, 9), m.NewInt(0, 9)
	m.Linear([]int64{1, 1}, []core.Var{a, b}, core.AtLeast, 12)
	m.Maximise(a)
	m.ThenMinimise(b)
	result, err := worker.Solve(context.Background(), m, worker.Options{})
	fmt.Println(result.Status, result.Best.Value(a), result.Best.Value(b), err)
	// Output: optimal 9 3 <nil>
}

// Yesterday's seats, after the first guest has had to move.
func ExampleSolve_hints() {
	m := core.NewModel()
	seats := []core.Var{m.NewInt(3, 3), m.NewInt(1, 4), m.NewInt(1, 4), m.NewInt(1, 4)}
	m.AllDifferent(seats...)
	for guest, seat := range []int64{1, 4, 3, 2} {
		m.Hint(seats[guest], seat)
	}
	result, err := worker.Solve(context.Background(), m, worker.Options{})
	fmt.Println(result.Best.Value(seats[1]), result.Best.Value(seats[2]), result.Best.Value(seats[3]), err)
	// Output: 4 1 2 <nil>
}

// Three seatings in which no guest has the same seat twice.
func ExampleSolve_alternatives() {
	m := core.NewModel()
	seats := []core.Var{m.NewInt(1, 3), m.NewInt(1, 3), m.NewInt(1, 3)}
	m.AllDifferent(seats...)
	m.Alternatives(3, 0, seats...)
	_, err := worker.Solve(context.Background(), m, worker.Options{OnSolution: func(s core.Solution) error {
		fmt.Println("the first guest has seat", s.Value(seats[0]))
		return nil
	}})
	fmt.Println(err)
	// Unordered output:
	// the first guest has seat 1
	// the first guest has seat 2
	// the first guest has seat 3
	// <nil>
}

func ExampleWhy() {
	m := core.NewModel()
	bake, serve := m.NewInt(6, 12), m.NewInt(6, 12)
	m.Named("the oven is free from 9", func() { m.Linear([]int64{1}, []core.Var{bake}, core.AtLeast, 9) })
	m.Named("the shop opens at 7", func() { m.Linear([]int64{1}, []core.Var{serve}, core.AtLeast, 7) })
	m.Named("bread takes 2 hours", func() { m.Linear([]int64{1, -1}, []core.Var{serve, bake}, core.AtLeast, 2) })
	m.Named("breakfast ends at 10", func() { m.Linear([]int64{1}, []core.Var{serve}, core.AtMost, 10) })
	conflict, err := worker.Why(context.Background(), m, worker.Options{})
	fmt.Printf("%q %v %v\n", conflict.Constraints, conflict.Minimal, err)
	// Output: ["the oven is free from 9" "bread takes 2 hours" "breakfast ends at 10"] true <nil>
}
