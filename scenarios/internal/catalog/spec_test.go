package catalog

import (
	"math"
	"testing"

	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/policies"
)

func TestAnIntervalOfInstructionsIsWholeAndWithinTheTask(t *testing.T) {
	m := modules.Machine{Workload: modules.Workload{Instructions: 100, Mix: []modules.Class{{Share: 1, Time: 0.1}}}}
	key := OpenKey{Interval: true}
	for time, want := range map[float64]float64{0: 1, 0.25: 3, 0.3: 3, math.Inf(1): 100} {
		if got := key.FromPolicy(m, time); got != want {
			t.Errorf("a running time of %g makes %g instructions, want %g", time, got, want)
		}
	}
}

func TestAnIntervalIsRaisedToItsDrainWithoutChangingTheSettings(t *testing.T) {
	m := modules.Machine{Workload: modules.Workload{Work: dist.Constant{Value: 100}}}
	draining := tiers{levels: modules.Levels{{}, {Drain: 6}}, every: []int{1, 2}}
	spec := Spec{
		Amend: draining.raise(0),
		Build: func(_ modules.Machine, s Settings) (modules.Policy, error) {
			return policies.Checkpoint{Interval: s[0]}, nil
		},
	}
	for given, want := range map[float64]float64{1: 2, 5: 5} {
		settings := Settings{given, 1, 3}
		policy, amendment, err := spec.Policy(m, settings)
		amended := amendment != nil
		if err != nil || modules.PlanOf(policy).Interval != want || amended != (want != given) || settings[0] != given {
			t.Errorf("an interval of %g gives %v, %v, %v; want %g", given, policy, amendment, err, want)
		}
	}
}
