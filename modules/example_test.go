package modules_test

import (
	"fmt"
	"log"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/sim"
)

// A fault of 2 seconds strikes a task of 10 after 7. The policy waits for up to 3, which is enough.
func Example() {
	cpu := modules.Module{Name: "cpu", Kind: modules.CPU, Faults: faults.Process{
		Arrival:         dist.Constant{Value: 7},
		TransientShare:  1,
		TransientActive: dist.Constant{Value: 2},
	}}
	machine := modules.Machine{
		Modules:  []modules.Module{cpu},
		Workload: modules.Workload{Work: dist.Constant{Value: 10}},
		Costs:    modules.Costs{Reconfigure: 5},
	}
	retryOnce := modules.PolicyFunc(func(incident *modules.Incident) modules.Action {
		if incident.Retries == 0 {
			return modules.RetryFor(3)
		}
		return modules.Reconfigure()
	})
	simulator, err := modules.NewSimulator(machine, retryOnce, sim.NewKey(1))
	if err != nil {
		log.Fatal(err)
	}
	simulator.Reset(0)
	task, err := simulator.RunTask()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("took %g, of which %g retrying\n", task.Time, task.Spent[modules.Retrying])
	// Output: took 12, of which 2 retrying
}
