package remote

import (
	"fmt"

	"example.com/portfolio/internal/exchange"
)

// Check says why the solvers of a program could not read the news. It leaves the solution
// to the receiver, who often has no use for it.
func (m *News) Check(program exchange.Portable) error {
	for i := range m.Letters {
		if err := program.CheckMessage(&m.Letters[i]); err != nil {
			return err
		}
	}
	var cubes []exchange.Cube
	for _, r := range m.Reports {
		if r.Leaf != 0 {
			cubes = append(cubes, exchange.Cube{r.Split})
		}
		for _, claim := range r.Claims {
			cubes = append(cubes, claim.Cube)
		}
	}
	for _, o := range m.Orders {
		cubes = append(append(cubes, o.Path), o.Lemmas...)
	}
	for _, cube := range cubes {
		if err := program.CheckCube(cube); err != nil {
			return fmt.Errorf("in the shared tree: %w", err)
		}
	}
	return nil
}
