package result_test

import (
	"fmt"

	"github.com/faultsim/faultsim/scenarios/result"
)

// A failure that no replication met is only bounded, whatever a paper's approximation says.
func ExampleRow_Value() {
	number := func(x result.Number) *result.Number { return &x }
	row := result.Row{Estimate: number(0), Low: number(0), High: number(0.0037), Approximate: number(1e-6)}
	v := row.Value()
	fmt.Println(v.Kind == result.BoundedAbove, v)

	row.Exact = number(2.5e-5)
	v = row.Value()
	fmt.Println(v.Kind == result.Exact, v.Best)
	// Output:
	// true at most 0.0037
	// true 2.5e-05
}
