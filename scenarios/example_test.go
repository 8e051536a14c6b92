package scenarios_test

import (
	"context"
	"fmt"
	"log"

	"github.com/faultsim/faultsim/scenarios"
)

// How long do two mirrored disks last, if each fails once in 1000 hours and is replaced in 10?
func Example() {
	const mirror = `
faultsim: 1
study: lifetime
unit: h
redundancy: {units: 2, needed: 1, failure: {mean: 1000}, repair: {mean: 10}}
measures: [mttf]
`
	s, err := scenarios.Open(scenarios.Source{File: "mirror.yaml", Text: []byte(mirror), Settings: []string{"run.replications=2000"}})
	if err != nil {
		log.Fatal(err)
	}
	result, err := s.Run(context.Background(), scenarios.Options{})
	if err != nil {
		log.Fatal(err)
	}
	mttf := result.Row("", "mttf")
	fmt.Printf("The MTTF is %.0f h, and the simulation %s.\n", float64(*mttf.Exact), mttf.Verdict)
	// Output: The MTTF is 51500 h, and the simulation agrees.
}
