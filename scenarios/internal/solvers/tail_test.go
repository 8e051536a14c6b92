package solvers

import (
	"errors"
	"math"
	"testing"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/internal/models/modelstest"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/policies"
)

func TestSimplexDistributionsMatchTheSimulator(t *testing.T) {
	one := modelstest.Machine(modules.CPU, 1.2, modelstest.Rate(10))
	one.Costs.Checkpoint, one.Costs.Restore = 0.03, 0.15
	inheriting := one
	inheriting.Workload.Tasks = 5
	mixed := inheriting
	mixed.Workload.Mix = []modules.Class{{Share: 0.5, Time: 0.01, Uses: []int{0}, Unretryable: 0.3}, {Share: 0.5, Time: 0.002}}
	several := inheriting
	several.Modules = []modules.Module{one.Modules[0], {Kind: modules.IO, Count: 2, Timeout: 0.4, Faults: one.Modules[0].Faults}}
	for name, c := range map[string]struct {
		machine modules.Machine
		policy  modules.Policy
	}{
		"reconfigure":          {one, policies.Reconfigure{}},
		"retry":                {one, policies.FixedRetry{Duration: 0.2}},
		"inherited faults":     {inheriting, policies.FixedRetry{Duration: 0.3}},
		"retry and checkpoint": {inheriting, policies.Checkpoint{Interval: 0.3, Retry: 0.1}},
		"unretryable":          {mixed, policies.Checkpoint{Interval: 0.3, Retry: 0.2}},
		"timeouts":             {several, policies.Checkpoint{Interval: 0.22}},
	} {
		t.Run(name, func(t *testing.T) { compareQuantiles(t, c.machine, c.policy) })
	}
}

// compareQuantiles looks at one task of each replication, each place in turn, so that they are independent.
func compareQuantiles(t *testing.T, m modules.Machine, p modules.Policy) {
	const replications = 100_000
	d, err := distributionOf(m, p)
	if err != nil {
		t.Fatal(err)
	}
	s := modelstest.Simulator(t, m, p)
	times := make([]float64, replications)
	for i := range times {
		modelstest.Replicate(t, s, i, 1+i%max(1, m.Workload.Tasks))
		times[i] = s.Elapsed()
	}
	for _, level := range []float64{0.01, 0.5, 0.7, 0.9, 0.99, 0.999} {
		quantile, err := d.Quantile(level)
		if err != nil {
			t.Fatal(err)
		}
		want, err := d.Survival(quantile.Value)
		if err != nil {
			t.Fatal(err)
		}
		var later float64
		for _, time := range times {
			if time > quantile.Value*(1+1e-12) {
				later++
			}
		}
		due := replications * want.Value
		if math.Abs(later-due) > 4*math.Sqrt(due*(1-want.Value)) {
			t.Errorf("%.0f tasks took over %g, and %.1f were due", later, quantile.Value, due)
		}
	}
}

func TestSimplexDistributionsStateTheirAssumptions(t *testing.T) {
	for name, change := range map[string]func(*modules.Module){
		"latent":  func(m *modules.Module) { m.Latent = 0.1 },
		"timeout": func(m *modules.Module) { m.Timeout = 0.1 },
		"copies":  func(m *modules.Module) { m.Count = 2 },
		"fixed":   func(m *modules.Module) { m.Faults.Benign = dist.Constant{Value: 1} },
	} {
		m := modelstest.Machine(modules.CPU, 1, modelstest.Rate(10))
		change(&m.Modules[0])
		_, err := distributionOf(m, policies.FixedRetry{Duration: 1})
		if !errors.As(err, new(analytic.Assumption)) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
