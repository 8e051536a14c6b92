package policies_test

import (
	"fmt"
	"log"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/policies"
	"github.com/faultsim/faultsim/sim"
)

// A fault strikes 6 hours into a task of 10, and passes after a quarter of an hour.
func Example() {
	glitch := faults.Process{Arrival: dist.Constant{Value: 6}, TransientShare: 1, TransientActive: dist.Constant{Value: 0.25}}
	machine := modules.Machine{
		Modules:  []modules.Module{{Name: "cpu", Kind: modules.CPU, Faults: glitch}},
		Workload: modules.Workload{Work: dist.Constant{Value: 10}},
		Costs:    modules.Costs{Reconfigure: 1},
	}
	for _, policy := range []modules.Policy{policies.FixedRetry{Duration: 0.5}, policies.Checkpoint{Interval: 5}} {
		simulator, err := modules.NewSimulator(machine, policy, sim.NewKey(1))
		if err != nil {
			log.Fatal(err)
		}
		simulator.Reset(0)
		task, err := simulator.RunTask()
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%T takes %g h\n", policy, task.Time)
	}
	// Output:
	// policies.FixedRetry takes 10.25 h
	// policies.Checkpoint takes 12 h
}
