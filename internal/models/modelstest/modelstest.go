// Package modelstest holds the small machine on which policies and their solvers are tested.
package modelstest

import (
	"testing"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/sim"
)

// Rate returns an exponential time.
func Rate(r float64) dist.Exponential { return dist.Exponential{Rate: r} }

// Machine has one module with faults of every kind, whose intermittent ones stay active for the given time.
func Machine(kind modules.Kind, arrival float64, active dist.Dist) modules.Machine {
	return modules.Machine{
		Modules: []modules.Module{{Kind: kind, Faults: faults.Process{Arrival: Rate(arrival),
			TransientShare: 0.5, IntermittentShare: 0.35, PermanentShare: 0.15,
			TransientActive: Rate(15), IntermittentActive: active, Benign: Rate(5)}}},
		Workload: modules.Workload{Work: dist.Constant{Value: 1}}, Costs: modules.Costs{Reconfigure: 0.1, Vote: 0.001},
	}
}

// Simulator returns a seeded one.
func Simulator(t testing.TB, m modules.Machine, p modules.Policy) *modules.Simulator {
	t.Helper()
	s, err := modules.NewSimulator(m, p, sim.NewKey(1))
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// Replicate runs one replication of so many tasks.
func Replicate(t testing.TB, s *modules.Simulator, replication, tasks int) {
	s.Reset(uint64(replication))
	for range tasks {
		if _, err := s.RunTask(); err != nil {
			t.Fatal(err)
		}
	}
}
