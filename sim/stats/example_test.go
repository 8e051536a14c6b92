package stats_test

import (
	"fmt"

	"github.com/faultsim/faultsim/sim/stats"
)

func Example() {
	times := []float64{8, 9, 10, 11, 12} // five rows of one column
	tally := stats.NewTally(stats.Layout{Columns: 1}, times[:1])
	tally.AddBlock(times)
	mean := tally.Mean(0)
	fmt.Printf("mean %g, standard error %.3f\n", mean.Value, mean.StdError)
	// Output: mean 10, standard error 0.707
}

// No failure in 1,000 trials does not show that the chance is 0.
func ExampleProportion_Interval() {
	low, high := stats.Proportion{Hits: 0, N: 1000}.Interval(0.05)
	fmt.Printf("95%% confidence interval: %g to %.4f\n", low, high)
	// Output: 95% confidence interval: 0 to 0.0037
}
