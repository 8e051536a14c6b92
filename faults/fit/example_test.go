package fit_test

import (
	"fmt"

	"github.com/faultsim/faultsim/faults/fit"
)

// Three of ten disks failed in a test of 1,000 hours. The seven survivors count too.
func ExampleAll() {
	ranking := fit.All(fit.Sample{
		{Time: 150, Failed: true, Count: 1},
		{Time: 400, Failed: true, Count: 1},
		{Time: 850, Failed: true, Count: 1},
		{Time: 1000, Count: 7},
	})
	best := ranking.Fits[0]
	fmt.Println(best.Family, best)
	// Output: exponential {mean: 2800}
}
