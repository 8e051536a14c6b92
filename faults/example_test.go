package faults_test

import (
	"fmt"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/sim"
)

// A transient fault lasts for 2 hours, and the next comes 10 hours after it has gone.
func Example() {
	process := faults.Process{
		Arrival:         dist.Constant{Value: 10},
		TransientShare:  1,
		TransientActive: dist.Constant{Value: 2},
	}
	system := faults.NewSystem(sim.NewKey(1), []faults.Group{{Process: process, Count: 1}})
	system.Budget = 100 // events
	system.Reset(0)
	for {
		fault, _ := system.Next(30 - system.Now())
		if fault == nil {
			break
		}
		fmt.Printf("hour %g: %s, active: %t\n", system.Now(), fault.Kind, fault.Active)
	}
	// Output:
	// hour 10: transient, active: true
	// hour 12: transient, active: false
	// hour 22: transient, active: true
	// hour 24: transient, active: false
}
