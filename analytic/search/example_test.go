package search_test

import (
	"fmt"

	"github.com/faultsim/faultsim/analytic/search"
	"github.com/faultsim/faultsim/scenarios"
)

// A number of retries is whole, and may be none.
func ExampleAxis() {
	retries := scenarios.Setting{Key: "retries", Axis: search.Axis{Min: 1, Max: 100, Start: 3, Zero: true, Integer: true}}
	fmt.Println(retries.Key, "are sought up to", retries.Max)
	// Output: retries are sought up to 100
}
