package core_test

import (
	"context"
	"fmt"
	"log"

	"example.com/portfolio/core"
)

// Three meetings share a room. Which wishes clash, and what if a fourth is added?
func ExampleSession() {
	m := core.NewModel()
	starts := []core.Var{m.NewInt(9, 16), m.NewInt(9, 16), m.NewInt(9, 16)}
	twoHours, end := m.Constant(2), m.NewInt(9, 16)
	m.Disjunctive(starts, []core.Var{twoHours, twoHours, twoHours})
	m.Maximum(end, starts...)
	m.Minimise(end)

	ctx, session := context.Background(), core.NewSession(m, core.SolverOptions{})
	answer, err := session.Solve(ctx, starts[0].Is(10), starts[1].AtMost(11), starts[2].AtLeast(9))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(answer.Status, "because of", len(answer.Core), "wishes")

	m.Linear([]int64{1}, starts[2:], core.AtLeast, 15) // from now on
	if answer, err = session.Solve(ctx, starts[0].Is(10)); err != nil {
		log.Fatal(err)
	}
	fmt.Println(answer.Status, answer.Best.Value(end))
	// Output:
	// unsatisfiable because of 2 wishes
	// optimal 15
}

// Two variants of one model.
func ExampleModel_Clone() {
	m := core.NewModel()
	x := m.NewInt(0, 9)
	m.Maximise(x)
	tight := m.Clone()
	tight.Linear([]int64{1}, []core.Var{x}, core.AtMost, 4)
	for _, variant := range []*core.Model{m, tight} {
		answer, err := core.NewSession(variant, core.SolverOptions{}).Solve(context.Background())
		fmt.Println(answer.Best.Value(x), err)
	}
	// Output:
	// 9 <nil>
	// 4 <nil>
}

// The shortest tour of four towns, and whether its first leg is long.
func ExampleModel_Circuit() {
	distances := [][]int64{{0, 2, 9, 4}, {3, 0, 3, 8}, {9, 4, 0, 1}, {4, 8, 2, 0}}
	m := core.NewModel()
	var next, legs []core.Var
	for _, row := range distances {
		town, leg := m.NewInt(0, 3), m.NewInt(0, 9)
		m.Table([]core.Var{town, leg}, [][]int64{{0, row[0]}, {1, row[1]}, {2, row[2]}, {3, row[3]}})
		next, legs = append(next, town), append(legs, leg)
	}
	m.Circuit(next)
	length, long := m.NewInt(0, 36), m.NewBool()
	m.Linear([]int64{1, 1, 1, 1, -1}, append(legs, length), core.Equal, 0)
	m.LinearIff(long, []int64{1}, legs[:1], core.AtLeast, 4)
	m.Minimise(length)
	answer, err := core.NewSession(m, core.SolverOptions{}).Solve(context.Background())
	fmt.Println(answer.Best.Value(length), answer.Best.Value(long), err)
	// Output: 10 0 <nil>
}

// square is the constraint y ≥ x², for an x that is not negative.
type square struct{ x, y core.Var }

func (square) Holds(values []int64) bool { return values[1] >= values[0]*values[0] }

func (p square) Propagate(b *core.Bounds) {
	least := b.Min(p.x)
	b.Infer(p.y.AtLeast(least*least), p.x.AtLeast(least))
}

func ExamplePropagator() {
	m := core.NewModel()
	x, y := m.NewInt(0, 20), m.NewInt(0, 150)
	m.Post(square{x, y}, x, y)
	if err := m.CheckPropagators(200); err != nil { // belongs in a test
		log.Fatal(err)
	}
	m.Maximise(x)
	answer, err := core.NewSession(m, core.SolverOptions{}).Solve(context.Background())
	fmt.Println(answer.Status, answer.Best.Value(x), err)
	// Output: optimal 12 <nil>
}
