package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"

	"example.com/portfolio/internal/outfile"
)

// bytesPerCell is about what writeLarge writes for each cell of its chain.
const bytesPerCell = 600

func writeLargeFile(path string, bytes int, seed uint64) error {
	if err := outfile.CheckResults(path); err != nil {
		return err
	}
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	out := bufio.NewWriter(file)
	writeLarge(out, max(minSize, bytes/bytesPerCell), seed)
	return errors.Join(out.Flush(), file.Close())
}

// writeLarge writes FlatZinc that takes time to load and next to none to solve:
// a chain of cells with the usual mix of rows, reifications, clauses and elements,
// which the least value of every x satisfies.
func writeLarge(out io.Writer, cells int, seed uint64) {
	d := &data{Rand: newRand(seed, cells)}
	fmt.Fprintf(out, "array [1..10] of int: costs = [0,%s];\n", join(d.draw(9, 1, 50)))
	for i := range cells {
		fmt.Fprintf(out, `var 1..10: x%08[1]d;
var bool: b%08[1]d :: var_is_introduced :: is_defined_var;
var 0..1: n%08[1]d :: var_is_introduced :: is_defined_var;
var 0..50: c%08[1]d :: var_is_introduced :: is_defined_var;
`, i)
	}
	fmt.Fprint(out, "array [1..2] of var int: ends :: output_array([1..2]) = ")
	fmt.Fprintf(out, "[x%08d,x%08d];\n", 0, cells-1)
	for i := range cells {
		near, far := (i+1)%cells, (i+d.between(2, min(cells-1, 1000)))%cells
		fmt.Fprintf(out, `constraint int_lin_le_reif([1,-1],[x%08[1]d,x%08[2]d],%[4]d,b%08[1]d) :: defines_var(b%08[1]d);
constraint bool2int(b%08[1]d,n%08[1]d) :: defines_var(n%08[1]d);
constraint array_int_element(x%08[1]d,costs,c%08[1]d) :: defines_var(c%08[1]d);
constraint bool_clause([b%08[1]d,b%08[2]d],[b%08[3]d]);
constraint int_lin_le([1,%[5]d,3],[c%08[1]d,n%08[2]d,x%08[3]d],%[6]d);
`, i, near, far, d.between(0, 4), d.between(2, 9), d.between(60, 80))
	}
	fmt.Fprintln(out, "solve satisfy;")
}
