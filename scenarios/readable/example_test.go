package readable_test

import (
	"fmt"

	"github.com/faultsim/faultsim/scenarios/readable"
	"github.com/faultsim/faultsim/scenarios/result"
)

func Example() {
	number := func(x result.Number) *result.Number { return &x }
	time := &result.Row{Measure: "retry_time", At: number(0.5), Estimate: number(0.25), Low: number(0.24), High: number(0.26)}
	fmt.Println(readable.Label(time, "h"), "is", readable.Phrase(time, readable.MeasureUnit(time.Measure, "h")))

	failure := &result.Row{Measure: "unreliability", At: number(87600), Exact: number(2e-5)}
	fmt.Println(readable.Label(failure, "h"), "leaves", readable.Nines(failure.Value()))
	// Output:
	// retry_time at 30 min is 15.00 ± 0.60 min
	// unreliability at 10 y leaves 4.6 nines
}
