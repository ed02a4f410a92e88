package worker_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"example.com/portfolio/core"
	"example.com/portfolio/fzn"
	"example.com/portfolio/strategies"
	"example.com/portfolio/worker"
)

// The largest rectangle within a budget.
func ExampleSolve() {
	m := core.NewModel()
	x, y, area := m.NewInt(1, 20), m.NewInt(1, 20), m.NewInt(0, 400)
	m.Linear([]int64{2, 3}, []core.Var{x, y}, core.AtMost, 36)
	m.Call("int_times", x, y, area)
	m.Maximise(area)

	result, err := worker.Solve(context.Background(), m, worker.Options{Threads: 4})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Status, result.Best.Value(x), result.Best.Value(y))
	// Output: optimal 9 6
}

// Reading FlatZinc, with a time limit, chosen strategies and solutions as they come.
func ExampleSolve_flatZinc() {
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	problem, err := fzn.ReadFile(ctx, "../examples/knapsack.fzn")
	if err != nil {
		log.Fatal(err)
	}
	list, _ := strategies.ParseList("lcg,llg")
	result, err := worker.Solve(ctx, problem.Model(), worker.Options{
		Strategies: list,
		OnSolution: func(s core.Solution) error {
			log.Println("profit", s.Objective())
			return nil
		},
	})
	fmt.Println(result.Status, result.Best.Objective(), err)
	// Output: optimal 378 <nil>
}
