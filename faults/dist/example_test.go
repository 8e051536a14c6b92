package dist_test

import (
	"fmt"

	"github.com/faultsim/faultsim/faults/dist"
)

// A part that wears out, with times in hours.
func Example() {
	life := dist.Weibull{Shape: 2, Scale: 1000}
	fmt.Printf("mean life: %.0f\n", life.Mean())
	fmt.Printf("a tenth fail by: %.0f\n", life.Quantile(0.1))
	fmt.Printf("chance of lasting 500: %.3f\n", dist.Survival(life, 500))
	// Output:
	// mean life: 886
	// a tenth fail by: 325
	// chance of lasting 500: 0.779
}
