package analytic_test

import (
	"fmt"
	"math"

	"github.com/faultsim/faultsim/analytic"
)

// restartMeans solves a task that starts over at every fault.
func restartMeans(work, faultRate float64) (analytic.Means, error) {
	if faultRate <= 0 {
		return analytic.Means{}, analytic.Assumption("that faults arrive")
	}
	restarts := math.Expm1(faultRate * work)
	time := restarts / faultRate
	return analytic.Means{
		CompletionTime:   analytic.Rounded(time),
		Reconfigurations: analytic.Rounded(restarts),
		LostWork:         analytic.Rounded(time - work),
	}, nil
}

func Example() {
	means, _ := restartMeans(10, 0.1)
	fmt.Printf("%.2f h, of which %.2f h are lost\n", means.CompletionTime.Value, means.LostWork.Value)

	_, err := restartMeans(10, 0)
	fmt.Println(err)
	// Output:
	// 17.18 h, of which 7.18 h are lost
	// the solver assumes that faults arrive
}
