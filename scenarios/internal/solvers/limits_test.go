package solvers

import (
	"math"
	"testing"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/faults/fit"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/policies"
)

// A rare module that often fails for good, beside a busy one whose faults pass at once.
func unlikeMachine() modules.Machine {
	m := modules.Machine{Modules: []modules.Module{
		{Name: "cpu", Faults: faults.Process{Arrival: dist.Exponential{Rate: 0.02}, PermanentShare: 0.7, TransientShare: 0.3, TransientActive: dist.Exponential{Rate: 5}}},
		{Name: "ram", Faults: faults.Process{Arrival: dist.Exponential{Rate: 2}, TransientShare: 1, TransientActive: dist.Exponential{Rate: 1000}}},
	}}
	m.Workload.Work = dist.Constant{Value: 10}
	m.Costs.Reconfigure = 1
	return m
}

func TestLeeShinPoliciesPlanForUnlikeModules(t *testing.T) {
	m := unlikeMachine()
	bayes, err := policies.NewLeeShinBayes(m, []dist.Continuous{dist.Exponential{Rate: 1}, dist.Exponential{Rate: 9}}, []float64{0.5, 0.5}, 0.95)
	if err != nil {
		t.Fatal(err)
	}
	// With 5 left, going on saves about 6.6. The retry ends when the fault's hazard falls to 1/6.6.
	want := math.Log(0.3*(5*6.6-1)/0.7) / 5
	for _, p := range []modules.Policy{policies.NewLeeShin(m, false), policies.NewLeeShinMLE(m, fit.Exponential, 0), bayes} {
		f := figuresOf(m, p, []float64{5})[0]
		if f.Exact != nil || f.Approximate == nil {
			t.Fatalf("%T reports %+v", p, f)
		}
		if math.Abs(*f.Approximate/want-1) > 0.1 {
			t.Errorf("%T retries for %g, want about %g", p, *f.Approximate, want)
		}
	}
}
