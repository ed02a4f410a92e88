package core_test

import (
	"context"
	"fmt"
	"log"

	"example.com/portfolio/core"
)

// Every way to write 7 as a sum of three increasing digits.
func ExampleSolver() {
	m := core.NewModel()
	x, y, z := m.NewInt(0, 9), m.NewInt(0, 9), m.NewInt(0, 9)
	m.Linear([]int64{1, 1, 1}, []core.Var{x, y, z}, core.Equal, 7)
	m.Call("int_lt", x, y)
	m.Call("int_lt", y, z)

	ctx := context.Background()
	solver, err := core.NewSolver(ctx, m, core.SolverOptions{All: true})
	if err != nil {
		log.Fatal(err)
	}
	for s := range solver.Solutions(ctx) {
		fmt.Println(s.Value(x), s.Value(y), s.Value(z))
	}
	fmt.Println(solver.Status())
	// Unordered output:
	// 0 1 6
	// 0 2 5
	// 0 3 4
	// 1 2 4
	// all solutions
}
