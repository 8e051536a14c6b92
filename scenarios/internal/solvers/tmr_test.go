package solvers

import (
	"math"
	"testing"

	"github.com/faultsim/faultsim/internal/models/modelstest"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/policies"
)

func TestTheTMRDistributionMatchesTheSimulator(t *testing.T) {
	const replications, tasks = 40000, 4
	m := modelstest.Machine(modules.TMR, 0.7, modelstest.Rate(10))
	m.Modules[0].Voter = modelstest.Rate(0.1)
	m.Costs.Vote = 0.01
	m.Workload.Tasks = tasks
	p := policies.TMRReexecute{Votes: 3, Reexecutions: 2, Backoff: 0.07}
	d, err := distributionOf(m, p)
	if err != nil {
		t.Fatal(err)
	}
	s := modelstest.Simulator(t, m, p)
	times := make([]float64, replications)
	for i := range times {
		s.Reset(uint64(i))
		for range 1 + i%tasks { // one task from each replication, so that they are independent
			task, err := s.RunTask()
			if err != nil {
				t.Fatal(err)
			}
			times[i] = task.Time
		}
	}
	for _, level := range []float64{0.3, 0.6, 0.8, 0.95, 0.995} {
		quantile, _ := d.Quantile(level)
		want, _ := d.Survival(quantile.Value)
		var late float64
		for _, time := range times {
			if time > quantile.Value*(1+1e-12) {
				late++
			}
		}
		deviation := math.Sqrt(want.Value * (1 - want.Value) / replications)
		if math.Abs(late/replications-want.Value) > 4*deviation || want.Value > 1-level {
			t.Errorf("beyond %v: simulated %g, exact %v", quantile, late/replications, want)
		}
	}
}
